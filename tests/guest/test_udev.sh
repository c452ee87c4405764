#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The udev rules under the real udev, and what they let a user do.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../lib/station.sh"

# In the guest: as_user GROUP COMMAND...
as_user() {
	/bin/setpriv --reuid 1000 --regid 1000 --groups "$1" "${@:2}"
}

start_guest() {
	start_sim 2 --speed 4
	station_tools
	guest_programs udevadm setpriv card_user
	guest_functions as_user
	guest_file "$ROOT/udev/70-faxboard.rules" /etc/udev/rules.d/70-faxboard.rules
	printf '%s\n' root:x:0: dialout:x:20: users:x:100: >root/etc/group
	guest_usb usb
	guest_port radio air/card1
	guest_start a 6.12
	guest a 'ln -s /bin/tc /sbin; ln -s udevadm /bin/systemd-udevd; chmod 666 /dev/radio
		systemd-udevd --daemon 2>/dev/null; modprobe xhci_pci; modprobe faxboard'
	spawn usb_bridge usb air/card0
	guest a 'wait_until test -e /dev/faxboard/by-id/SIM1-0; udevadm settle'
}

test_only_the_group_transmits_and_only_root_makes_cards() {
	start_guest
	expect_equal "$(guest a 'stat -L -c "%a %g" /dev/faxboard/by-id/SIM1-0 /dev/bus/usb/001/002 /dev/faxboard-virtual' |
		xargs)" '660 20 660 20 600 0'
	guest a 'udevadm info /dev/bus/usb/001/002; tc qdisc show dev fxb0' >info.txt
	expect_match info.txt 'ID_MM_DEVICE_IGNORE=1'
	expect_match info.txt 'qdisc pfifo '

	guest a 'expect_error 1 dialout as_user 100 card_user --card /dev/faxboard0 --send "N0CALL>TEST:no"
		expect_error 1 "takes root" as_user 20 fxb attach --card serial:/dev/radio
		expect_error 1 "takes root" as_user 20 fxb config --card /dev/faxboard0 --call N0CALL
		chmod 666 /dev/faxboard-virtual
		expect_error 1 "takes root" as_user 20 fxb attach --card serial:/dev/radio
		test ! -e /dev/faxboard1'
	expect_no_match sim.log PTT

	guest a 'as_user 20 card_user --card /dev/faxboard/by-id/SIM1-0 --send "N0CALL>TEST:yes"'
	expect_match sim.log 'card0: PTT on'
	guest_stop a
}

run_tests "$@"
