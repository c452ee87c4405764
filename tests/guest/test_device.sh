#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The driver's two interfaces, against cards that the Check programs play.
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

start_guest() {
	guest_programs check_chardev check_settings check_netdev
	guest_start a "$1"
}

# check_all KERNEL [TX_TIMEOUT]
check_all() {
	start_guest "$1"
	guest a "modprobe faxboard ${2:+tx_timeout=$2}
		check_chardev; check_settings; ${2:+SHORT_TX_TIMEOUT=1} check_netdev; rmmod faxboard"
	guest_stop a
	expect_match a.log 'the card has restarted'
	expect_match a.log "the card's settings are restored"
	expect_match a.log 'the card refuses to restore setting 50 to 7'
	expect_equal "$(grep -ac 'the card speaks protocol 177,' a.log) lines" '1 lines'
	expect_match a.log 'the card has not taken its settings'
	cut -d] -f2- a.log | uniq -d >repeated.txt
	expect_no_match repeated.txt 'has not taken'
	[ -z "${2:-}" ] || expect_match a.log 'fxb0: the card is not sending'
}

test_interfaces_on_6_1() { check_all 6.1; }
test_interfaces_and_transmit_timeout_on_6_12() { check_all 6.12 4; }
linux7_interfaces_and_transmit_timeout() { check_all 7 4; }
kasan_interfaces() { check_all 6.12-kasan; }
arm64_interfaces() { check_all 6.12-arm64; }

# The stack sends to us again, which can deadlock on the qdisc's lock, though only in a rare race.
test_the_ax25_stack_is_never_called_from_within_a_transmission() {
	start_guest 6.12
	guest a 'modprobe faxboard; mount -t tracefs none /sys/kernel/tracing
		(cd /sys/kernel/tracing; echo "p:stack ax25_ip_xmit" >kprobe_events
			echo 1 >options/stacktrace; echo 1 >events/kprobes/stack/enable)
		check_netdev'
	guest a cat /sys/kernel/tracing/trace >trace.txt
	guest_stop a
	expect_match trace.txt '=> ax25_ip_xmit'
	expect_no_match trace.txt fxb_net_xmit
}

test_network_device_without_kernel_ax25() {
	start_guest 6.12-cloud
	guest a 'modprobe faxboard; check_netdev; rmmod faxboard'
	guest_stop a
}

test_a_module_built_without_ax25_works_alone_and_beside_the_stack() {
	guest_build "$FXB_BUILD/kernel/6.12/no-ax25/faxboard.ko"
	guest_file "$FXB_BUILD/kernel/6.12/no-ax25/faxboard.ko" /faxboard.ko
	start_guest 6.12
	guest a 'modprobe faxboard; rmmod faxboard ax25; insmod /faxboard.ko; check_netdev
		expect_no_match /proc/modules ax25; modprobe ax25; check_netdev'
	guest_stop a
}

run_tests "$@"
