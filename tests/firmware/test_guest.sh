#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The real image, on the emulator, behind the buses of a real kernel.
# shellcheck disable=SC2016 # the guest expands what is in single quotes

# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

USB_SERIAL=E6614103E7000001

start_emulator() {
	spawn "$ROOT/tests/firmware/serve.js" --usb usb.socket "$@" >emulator.log 2>&1
	EMULATOR=$!
	wait_for emulator.log '^ready'
}

plug_in() {
	kill -USR2 "$EMULATOR"
	guest a "wait_until grep -qs $USB_SERIAL /sys/bus/usb/devices/1-1/serial"
	guest a wait_until test -e /sys/bus/usb/devices/1-1:1.0
}

# In the guest. The emulated cards are slower than real time, so ARP must be patient.
bring_up() {
	fxb config --card "/dev/faxboard$1" --txdelay 60 --persist 255 --slottime 10
	ifconfig "fxb$1" hw ax25 "N0CALL-$(($1 + 1))"
	ip netns add "station$1"
	ip link set "fxb$1" netns "station$1"
	ip netns exec "station$1" sysctl -qw "net.ipv4.neigh.fxb$1.retrans_time_ms=100000"
	ip -n "station$1" address add "192.0.2.$(($1 + 1))/24" dev "fxb$1"
	ip -n "station$1" link set "fxb$1" up
}

test_ping_from_the_usb_image_is_answered_by_the_isa_image() {
	start_emulator --uart isa.socket
	guest_programs fxb ip ifconfig ping
	guest_functions bring_up
	guest_usb usb.socket
	guest_isa isa.socket
	guest_start a 6.12
	guest a modprobe xhci_pci
	guest a modprobe faxboard io=0x300 irq=5
	plug_in
	guest a wait_until test -e /dev/faxboard1
	guest a fxb status --card /dev/faxboard1 >status.txt
	expect_match status.txt $USB_SERIAL
	expect_no_match emulator.log PTT

	guest a 'bring_up 0; bring_up 1'
	guest a ip netns exec station1 ping -c 1 -s 16 -W 200 192.0.2.1 >ping.txt
	expect_match ping.txt '24 bytes from 192.0.2.1'
	expect_match emulator.log 'usb: PTT on'
	expect_match emulator.log 'uart: PTT on'

	guest a ip netns exec station1 fxb bootloader --card /dev/faxboard1
	expect_match emulator.log 'usb: stopped by the bootloader'
	guest_stop a
}

test_libusb_drives_the_image() {
	start_emulator
	guest_programs fxb card_user
	guest_usb usb.socket
	guest_start a 6.12
	guest a modprobe xhci_pci
	plug_in
	guest a fxb status --card usb:$USB_SERIAL >status.txt
	expect_match status.txt 'faxboard RP2040'

	guest a card_user --card usb --txdelay 20 --persist 255 --send 'N0CALL>TEST:x' >user.txt
	expect_match user.txt '^sent 0: '
	expect_match emulator.log 'usb: PTT on'

	guest a fxb bootloader --card usb 2>bootloader.txt
	expect_match bootloader.txt RPI-RP2
	expect_match emulator.log 'usb: stopped by the bootloader'
	guest_stop a
}

# These need no firmware, so the host's build of the core stands in for it.
plug_in_bridge() {
	spawn usb_bridge usb.socket air/card0 2>bridge.log
	BRIDGE=$!
	guest a wait_until test -e /sys/bus/usb/devices/1-1:1.0
}

hears() {
	card_user --card unix:air/card1 --txdelay 100 --send "N0CALL>TEST:$1" >/dev/null
	guest a wait_for user.txt "frame N0CALL>TEST:$1"
}

test_libusb_explains_refusals_and_outlives_stalls_and_unplugging() {
	start_sim 2
	guest_programs fxb card_user setpriv
	guest_usb usb.socket
	guest_start a 6.12
	guest a expect_error 1 'no USB card .* is plugged in' fxb status --card usb
	guest a modprobe xhci_pci
	plug_in_bridge
	guest a expect_error 1 'no USB card has the serial number 1234' fxb status --card usb:1234
	guest a expect_error 1 'no permission .*/dev/bus/usb/001/.* dialout' \
		setpriv --reuid 1000 --regid 1000 --clear-groups fxb status --card usb
	guest a modprobe faxboard
	guest a expect_error 1 'the faxboard module holds' fxb status --card usb
	guest a rmmod faxboard

	guest a 'card_user --card usb --stay >user.txt 2>&1 & wait_for user.txt ^ready'
	guest a expect_error 1 'another program is using' fxb status --card usb
	kill -USR1 "$BRIDGE"
	wait_for bridge.log 81
	hears 'after a stall'
	guest a expect_no_match user.txt 'is gone'

	kill "$BRIDGE"
	guest a 'wait_for user.txt "usb is gone"; wait_until test ! -e /sys/bus/usb/devices/1-1'
	plug_in_bridge
	guest a wait_for user.txt 'usb is back'
	hears 'after a replug'
	guest_stop a
}

test_bootloader_refuses_a_soft_card() {
	start_sim 1
	expect_error 1 'has no boot loader' fxb bootloader --card unix:air/card0
}

run_tests "$@"
