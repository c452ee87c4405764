#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The udev rules under the real udev, and what they let a user do.
# shellcheck source=tests/lib/station.sh
. "$(dirname "$0")/../lib/station.sh"

# In the guest: as_user GROUP COMMAND...
as_user() {
	/bin/setpriv --reuid 1000 --regid 1000 --groups "$1" "${@:2}"
}

# In the guest: port_of VENDOR PRODUCT SERIAL [card] plugs in a USB serial port, with our own
# interface beside it for "card". It prints the group of the USB device, and what ModemManager
# is told of the port.
port_of() {
	local gadget=/sys/kernel/config/usb_gadget/$3 ignore

	mkdir -p "$gadget"/{configs/c.1,functions/acm.0,strings/0x409}
	echo "0x$1" >"$gadget/idVendor"
	echo "0x$2" >"$gadget/idProduct"
	echo "$3" >"$gadget/strings/0x409/serialnumber"
	if [ "${4:-}" ]; then
		mkdir "$gadget/functions/ffs.$3" "$3"
		mount -t functionfs "$3" "$3"
		exec 4<>"$3/ep0"
		# FunctionFS takes descriptors, here one interface at full and high speed, and then strings.
		printf '%b' '\3\0\0\0\x26\0\0\0\3\0\0\0\1\0\0\0\1\0\0\0' '\x09\4\0\0\0\xffFB\0'{,} >&4
		printf '%b' '\2\0\0\0\x10\0\0\0' '\0\0\0\0'{,} >&4
		ln -s "$gadget/functions/ffs.$3" "$gadget/configs/c.1"
	fi
	ln -s "$gadget/functions/acm.0" "$gadget/configs/c.1"
	echo dummy_udc.0 >"$gadget/UDC"
	wait_until test -c /dev/ttyACM0
	udevadm settle
	ignore=$(udevadm info -q property --property ID_MM_DEVICE_IGNORE --value /dev/ttyACM0)
	echo "$(stat -c %G "$(udevadm info -r -q name /sys/devices/platform/dummy_hcd.0/usb?/?-1)") ${ignore:-probe}"
	echo >"$gadget/UDC"
	wait_until test ! -e /dev/ttyACM0
	rm "$gadget/configs/c.1/acm.0"
	rmdir "$gadget/functions/acm.0"
}

# install_rules FOLDER [MAKE ARGUMENT...]
install_rules() {
	MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PWD/build" DESTDIR="$PWD/root" UDEVDIR="$1" "${@:2}" install-udev
}

start_guest() {
	start_sim 2 --speed 4
	station_tools
	guest_programs udevadm setpriv card_user hid_adapter ls
	guest_functions as_user port_of
	guest_modules uhid hid_generic hid_cp2112 dummy_hcd usb_f_acm usb_f_fs cdc_acm
	install_rules /etc/udev/rules.d
	install_rules /custom USB_VENDOR=0xAB1 USB_PRODUCT=0x5678
	from_manual install.md /etc/udev/rules.d/60-my-radio.rules
	from_manual install.md /etc/udev/rules.d/60-my-gpio.rules
	mv root/etc/udev/rules.d/60-my-gpio.rules root
	printf '%s\n' root:x:0: dialout:x:20: users:x:100: gpio:x:997: >root/etc/group
	guest_usb usb
	guest_port radio air/card1
	guest_start a 6.12
	guest a 'ln -s /bin/tc /sbin; ln -s udevadm /bin/systemd-udevd; chmod 666 /dev/radio
		systemd-udevd --daemon 2>/dev/null; modprobe xhci_pci; modprobe faxboard'
	spawn usb_bridge usb air/card0
	guest a 'wait_until test -e /dev/faxboard/by-id/SIM1-0; udevadm settle'
}

# The last ids are a keyboard's, a security key's, and neighbours of those that key.
expect_keying_lines_open() {
	local keying=(0D8C:{0008,000C,0012,0139,013A} 0C76:1605 1209:7388)
	local others=(413C:2010 1050:0120 0D8D:000C 1234:0D8C 1209:7389)

	guest a "modprobe -a uhid hid_generic hid_cp2112
		hid_adapter 10c4:ea90 ${keying[*]} ${others[*]} >/dev/null &
		wait_until test -c /dev/hidraw$((${#keying[@]} + ${#others[@]}))
		wait_until test -c /dev/gpiochip0; udevadm settle"
	expect_equal "$(guest a stat -c '%a %g' /dev/gpiochip0)" '600 0'
	guest a 'mv /60-my-gpio.rules /etc/udev/rules.d; udevadm control --reload
		udevadm trigger --subsystem-match=gpio; udevadm settle'
	expect_equal "$(guest a stat -c '%a %g' /dev/gpiochip0)" '660 997'
	# shellcheck disable=SC2016
	guest a 'for raw in /sys/bus/hid/devices/*/hidraw/*; do
		echo "${raw:26:9} $(stat -c "%a %g" "/dev/${raw##*/}")"; done' | sort >modes.txt
	{
		printf '%s 660 20\n' "${keying[@]}"
		printf '%s 600 0\n' "${others[@]}" 10C4:EA90
	} | sort | diff - modes.txt
}

expect_modem_manager_kept_off() {
	guest a 'modprobe -a dummy_hcd usb_f_acm usb_f_fs cdc_acm; mount -t configfs none /sys/kernel/config'
	expect_equal "$(guest a port_of 1209 0001 card card)" 'dialout 1'
	expect_equal "$(guest a port_of 1209 0001 shared-id)" 'root probe'
	expect_equal "$(guest a port_of 1209 7388 aioc)" 'root 1'
	expect_equal "$(guest a port_of 1234 0001 A50285BI)" 'root 1'
	expect_equal "$(guest a port_of 0ab1 5678 unknown-id card)" 'root probe'

	# A fresh daemon, since nothing tells when a reload has taken effect.
	guest a 'udevadm settle; udevadm control --exit; cp /custom/* /etc/udev/rules.d
		systemd-udevd --daemon 2>/dev/null; udevadm control --ping'
	expect_equal "$(guest a port_of 0ab1 5678 custom-id card)" 'dialout 1'
	expect_equal "$(guest a port_of 1209 0001 former-id card)" 'root probe'
}

test_only_the_groups_transmit_and_only_root_makes_cards() {
	start_guest
	expect_keying_lines_open
	guest a test /dev/faxboard/fxb0 -ef /dev/faxboard0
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
	expect_modem_manager_kept_off
	guest_stop a
}

run_tests "$@"
