#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A USB card, mostly with an ISA card to talk to. Station 1 is the USB card, and
# /dev/faxboard1; station 2 is the ISA card.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../lib/station.sh"

# start_stations KERNEL
start_stations() {
	local card

	start_sim 2 --snr 25
	station_tools
	guest_programs stream_watch
	guest_functions suspend_devices
	for card in 0 1; do
		fxb config --card "unix:air/card$card" --mode g3ruh9600 --txdelay 50 --host-timeout 30000 >/dev/null
	done
	guest_isa air/card0
	guest_usb usb
	guest_start a "$1"
	guest a 'modprobe xhci_pci; modprobe faxboard io=0x300 irq=5; station_apart 2 fxb0 rto_min 10s'
	spawn usb_bridge usb air/card1 2>bridge.log
	bridge=$!
	guest a wait_until test -e /dev/faxboard1
}

expect_no_gap() {
	guest a expect_no_match "$1" 'gaps [1-9]|ended'
}

carry_tcp_and_audio() {
	guest a 'station_up 1 fxb0 rto_min 10s
		stream_watch /dev/faxboard0 >isa.txt & echo $! >watchers
		stream_watch /dev/faxboard1 >usb.txt & echo $! >>watchers
		expect_ping 2
		head -c 2000 /bin/busybox >sent
		tcp_receive received ip netns exec station2
		tcp_send 2 sent
		PATIENCE=120 wait_until test -e received
		tcp_receive returned
		tcp_send 1 received ip netns exec station2
		PATIENCE=120 wait_until test -e returned
		cmp sent returned
		wait_for isa.txt "^seconds 5 "
		wait_for usb.txt "^seconds 5 "
		xargs kill <watchers'
	expect_no_gap isa.txt
	expect_no_gap usb.txt
	expect_equal "$(guest a 'cat /sys/class/faxboard/*/link_errors' | xargs)" '0 0'
}

survive_stalls() {
	kill -USR1 "$bridge"
	wait_for bridge.log 'endpoint 0x81 is cleared'
	wait_for bridge.log 'endpoint 0x1 is cleared'
	guest a expect_ping 2
}

# In the guest: suspends every device for a second.
suspend_devices() {
	echo 1 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	echo freeze >/sys/power/state
	touch /run/resumed # for guest_init.sh
	xargs kill <sender.pid
}

# At 1200 baud the sender outruns the channel, so there is always a frame to abort.
unkey_for_suspend_and_resume() {
	guest a 'fxb config --card /dev/faxboard0 --mode afsk1200; fxb config --card /dev/faxboard1 --mode afsk1200'
	guest a keep_sending
	expect_unkeying 1 guest a suspend_devices
	guest a 'dmesg | grep "PM: suspend debug: Waiting"; expect_ping 2'
}

unkey_for_unloading() {
	guest a keep_sending
	expect_unkeying 1 guest a rmmod faxboard
}

use_both_buses() {
	start_stations "$1"
	carry_tcp_and_audio
	survive_stalls
	unkey_for_suspend_and_resume
	unkey_for_unloading
	guest_stop a
}

test_usb_and_isa_carry_tcp_and_audio_through_stalls_suspend_and_unloading_on_6_1() {
	use_both_buses 6.1
}

test_usb_and_isa_carry_tcp_and_audio_through_stalls_suspend_and_unloading_on_6_12() {
	use_both_buses 6.12
}

linux7_usb_and_isa_carry_tcp_and_audio_through_stalls_suspend_and_unloading() {
	use_both_buses 7
}

run_tests "$@"
