#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Simulated cards, and soft cards on files and pipes.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

# user NAME CARD [OPTION...]: a program on a simulated card, logging to NAME.log.
user() {
	spawn card_user --card "unix:air/card$2" "${@:3}" >"$1.log" 2>&1
	wait_for "$1.log" '^ready'
}

counter() {
	fxb status --card "unix:air/card$1" --json | jq ".$2"
}

last_ptt_is() {
	[ "$(grep "^card$1: PTT" sim.log | tail -n 1)" = "card$1: PTT $2" ]
}

long_frame() {
	printf 'N0CALL>TEST:%02000d' 0
}

test_a_frame_reaches_every_other_card_through_noise() {
	start_sim 3 --snr 14 --speed 5
	user one 1 --stay
	user two 2 --stay
	card_user --card unix:air/card0 --send 'N0CALL>TEST:hello' --send "$(long_frame)" >zero.log
	wait_for one.log "^frame $(long_frame)"
	wait_for two.log '^frame N0CALL>TEST:hello'
	expect_match zero.log '^sent 1: done'
	expect_no_match zero.log '^frame'
	expect_equal "$(counter 0 tx_frames)" 2
}

# It has lines in its spectrum, as a whistle does.
test_a_weak_frame_of_one_repeated_byte_is_not_notched() {
	printf '%s\n' "$(long_frame)" "$(long_frame)" "$(long_frame)" | fxb encode afsk1200 -o clean.wav
	sox -R -m -v 0.25 clean.wav -v 0.21 <(sox -R -V1 clean.wav -t wav - synth whitenoise) weak.wav 2>/dev/null
	expect_equal "$(fxb decode afsk1200 weak.wav | wc -l)" 3
}

test_transmissions_that_overlap_collide() {
	start_sim 3 --speed 2
	user listener 2 --stay
	user jammer 0 --duplex full --send "$(long_frame)" --send "$(long_frame)"
	wait_until last_ptt_is 0 on
	card_user --card unix:air/card1 --duplex full --tx-level 30 --send 'N0CALL>TEST:lost in the pile' >one.log
	kill $!
	wait_until last_ptt_is 0 off
	card_user --card unix:air/card1 --send 'N0CALL>TEST:in the clear' >one.log
	wait_for listener.log 'in the clear'
	expect_no_match listener.log 'lost in the pile'
}

test_scheduled_audio_goes_out_whole() {
	start_sim 2 --record air.wav
	local sim=$!
	card_user --card unix:air/card0 --tone 0.5 >zero.log
	kill "$sim"
	wait "$sim"
	expect_equal "$(grep '^ptt' zero.log | xargs)" "ptt on ptt off"
	sox air.wav tone.wav silence 1 1 5% reverse silence 1 1 5% reverse
	expect_equal "$(printf %.2f "$(soxi -D tone.wav)")" 0.50
}

test_a_killed_program_is_unkeyed() {
	start_sim 1
	user sender 0 --send "$(long_frame)" --send "$(long_frame)"
	wait_until last_ptt_is 0 on
	kill -KILL $!
	wait_until last_ptt_is 0 off
	expect_equal "$(counter 0 tx_aborted)" 2
}

test_a_hung_program_is_unkeyed_though_others_use_the_card() {
	start_sim 1
	user other 0 --stay
	user sender 0 --send "$(long_frame)" --send "$(long_frame)"
	wait_until last_ptt_is 0 on
	kill -STOP $!
	wait_until last_ptt_is 0 off
	expect_equal "$(counter 0 host_timeouts)" 1
	kill -CONT $!
	wait_for sender.log 'sent 1: the card stopped hearing'
}

test_the_key_down_limit_stops_endless_audio() {
	start_sim 1 --speed 2
	user sender 0 --audio-limit 1 --tone 1000
	wait_for sender.log 'key-down limit has stopped'
	wait_for sender.log '^refused: over the key-down limit'
	wait_until last_ptt_is 0 off
	expect_equal "$(counter 0 guard_trips)" 1
}

test_one_program_transmits_at_a_time() {
	start_sim 1
	user first 0 --tone 1000
	wait_until last_ptt_is 0 on
	card_user --card unix:air/card0 --send 'N0CALL>TEST:me too' >second.log
	expect_match second.log 'sent 0: another program has the transmitter'
	expect_equal "$(counter 0 tx_frames)" 0
}

test_work_resumes_when_a_card_returns() {
	start_sim 1 --speed 2
	local sim=$!
	user sender 0 --txdelay 120 --stay --send "$(long_frame)"
	wait_until last_ptt_is 0 on
	kill "$sim"
	wait "$sim"
	wait_for sender.log 'card0 is gone'
	wait_for sender.log 'sent 0: aborted'

	echo 'N0CALL>TEST:again' | fxb encode afsk1200 -o again.wav
	start_sim 1 --play again.wav
	wait_for sender.log 'card0 is back'
	wait_for sender.log '^frame N0CALL>TEST:again'
	fxb config --card unix:air/card0 >config.txt
	expect_match config.txt '^txdelay = 120$'
}

test_a_file_is_a_card() {
	printf 'N0CALL>TEST:one\nN0CALL>TEST:two\n' | fxb encode afsk1200 --rate 22050 -o in.wav
	card_user --card file:in.wav --speed 50 --duplex full --stay \
		--send 'N0CALL>TEST:out' --tx-file out.wav >user.log
	expect_equal "$(grep -c '^frame' user.log)" 2
	expect_equal "$(fxb decode afsk1200 out.wav)" 'N0CALL>TEST:out'
}

test_a_pipe_of_raw_samples_is_a_card() {
	echo 'N0CALL>TEST:piped' | fxb encode afsk1200 --rate 24000 -o in.raw
	dd if=in.raw bs=333 status=none | card_user --card - --rate 24000 --stay >user.log
	expect_match user.log '^frame N0CALL>TEST:piped'
}

test_the_simulator_replaces_only_its_own_dead_sockets() {
	start_sim 1
	expect_error 1 'another simulator is serving' fxb sim --dir air
	kill -KILL $!
	wait $! || true
	start_sim 1
	wait_until fxb status --card unix:air/card0

	mkdir other
	echo precious >other/card0
	expect_error 1 'not a socket' fxb sim --dir other
	expect_equal "$(cat other/card0)" precious
}

test_a_missing_card_is_named_with_a_cure() {
	touch plain.wav
	expect_error 1 'no card at /dev/faxboard99.*load the faxboard module' fxb status --card /dev/faxboard99
	expect_error 1 "no simulated card at nowhere.*fxb sim" fxb status --card unix:nowhere
	expect_error 1 "did you mean file:" fxb status --card "$PWD/plain.wav"
	expect_error 1 "not a serial port" fxb status --card serial:plain.wav
	expect_error 1 "sound device 'nonesuch'" fxb status --card alsa:nonesuch
	expect_error 2 "'hw:1' is not a card; use .*alsa:DEVICE" fxb status --card hw:1
	expect_error 2 "ptt is for a sound card" fxb status --card unix:nowhere --ptt vox
}

test_a_file_with_no_tx_file_says_once_that_sending_goes_nowhere() {
	local send=(--send 'N0CALL>TEST:one' --send 'N0CALL>TEST:two' --speed 100)

	sox -n -r 8000 -b 16 quiet.wav trim 0 5
	card_user --card file:quiet.wav "${send[@]}" >user.log 2>notices.txt
	expect_match user.log '^sent 1: done'
	expect_equal "$(grep -c 'goes nowhere; --tx-file' notices.txt)" 1

	card_user --card file:quiet.wav "${send[@]}" --tx-file out.wav >user.log 2>notices.txt
	card_user --card file:quiet.wav >user.log 2>>notices.txt
	expect_no_match notices.txt nowhere
}

run_tests "$@"
