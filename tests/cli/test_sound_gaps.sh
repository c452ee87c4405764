#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A program that stalls while it sends, judged by what a sound server really played.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/pulse.sh
. "$ROOT/tests/lib/pulse.sh"

# stall PID MS
stall() {
	kill -STOP "$1"
	sleep "$2e-3"
	kill -CONT "$1"
}

has_a_real_time_thread() {
	[[ $(ps -o rtprio= -L -p "$1") == *10* ]]
}

air_has_sound() {
	(($(tr -d '\0\1\377' <air.raw | wc -c) > 1000))
}

# send_frames COUNT: in the background, each of about half a second.
send_frames() {
	local frames=() i

	for ((i = 0; i < $1; i++)); do
		frames+=(--send "N0CALL>TEST:$i $(printf '%050d' 0)")
	done
	spawn card_user --card alsa:pulse --duplex full --txdelay 100 "${frames[@]}" >user.log
	SENDER=$!
	wait_for user.log '^ptt on'
}

every_frame_called_done_was_played() {
	local id

	wait "$SENDER"
	stop_witness
	fxb decode afsk1200 --rate 48000 air.raw >heard.txt
	while read -r id; do
		expect_match heard.txt "^N0CALL>TEST:$id 0{50}$"
	done < <(sed -n 's/^sent \(.*\): done$/\1/p' user.log)
}

test_a_frame_with_a_gap_fails_and_the_next_is_sent() {
	start_pulse
	start_witness
	spawn card_user --card alsa:pulse --duplex full --send "N0CALL>TEST:$(printf '%02000d' 0)" \
		--send "N0CALL>TEST:1 $(printf '%050d' 0)" >user.log
	SENDER=$!
	wait_for user.log '^ptt on'
	air_passes 500
	stall $SENDER 300
	every_frame_called_done_was_played
	expect_match user.log '^sent 0: its audio had a gap: this computer fell behind'
	expect_match user.log '^underruns [1-9]'
	grep '^sent 1' user.log >second.log
	unless_it_fell_behind second.log
	expect_match second.log 'done$'
}

# Shorter and longer than the output's cushion, which starts at 50 ms, and than the input's buffer.
test_no_stall_gets_a_broken_frame_called_done() {
	local ms

	RANDOM=1
	start_pulse
	start_witness
	send_frames 20
	for ms in 15 30 40 50 60 75 90 120 160 400 1300; do
		sleep "$((200 + RANDOM % 600))e-3"
		stall $SENDER $ms 2>/dev/null || break
	done
	every_frame_called_done_was_played
	expect_equal "$(grep -c '^sent' user.log)" 20
	expect_match user.log ': done$'
	expect_match user.log 'had a gap'
}

# Each is just longer than the cushion, which grows by 20 ms a time. The server does not report these.
test_a_short_stall_on_the_way_out_is_noticed() {
	start_pulse
	start_witness
	STALLS='55 65 80 100 120 140' LD_PRELOAD=$FXB_BUILD/tests/mocks/stall_shim.so send_frames 16
	every_frame_called_done_was_played
	expect_match user.log 'had a gap'
}

test_text_that_is_ready_at_once_has_no_gap() {
	start_pulse
	fxb rtty --plain --no-squelch --card alsa:pulse --linger 0 --log rtty.log <<<RYRY 2>err.txt ||
		expect_no_match err.txt 'after 0 characters'
}

test_audio_runs_in_real_time_where_it_may() {
	chrt --rr 10 true || skip "real-time priority is not allowed"
	spawn card_user --card alsa:null --stay >user.log
	wait_for user.log '^ready'
	wait_until has_a_real_time_thread $!
	expect_equal "$(ps -o rtprio= -p $! -L | head -n 1 | xargs)" -
}

# The server keeps all the input meanwhile, which is far more than the card can allow for.
test_after_a_long_stall_each_frame_keys_once_at_most() {
	start_pulse
	start_witness
	send_frames 10
	stall $SENDER 7000
	wait_for user.log '^sent 9'
	every_frame_called_done_was_played
	(($(grep -c '^ptt on' user.log) <= 10)) || fail "PTT chattered"
	grep '^sent 9' user.log >last.log
	unless_it_fell_behind last.log
	expect_match last.log 'done$'
}

test_no_gap_is_reported_where_there_was_none() {
	start_pulse
	start_witness
	send_frames 6
	every_frame_called_done_was_played
	if (($(wc -l <heard.txt) < 6)); then
		unless_it_fell_behind user.log
	fi
	expect_equal "$(grep -c ': done$' user.log)" 6
}

test_a_stall_in_rtty_is_announced_and_is_a_failure() {
	local status=0

	start_pulse
	start_witness
	echo 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' >text
	spawn fxb rtty --plain --card alsa:pulse --linger 0 --log rtty.log <text 2>err.txt
	wait_until air_has_sound
	air_passes 1000
	stall $! 300
	wait $! || status=$?
	expect_equal $status 1
	expect_match err.txt 'part of the transmission was lost'
}

run_tests "$@"
