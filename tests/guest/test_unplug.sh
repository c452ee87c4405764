#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Cards and the module go away in mid-frame, with the device and sockets open.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../lib/station.sh"

# In the guest: a reader, and a station that never stops sending. It uses busybox
# where it can, because it runs many times.
start_traffic() {
	wait_until test -e /dev/faxboard0
	stream_watch /dev/faxboard0 >watch.txt &
	ifconfig fxb0 hw ax25 N0CALL-1 10.0.0.1/24 up
	busybox ping -q -s 4000 10.0.0.255 >/dev/null 2>&1 &
	echo $! >ping.pid
	wait_for watch.txt open
}

expect_gone() {
	wait_for watch.txt 'ended: No such device'
	wait_until test ! -e /sys/class/net/fxb0
	kill "$(<ping.pid)" 2>/dev/null || true
	rm watch.txt
}

# In the guest: a monitor, a server and a call that nobody will answer.
open_sockets() {
	mkdir -p /etc/ax25
	echo 'radio N0CALL-1 1200 255 2 Radio' >/etc/ax25/axports
	axlisten -a >/dev/null 2>&1 &
	sleep 1000 | axcall -r -R -S radio N0CALL-9 >/dev/null 2>&1 &
	wait_for /proc/net/ax25 N0CALL-9
}

start_guest() {
	start_sim 1
	station_tools
	guest_programs stream_watch axlisten axcall
	guest_functions start_traffic expect_gone open_sockets
	guest_start a "$1"
	guest a 'modprobe faxboard'
}

# replug KERNEL TIMES
replug() {
	local round bridge

	guest_usb usb
	start_guest "$1"
	guest a modprobe xhci_pci
	fxb config --card unix:air/card0 --persist 255 --slottime 0 >/dev/null
	for ((round = 0; round < $2; round++)); do
		spawn usb_bridge usb air/card0
		bridge=$!
		guest a start_traffic
		((round % 10)) || guest a open_sockets
		wait_until ptt_is 0 on
		kill "$bridge"
		guest a expect_gone
		wait_until ptt_is 0 off
	done
	guest a rmmod faxboard
	guest_stop a
	expect_equal "$(grep -c 'USB disconnect' a.log)" "$2"
}

test_50_usb_unplugs_in_mid_frame_on_6_12() { replug 6.12 50; }
test_50_usb_unplugs_in_mid_frame_on_6_1() { replug 6.1 50; }

run_tests "$@"
