#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fxb packet, as its operator sees it.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

# start_terminal NAME CARD OPTION...
start_terminal() {
	screen_start "$1" fxb packet --card "unix:air/card$2" --host-timeout 30000 --retry 100 \
		--log "$1.log" "${@:3}"
	screen_wait "$1" Conversation
}

start_both() {
	start_sim 3 --speed 5
	start_terminal b 1 --call N0BBB
	start_terminal a 0 --call n0aaa "$@"
}

say() {
	screen_type "$1" "$2"
	screen_keys "$1" Enter
}

test_a_contact_from_the_call_to_the_log() {
	start_both --pcap a.pcap
	screen_keys a C-n
	say a n0bbb
	screen_wait a 'N0AAA +Connected to N0BBB'
	screen_wait b '\*\*\* Connected to N0AAA, who called us'
	say a 'Grüße from here'
	screen_wait b '^Grüße from here'
	say b 'and back'
	screen_wait a '^and back'
	screen_wait a 'N0BBB +[0-9:]{5} +[0-9]+ +-[0-9]+'

	screen_keys a C-d
	screen_wait a 'Disconnected from N0BBB: closed from here'
	screen_wait b 'Disconnected from N0AAA: closed by the other station'
	screen_quit a
	expect_equal "$(cut -d ' ' -f 2- a.log)" "$(printf '%s\n' '-- Calling N0BBB' \
		'-- Connected to N0BBB' 'TX Grüße from here' 'RX and back' \
		'-- Disconnected from N0BBB: closed from here')"
	expect_match <(tshark -r a.pcap 2>/dev/null) 'N0AAA.*N0BBB.*SABM'
}

test_unproto_chat_and_a_macro() {
	mkdir -p "$XDG_CONFIG_HOME/faxboard"
	printf '[macros]\nf1 = CQ de {call}{nl}\n' >"$XDG_CONFIG_HOME/faxboard/faxboard.conf"
	start_both
	screen_keys a F1
	screen_wait b '^N0AAA: CQ de N0AAA'
	screen_type a 'こんにちは 73'
	screen_wait a '^> こんにちは 73$'
	expect_equal "$(screen_tmux display -p -t =a: '#{cursor_x}')" 15
	screen_keys a Enter
	screen_wait b '^N0AAA: こんにちは 73$'
	screen_keys a C-p C-u
	say a 'net via relay'
	screen_wait a 'Unproto to NET via RELAY'
	say a elsewhere
	screen_wait b 'N0AAA>NET,RELAY:elsewhere'
	screen_lacks b 'N0AAA: elsewhere'
}

test_a_file_goes_through_a_digipeater_and_a_second_caller_is_refused() {
	start_sim 3 --speed 8
	start_terminal b 1 --call N0BBB
	start_terminal digi 2 --call N0DIGI --digipeat
	start_terminal a 0 --call N0AAA --connect N0BBB,N0DIGI --paclen 33
	screen_wait b 'Connected to N0AAA via N0DIGI'

	printf '\xef\xbb\xbf' >letter.txt
	printf '%s\r\n' 'äöü€äöü€äöü€äöü€äöü€äöü€' 'second line' >>letter.txt
	mkfifo pipe
	screen_keys a C-f
	say a pipe
	screen_wait a 'pipe is not a plain file'
	screen_keys a C-f
	say a letter.txt
	screen_wait b '^second line'
	screen_shows b '^äöü€äöü€äöü€äöü€äöü€äöü€$'

	screen_keys digi C-n
	say digi N0BBB
	screen_wait digi 'the other station is busy'
}

test_quitting_disconnects() {
	start_both --connect N0BBB --persist 255
	screen_wait a 'N0AAA +Connected to N0BBB'
	screen_quit a
	screen_wait b 'closed by the other station'
}

keyings() {
	grep -c 'card0: PTT on' sim.log
}

has_keyed_since() {
	(($(keyings) > $1))
}

test_escape_stops_a_call_until_the_operator_goes_on() {
	local before

	start_both --connect NOBODY
	screen_wait a 'retry [0-9]'
	screen_keys a Escape
	screen_wait a 'Transmitter stopped'

	say b 'once this is heard, a is silent'
	screen_wait a 'N0BBB +[0-9:]{5} +1 '
	before=$(keyings)
	# Two beacons mark a minute on the channel.
	spawn fxb tnc --card unix:air/card2 --kiss 0 --call N0TIME --beacon 1 --host-timeout 30000
	screen_wait a 'N0TIME +[0-9:]{5} +[2-9] '
	expect_equal "$(keyings)" "$before"

	screen_keys a C-t
	wait_until has_keyed_since "$before"
	screen_keys a C-d
	screen_wait a 'Disconnected from NOBODY'
}

test_without_a_callsign_it_listens_and_received_escapes_stay_text() {
	printf '%s\n' 'EVIL>CQ:<0x1b>]2;pwned<0x07><0x1b>[2J<0x9b>x' 'FAR>APRS,DIGI*:=here' |
		fxb encode afsk1200 -o air.wav
	screen_start a fxb packet --card file:air.wav --speed 10 --log a.log
	screen_wait a 'the audio has ended'
	screen_shows a 'EVIL>CQ:<0x1b>\]2;pwned<0x07>'
	screen_shows a '^EVIL: \?\]2;pwned\?\?\[2J\?x'
	screen_shows a 'FAR +[0-9:]{5} +1 +digi'
	expect_no_match a.log $'[\e\a]'

	say a 'not lost'
	screen_wait a 'not sent: the audio has ended'
	screen_shows a '^> not lost'
	screen_keys a Tab Tab Tab
	screen_wait a 'Twist'
	screen_resize a 30 8
	screen_wait a '^DIGI '
	screen_quit a
}

test_mistakes_are_named_before_the_screen_opens() {
	expect_error 2 '--connect: .*needs a callsign' fxb packet --connect N0BBB
	expect_error 2 '--connect: N0AAA cannot call itself' fxb packet --call N0AAA --connect n0aaa
	expect_error 2 '--unproto: .*0 to 15' fxb packet --unproto CQ-99
}

run_tests "$@"
