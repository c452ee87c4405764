#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The driver's two interfaces, against cards that the Check programs play.
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

start_guest() {
	guest_programs check_chardev check_netdev
	guest_start a "$1"
}

test_interfaces_on_6_1() {
	start_guest 6.1
	guest a 'modprobe faxboard; check_chardev; check_netdev; rmmod faxboard'
	guest_stop a
}

test_interfaces_and_transmit_timeout_on_6_12() {
	start_guest 6.12
	guest a 'modprobe faxboard tx_timeout=4; check_chardev; SHORT_TX_TIMEOUT=1 check_netdev; rmmod faxboard'
	guest_stop a
	expect_match a.log 'fxb0: the card is not sending'
}

test_network_device_without_kernel_ax25() {
	start_guest 6.12-cloud
	guest a 'modprobe faxboard; check_netdev; rmmod faxboard'
	guest_stop a
}

run_tests "$@"
