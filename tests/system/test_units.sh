#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The units at work under systemd.
# shellcheck disable=SC2016 # for the guest's shell
# shellcheck source=tests/lib/units.sh
. "$(dirname "$0")/../lib/units.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

test_the_tnc_keys_by_each_method_and_unkeys_when_stopped_or_killed() {
	systemd_root
	from_manual install.md /etc/udev/rules.d/60-my-gpio.rules
	boot
	guest a 'hid_adapter 0d8c:000c >cm108.txt &
		wait_until test -c /dev/hidraw0
		hid_adapter 10c4:ea90 >gpio.txt &
		wait_until test -c /dev/gpiochip0
		udevadm settle; start_rigctld'
	guest a try_keying rts:/dev/ttyS1
	guest a try_keying gpio:gpiochip0:0
	guest a try_keying cm108:/dev/hidraw0
	guest a try_keying rig:2:127.0.0.1

	guest a 'store_ptt morse; systemctl start faxboard-tnc; wait_until unit_is faxboard-tnc failed'
	wait_for a.log "'morse' is no way to key a radio"
	guest_stop a
}

test_the_tnc_serves_from_boot_and_the_fax_unit_listens_beside_it() {
	systemd_root
	make_chart sent 40 --lpm 240
	sox sent.wav root/chart.wav trim 30 pad 0 3
	cat >root/etc/default/faxboard <<-END
		TNC_OPTIONS=--kiss 8001 --agw 8000 --pty /run/faxboard/tnc --pcap /var/lib/faxboard/air.pcap --tun ampr0
		WEFAX_OPTIONS=--card alsa:hw:Loopback,0,1
	END
	from_manual install.md /etc/systemd/system/faxboard-tnc.service.d/tun.conf
	boot
	guest a 'store_ptt rig:2:127.0.0.1; start_rigctld
		systemctl enable --quiet faxboard-tnc faxboard-wefax; systemctl start multi-user.target
		wait_until tnc_listens; start_peer
		cat /short.kiss >/run/faxboard/tnc; wait_for peer.txt "A>B.*hello"
		echo hello | socat -u - udp4-sendto:44.128.0.2:9; wait_for peer.txt "N0CALL-1>QST"
		expect_real_time faxboard-tnc; expect_real_time faxboard-wefax'

	guest a 'aplay -q -D plughw:Loopback,1,1 /chart.wav
		wait_until eval "journalctl -u faxboard-wefax | grep -q png"
		as_user bob cat /var/lib/faxboard-charts/*.png' >got.png
	expect_like got.png sent.png 75

	# The fax unit has no business with the keying line.
	guest a 'key_tnc rig; systemctl restart faxboard-wefax; sleep 2; unit_is faxboard-wefax running
		line_is rig 1; systemctl stop faxboard-wefax; line_is rig 1
		wait_for peer.txt "A>B.*0{2000}"'

	guest a 'agw_talk 9000 N0BBB - /dev/null 1 2>called.log &
		wait_for called.log registered
		agw_talk 8000 N0AAA N0BBB /dev/null 1 2>caller.log &
		wait_for peer.txt "N0BBB>N0AAA"; sleep 3
		systemctl stop faxboard-tnc; line_is rig 0
		wait_until eval "((\$(grep -c N0AAA.N0BBB peer.txt) == 2))"
		cat /var/lib/faxboard/air.pcap' >air.pcap
	tshark -r air.pcap >air.txt 2>/dev/null
	expect_match air.txt DISC
	guest_stop a
}

test_the_units_and_an_operator_share_one_sound_device() {
	systemd_root
	boot
	guest a 'store_ptt rig:2:127.0.0.1; start_rigctld; systemctl start faxboard-wefax
		wait_until eval "journalctl -u faxboard-wefax | grep -q waiting"
		systemctl start faxboard-tnc; wait_until tnc_listens
		setpriv --reuid alice --regid users --groups dialout fxb status --card alsa:plughw:0 >status.txt
		expect_match status.txt "^owner_pid: +$(systemctl show --value -p MainPID faxboard-wefax)$"
		expect_error 1 "both must be in the group dialout" \
			setpriv --reuid bob --regid users --groups audio fxb status --card alsa:hw:0,0,0
		systemctl stop faxboard-wefax'
	wait_for a.log 'has passed to this program'
	expect_no_match a.log 'has passed to process'
	guest_stop a
}

test_attach_makes_an_interface_that_has_its_callsign_and_unkeys_when_stopped() {
	systemd_root
	systemctl --quiet --root=root enable faxboard-port@fxb0
	boot
	guest a 'store_ptt rig:2:127.0.0.1; start_rigctld; start_peer --tun ampr0'
	for _ in first again; do
		guest a ': >peer.txt; systemctl start faxboard-attach; wait_until unit_is faxboard-port@fxb0 active
			expect_real_time faxboard-attach
			expect_match "/proc/$(systemctl show --value -p MainPID faxboard-attach)/status" "^CapBnd:.0*1002$"
			ip address add 10.0.0.1/24 dev fxb0; ip link set fxb0 up
			keep_sending; wait_for peer.txt "N0CALL-1>QST"; wait_until line_is rig 1
			systemctl stop faxboard-attach; line_is rig 0
			kill "$(<sender.pid)" 2>/dev/null || true # it may have ended with the interface
			test ! -e /sys/class/net/fxb0'
	done
	wait_for a.log 'alsa:hw:Loopback,0 is attached'

	guest a 'printf "[card]\ncard = /dev/faxboard0\n" >/etc/faxboard/faxboard.conf; systemctl start faxboard-attach'
	wait_for a.log 'alsa:default is attached'
	guest_stop a
}

run_tests "$@"
