# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A guest for the units, with ALSA's loopback card: what device 0 plays, device 1 hears.
# Source this instead of systemd.sh.

# shellcheck source=tests/lib/systemd.sh
. "$(dirname "${BASH_SOURCE[0]}")/systemd.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

# The guest's clock counts instructions, so that no audio is lost however busy this machine is.
boot() {
	guest_programs rigctld rigctl aplay agw_talk hid_adapter
	guest_file /usr/share/alsa
	guest_modules snd_aloop uhid hid_generic hid_cp2112 tun
	printf '%s\n' snd_aloop uhid hid_generic hid_cp2112 tun >root/etc/modules-load.d/test.conf
	guest_functions store_ptt start_rigctld line_is tnc_listens key_tnc try_keying start_peer \
		expect_real_time
	kiss_frame hello >root/short.kiss
	kiss_frame "$(printf '%02000d' 0)" >root/long.kiss
	systemd_start a 6.12 -icount shift=1,sleep=off -chardev null,id=ptt -device isa-serial,index=1,chardev=ptt
	guest a 'udevadm settle; test -c /dev/snd/controlC0'
}

# These run in the guest.

store_ptt() {
	printf '%s\n' '[station]' 'call = N0CALL-1' '[card]' 'card = alsa:hw:Loopback,0' "ptt = $1" \
		'duplex = full' >/etc/faxboard/faxboard.conf
}

start_rigctld() {
	rigctld --model 1 --ptt-type RIG --listen-addr 127.0.0.1 &
	wait_until line_is rig 0
}

start_peer() {
	fxb tnc --card alsa:hw:Loopback,1 --call N0CALL-2 --agw 9000 --monitor "$@" >peer.txt 2>peer.log &
	echo $! >peer.pid
	wait_for peer.log 'ready: '
}

# line_is METHOD 0|1
line_is() {
	local state

	case $1 in
	rts) state=$(grep -c '^1:.*RTS' /proc/tty/driver/serial || true) ;;
	rig) state=$(rigctl --model 2 --rig-file 127.0.0.1 get_ptt 2>/dev/null) ;;
	cm108) state=$((0x$(tail -n 1 cm108.txt) >> 18 & 1)) ;;
	gpio) state=$((0x$(sed -n "/^04/p" gpio.txt | tail -n 1) >> 8 & 1)) ;; # low until driven
	esac
	((${state:--1} == $2 || $2 && ${state:-0} > 1)) # Hamlib has several kinds of "on"
}

tnc_listens() {
	[ -n "$(ss -Hltn 'sport = 8001')" ]
}

# key_tnc METHOD: with a frame of 13 s.
key_tnc() {
	wait_until tnc_listens
	line_is "$1" 0
	cat /long.kiss >/dev/tcp/127.0.0.1/8001
	wait_until line_is "$1" 1
}

# try_keying METHOD:TARGET
try_keying() {
	local method=${1%%:*}

	store_ptt "$1"
	systemctl start faxboard-tnc
	key_tnc "$method"
	systemctl kill --kill-whom=main --signal=KILL faxboard-tnc
	wait_until unit_is faxboard-tnc auto-restart
	line_is "$method" 0

	key_tnc "$method"
	systemctl stop faxboard-tnc
	line_is "$method" 0
	expect_equal "$(systemctl show --value -p Result faxboard-tnc)" success
}

# expect_real_time UNIT: one of its threads has priority 10, under SCHED_FIFO (1) or SCHED_RR (2).
expect_real_time() {
	cut -d ' ' -f 40,41 "/proc/$(systemctl show --value -p MainPID "$1")"/task/*/stat >policies.txt
	expect_match policies.txt '^10 [12]$'
}
