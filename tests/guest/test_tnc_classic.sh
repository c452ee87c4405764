#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Our link layer and --tun against the kernel's AX.25 stack. In the guest,
# kissattach holds the pty of a second fxb tnc, so all of it goes through audio.
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

SIZE=10240

# Runs in the guest. Its timers are shortened to suit the fast channel.
attach_classic_station() {
	mkdir -p /etc/ax25 /var/lock /var/run
	echo 'root:x:0:0::/:/bin/sh' >/etc/passwd
	echo 'radio N0OLD 9600 256 7 classic' >/etc/ax25/axports
	modprobe mkiss
	fxb tnc --card serial:/dev/radio --host-timeout 30000 --pty /tmp/tnc 2>tnc.log &
	wait_for tnc.log ready
	kissattach /tmp/tnc radio 44.128.0.2
	echo 500 >/proc/sys/net/ax25/ax0/t2_timeout
	echo 31 >/proc/sys/net/ax25/ax0/maximum_retry_count
}

# The first two frames after kissattach carry trial checksums.
check_kissattach() {
	for n in 1 2 3; do guest old beacon -f -s -d TEST radio "frame $n"; done
	wait_for tnc0.txt 'frame 3'
	expect_equal "$(xargs <tnc0.txt)" "$(echo 'N0OLD>TEST:frame '{1,2,3})"
}

check_we_call_ax25d() {
	guest old "printf '#!/bin/bash\nhead -c $SIZE >/tmp/got; dd if=/back bs=256 status=none; exec cat\n' >/bin/serve
		chmod +x /bin/serve
		printf '[N0OLD via radio]\ndefault * * * * * * - root /bin/serve serve\n' >/etc/ax25/ax25d.conf
		ax25d
		wait_for /proc/net/ax25 N0OLD"
	timeout 150 agw_talk 8000 N0NEW N0OLD there $SIZE >got
	cmp got back
	guest old cmp /tmp/got /there
}

check_axcall_calls_us() {
	local talk

	spawn agw_talk 8000 N0NEW-1 - there.text $SIZE >got 2>talk.log
	talk=$!
	wait_for talk.log registered
	guest old 'mkfifo keys; exec 3<>keys
		axcall -r -R -S -s N0OLD-1 radio N0NEW-1 <keys >got.text 2>axcall.log &
		echo $! >axcall.pid
		cat /back.text >&3'
	PATIENCE=150 wait_for talk.log 'received in'
	guest old "wait_for got.text 'the end'; kill \$(cat axcall.pid); cat got.text" >axcall.out
	wait "$talk"
	cmp <(tr '\r' '\n' <got) back.text
	cmp <(tail -c $SIZE axcall.out) <(tr '\r' '\n' <there.text)
}

check_ip() {
	guest old ifconfig ax0 44.128.0.2 netmask 255.255.255.0 up
	wait_until ping -c 1 -W 10 44.128.0.2
	guest old "grep -q N0NEW /proc/net/arp; ifconfig ax0 0.0.0.0; ifconfig ax0 44.128.0.2 netmask 255.255.255.0
		wait_until ping -c 1 -W 10 44.128.0.1"
	expect_match tnc0.txt '^N0OLD>QST:.*pid=0xcd'

	head -c 3000 there >short
	spawn socat -t 60 TCP-LISTEN:7000,bind=44.128.0.1 'OPEN:short!!CREATE:tcp.got'
	wait_until port_is_open 7000
	guest old 'exec 4<>/dev/tcp/44.128.0.1/7000; head -c 3000 <&4 >tcp.got; cat tcp.got >&4; exec 4>&-'
	wait_until cmp -s short tcp.got
}

check_kissattach_can_start_again() {
	guest old "kill \$(pidof kissattach)
		wait_until test ! -e /sys/class/net/ax0
		kissattach /tmp/tnc radio
		beacon -f -s -d TEST radio again"
	wait_for tnc0.txt 'TEST:again'
}

# text_file NAME LINE_END: axcall takes lines, not bytes.
text_file() {
	{ head -c $((SIZE - 8)) <(seq -f "%g $1" 2000) && echo 'the end'; } | tr '\n' "$2" >"$1"
}

test_kissattach_ax25d_axcall_and_ip_with_a_classic_station() {
	local file

	[ -w /dev/net/tun ] || skip 'no access to /dev/net/tun'
	binary_file there $SIZE
	binary_file back $SIZE
	text_file there.text '\r'
	text_file back.text '\n'
	for file in there back back.text; do guest_file $file /$file; done

	start_sim 2 --speed 2
	fxb config --card unix:air/card1 --mode g3ruh9600 --txdelay 50 >/dev/null
	start_sim_tnc 0 --mode g3ruh9600 --txdelay 50 --maxframe 7 --agw 8000 --call N0NEW \
		--tun ampr0 --ip 44.128.0.1/24
	guest_programs fxb kissattach ax25d axcall beacon
	guest_functions attach_classic_station
	guest_modules mkiss
	guest_port radio air/card1
	guest_start old 6.1
	guest old attach_classic_station

	check_kissattach
	check_we_call_ax25d
	check_axcall_calls_us
	check_ip
	check_kissattach_can_start_again
	guest_stop old
}

# The namespace has no network to fetch it over.
"$ROOT/scripts/fetch-kernel.sh" 6.1 >/dev/null || exit
run_isolated "$@"
