#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fxb tnc on simulated cards, with real sockets, terminals and TUN devices.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

# holds_bytes FILE ESCAPED
holds_bytes() {
	cmp -s "$1" <(printf '%b' "$2")
}

# has_lines COUNT PATTERN FILE
has_lines() {
	(($(grep -acE -- "$2" "$3") >= $1))
}

# start_pair OPTION...: the options are for the first.
start_pair() {
	start_sim 2 --speed 8
	start_sim_tnc 1 --kiss 8011 --agw 8010
	start_sim_tnc 0 "$@"
}

test_by_default_it_listens_on_loopback_alone() {
	start_pair
	expect_equal "$(ss -Hltn '( sport = 8000 or sport = 8001 )' | awk '{ print $4 }' |
		grep -v '^\[::1\]' | sort | xargs)" '127.0.0.1:8000 127.0.0.1:8001'
	start_tnc wide --card unix:air/card0 --listen 127.0.0.2 --kiss 8021
	expect_equal "$(ss -Hltn 'sport = 8021' | awk '{ print $4 }')" 127.0.0.2:8021
	expect_no_match sim.log 'PTT on'
}

test_kissutil_sends_and_receives_over_tcp_and_a_pty() {
	start_pair --pty tnc
	mkfifo tcp.in pty.in
	exec 3<>tcp.in 4<>pty.in
	spawn stdbuf -oL kissutil -h 127.0.0.1 -p 8011 <tcp.in >tcp.out
	spawn stdbuf -oL kissutil -p ./tnc <pty.in >pty.out
	wait_for tnc1.log 'has joined'
	wait_for tnc0.log 'has joined'

	echo 'N0AAA>APRS,WIDE1-1:over TCP <0xc0><0xdb>' >&3
	wait_for pty.out 'N0AAA>APRS,WIDE1-1:over TCP'
	expect_match tnc0.txt '^N0AAA>APRS,WIDE1-1:over TCP <0xc0><0xdb>$'
	printf '%s\n' 'd 12' 'N0BBB-7>CQ:on a pty' >&4
	wait_for tcp.out 'N0BBB-7>CQ:on a pty'
	fxb config --card unix:air/card0 >config.txt
	expect_match config.txt 'txdelay.* 120'
}

test_half_a_frame_from_a_client_that_quit_is_not_sent() {
	start_pair --kiss 8001 --pty tnc
	printf '%b' "\\xc0\\x00${HEAD}half" | tee tnc >/dev/tcp/127.0.0.1/8001
	wait_until has_lines 2 'has left' tnc0.log
	kiss_frame one >tnc
	wait_for tnc1.txt one
	kiss_frame two >/dev/tcp/127.0.0.1/8001
	wait_for tnc1.txt two
	expect_equal "$(xargs <tnc1.txt)" 'A>B:one A>B:two'
}

test_a_new_client_of_the_pty_gets_no_old_frames() {
	start_pair --pty tnc
	exec 3<>tnc
	wait_for tnc0.log 'has joined'
	kiss_frame unread >/dev/tcp/127.0.0.1/8011
	wait_for tnc0.txt unread
	exec 3>&-
	wait_for tnc0.log 'has left'

	spawn cat tnc >got 2>/dev/null
	wait_until has_lines 2 'has joined' tnc0.log
	kiss_frame new >/dev/tcp/127.0.0.1/8011
	wait_until holds_bytes got "\\xc0\\x00${HEAD}new\\xc0"
}

test_the_name_of_a_pty_is_taken_over_only_from_a_dead_tnc() {
	local first

	start_pair --pty tnc
	first=$!
	expect_error 1 'exists already' fxb tnc --card unix:air/card0 --pty tnc
	kill -KILL "$first"
	wait "$first" || true
	start_tnc second --card unix:air/card0 --pty tnc --host-timeout 30000
	kiss_frame again >tnc
	wait_for tnc1.txt again
}

test_ackmode_answers_after_the_frame_has_left() {
	start_pair --kiss 8001
	exec 3<>/dev/tcp/127.0.0.1/8001
	spawn cat <&3 >got
	printf '%b' "\\xc0\\x0c\\x12\\x34${HEAD}acked\\xc0" >&3
	wait_until holds_bytes got '\xc0\x0c\x12\x34\xc0'
	wait_for tnc1.txt '^A>B:acked$'
}

test_a_burst_from_a_client_that_has_gone_is_sent_whole_and_in_order() {
	start_pair --kiss 8001
	for i in {1..60}; do kiss_frame "$i"; done >/dev/tcp/127.0.0.1/8001
	wait_for tnc1.txt ':60$'
	expect_equal "$(cut -d : -f 2 tnc1.txt | xargs)" "$(echo {1..60})"
}

test_a_stalled_client_harms_no_other() {
	local fd

	start_mirrored_tnc --kiss 8001
	exec {fd}<>/dev/tcp/127.0.0.1/8001
	wait_for tnc.log 'has joined'
	flood 8001 5000
	wait_for tnc.log 'is not reading'
	spawn cat <&"$fd" >/dev/null
	wait_for tnc.log 'missed [0-9]+ frames'
}

test_the_client_after_the_last_is_turned_away() {
	local fd

	start_pair --kiss 8001
	for _ in {1..33}; do exec {fd}<>/dev/tcp/127.0.0.1/8001; done
	wait_for tnc0.log 'the limit is 32 clients'
	expect_equal "$(cat <&"$fd")" ''
	expect_equal "$(grep -c 'has joined' tnc0.log)" 32
}

test_a_link_on_a_noisy_channel_is_captured_for_wireshark() {
	start_sim 2 --speed 8 --snr 12
	start_sim_tnc 0 --agw 8000 --pcap link.pcap --paclen 128
	start_sim_tnc 1 --agw 8010 --paclen 128
	exchange 8000 8010 2000

	tshark -r link.pcap >dissected.txt 2>/dev/null
	expect_match dissected.txt 'N0AAA.*N0BBB +AX.25 .*SABM'
	expect_match dissected.txt 'N0BBB.*N0AAA +AX.25 .*UA'
	expect_no_match dissected.txt Malformed
}

test_a_capture_is_added_to_and_no_other_file_is_touched() {
	echo 'A>B:hello' | fxb encode afsk1200 -o one.wav
	for _ in 1 2; do fxb tnc --card file:one.wav --speed 50 --kiss 0 --pcap twice.pcap; done
	expect_equal "$(tshark -r twice.pcap 2>/dev/null | wc -l)" 2

	echo 'my notes' >notes
	head -c -3 twice.pcap >cut.pcap
	expect_error 1 'name a new file' fxb tnc --card file:one.wav --kiss 0 --pcap notes
	expect_error 1 'cut short' fxb tnc --card file:one.wav --kiss 0 --pcap cut.pcap
	expect_error 1 'exists already' fxb tnc --card file:one.wav --pty notes
	expect_equal "$(cat notes)" 'my notes'
}

test_beacon_and_digipeater() {
	start_sim 2 --speed 20
	start_sim_tnc 1 --kiss 0 --call n0digi --digipeat
	start_sim_tnc 0 --kiss 0 --call N0AAA --beacon 1 --beacon-text 'Here I am' --beacon-to ID,N0DIGI
	wait_until has_lines 2 '^N0AAA>ID,N0DIGI\*:Here I am$' tnc0.txt
}

test_stopping_it_disconnects_its_links_and_unkeys() {
	local tnc

	start_pair --agw 8000 --pty tnc --persist 255
	tnc=$!
	spawn agw_talk 8010 N0BBB - /dev/null 1 2>called.log
	wait_for called.log registered
	spawn agw_talk 8000 N0AAA N0BBB /dev/null 1 2>caller.log
	wait_for caller.log 'CONNECTED With'
	kill "$tnc"
	wait "$tnc"
	wait_for called.log 'DISCONNECTED From'
	wait_until has_lines "$(grep -c 'card0: PTT on' sim.log)" 'card0: PTT off' sim.log
	[ ! -L tnc ] || fail 'the link to the pty is left behind'
}

test_work_resumes_when_a_card_that_vanished_in_mid_frame_returns() {
	local sim

	start_sim 2
	sim=$!
	start_sim_tnc 0 --kiss 8001
	exec 3<>/dev/tcp/127.0.0.1/8001
	kiss_frame "$(printf '%02000d' 0)" >&3
	wait_for sim.log 'card0: PTT on'
	kill "$sim"
	wait "$sim"
	wait_for tnc0.log 'is gone'

	start_sim 2 --speed 8
	kiss_frame again >&3
	wait_for tnc0.txt '^\[tx\] A>B:again$'
}

# Runs a command in the namespace of process $FAR.
far() {
	nsenter --net --target "$FAR" "$@"
}

test_tun_reaches_a_network_behind_a_gateway() {
	[ -w /dev/net/tun ] || skip 'no access to /dev/net/tun'
	start_sim 2 --speed 8
	start_sim_tnc 0 --call N0AAA --tun ampr0 --ip 44.128.0.1/24
	spawn unshare --net fxb tnc --card unix:air/card1 --host-timeout 30000 --call N0BBB-2 \
		--tun ampr0 --ip 44.128.0.2/24 2>far.log
	FAR=$!
	wait_for far.log ready
	far ip link set lo up
	far ip address add 44.128.9.9/32 dev lo
	ip route add 44.128.9.0/24 via 44.128.0.2

	wait_until ping -c 1 -W 10 -s 400 44.128.9.9
	expect_match <(ip link show ampr0) 'mtu 256 '
	expect_match tnc0.txt 'N0AAA>QST:.*pid=0xcd'
	expect_match tnc0.txt 'N0AAA>N0BBB-2:.*pid=0xcc'
}

test_tun_needs_no_privilege_on_a_device_made_beforehand() {
	local plain=(setpriv --bounding-set=-all --inh-caps=-all fxb tnc --card unix:air/card0 --host-timeout 30000)

	[ -w /dev/net/tun ] || skip 'no access to /dev/net/tun'
	start_sim 1 --speed 8
	expect_error 1 'ip tuntap add ampr0' "${plain[@]}" --call N0AAA --tun ampr0

	ip tuntap add ampr0 mode tun group "$(id -g)"
	at_exit ip link delete ampr0
	ip address add 44.128.0.1/24 dev ampr0
	ip link set ampr0 mtu 256 txqueuelen 10 up
	spawn "${plain[@]}" --call N0AAA --tun ampr0 --monitor >tnc.txt 2>tnc.log
	wait_for tnc.log ready
	spawn ping 44.128.0.2 >/dev/null
	wait_for tnc.txt 'N0AAA>QST:.*pid=0xcd'
}

test_mistakes_are_named() {
	start_pair --kiss 8001
	set -- fxb tnc --card unix:air/card0
	expect_error 1 'port 8001 for KISS is in use' "$@"
	expect_error 2 'a port each' "$@" --kiss 9000 --agw 9000
	expect_error 2 'only letters and digits' "$@" --call G4ABC/P
	expect_error 2 '--tun needs a callsign' "$@" --tun ampr0
	expect_error 2 '--digipeat needs a callsign' "$@" --digipeat
	expect_error 2 '--beacon needs a callsign' "$@" --beacon 10
	expect_error 2 'with --beacon MINUTES' "$@" --call N0AAA --beacon-text hello
	expect_error 2 'add --tun' "$@" --ip 44.128.0.1/24
	expect_error 1 'cannot create no/such' "$@" --pty no/such
}

run_isolated "$@"
