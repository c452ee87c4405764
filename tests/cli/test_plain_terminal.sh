#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# "fxb rtty --plain": the terminal on pipes.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

# on_silence [OPTION...]
on_silence() {
	truncate -s 20M silence.raw
	fxb rtty --plain --card file:silence.raw --rate "${RATE:-8000}" --speed 100 --tx-file sent.wav "$@"
}

test_standard_input_is_sent_in_every_steady_mode() {
	local mode

	for mode in rtty ascii amtor-fec cw ccw psk31; do
		printf '\xef\xbb\xbfVVV DE N0CALL\r\nQRV\r\n' | on_silence --mode $mode >heard.txt
		fxb decode $mode sent.wav 2>/dev/null | xargs >sent.txt
		expect_match sent.txt 'DE N0CALL QRV$'
		[ ! -s heard.txt ] || fail "$mode printed its own text"
	done
}

test_respelling_is_told_with_what_changed() {
	echo 'DE WØAW 100%' | on_silence 2>said.txt
	expect_match said.txt 'rtty lacks were respelt or left out: 2 \(Ø as 0, % as PCT\)$'
	expect_equal "$(fxb decode rtty sent.wav 2>/dev/null | xargs)" 'DE W0AW 100 PCT'
	echo 'DE W0AW' | on_silence 2>said.txt
	expect_equal "$(grep -c respelt said.txt)" 0
}

test_minimodem_reads_what_is_sent() {
	echo 'cq de n0call 599' | on_silence
	minimodem --rx -q -M 2125 -S 2295 -f sent.wav rtty >heard.txt
	expect_match heard.txt 'CQ DE N0CALL 599'
}

test_with_nothing_to_send_it_only_listens() {
	echo 'CQ DE W1XY K' | fxb encode rtty -o cq.wav
	fxb rtty --plain --card file:cq.wav --speed 100 --tx-file sent.raw --rate 8000 >heard.txt
	expect_equal "$(<heard.txt)" 'CQ DE W1XY K'
	expect_equal "$(tr -d '\0' <sent.raw | wc -c)" 0
}

test_it_waits_for_the_other_station_to_finish() {
	echo 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' | fxb encode rtty -o busy.wav
	sox busy.wav channel.wav pad 0 30
	echo 'QRZ' | fxb rtty --plain --card file:channel.wav --speed 100 --tx-file sent.wav >heard.txt
	expect_equal "$(<heard.txt)" 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'
	expect_equal "$(fxb decode rtty --center 2210 --baud 45.45 sent.wav 2>/dev/null)" QRZ
}

test_a_tone_that_the_rate_cannot_carry_is_refused() {
	echo RYRY >text
	expect_error 2 'a tone of 3985 Hz needs a --rate above 8389' on_silence --center 3900 <text
	expect_error 2 'a tone of 3985 Hz needs a --rate above' \
		fxb encode rtty --center 3900 --rate 8000 -o sent.wav text
}

# Sent any sooner through a sound server, it would be reported to have a gap.
test_with_no_squelch_it_still_lets_the_card_settle() {
	on_silence --no-squelch <<<RYRY
	expect_equal "$(sox -D sent.wav -t s16 - trim 0 0.5 | tr -d '\0' | wc -c) bytes" '0 bytes'
	expect_equal "$(fxb decode rtty --center 2210 --baud 45.45 sent.wav)" RYRY
}

test_a_tone_with_an_image_is_sent_with_a_warning() {
	RATE=48000 on_silence --center 4300 <<<RYRY 2>err.txt
	expect_no_match err.txt image
	RATE=48000 on_silence --center 5000 <<<RYRY 2>err.txt
	expect_equal "$(grep -c 'sends 5085 Hz with an image at 6915 Hz' err.txt)" 1
	expect_equal "$(fxb decode rtty --center 5000 --baud 45.45 sent.wav)" RYRY
}

test_text_that_did_not_go_is_a_failure() {
	local status=0

	echo 'ANYBODY THERE' | on_silence --mode amtor-arq --to WWXY 2>err.txt || status=$?
	expect_equal $status 1
	expect_match err.txt 'there was no answer'
	expect_match err.txt 'only the first 0 characters of the text were sent$'
}

# It wakes with seconds of old audio to read, and so sends at times that have passed.
test_text_sent_by_a_program_that_is_behind_is_on_the_air_or_a_failure() {
	local status=0 sim terminal

	spawn fxb sim --cards 1 --dir air --record air.wav 2>sim.log
	sim=$!
	wait_until test -S air/card0
	mkfifo text
	exec 3<>text
	spawn sh -c 'exec "$@" <text 3>&-' - fxb rtty --no-screen --mode ascii --no-squelch \
		--card unix:air/card0 >heard.txt 2>err.txt
	terminal=$!
	wait_until test -s heard.txt # noise, which shows that it is listening
	kill -STOP $terminal
	echo HELLO >&3
	exec 3>&-
	sleep 3
	kill -CONT $terminal
	wait $terminal || status=$?
	kill $sim
	wait $sim

	if ((status)); then
		expect_match err.txt 'there was a gap after [0-5] characters'
	else
		expect_equal "$(fxb decode ascii --baud 110 --mark 2125 --bits 8 air.wav)" HELLO
	fi
}

test_a_newline_that_alone_did_not_go_is_named() {
	local status=0

	echo | on_silence --mode amtor-arq --to WWXY 2>err.txt || status=$?
	expect_equal $status 1
	expect_match err.txt 'all but its final newline'
}

test_mistakes_are_named() {
	expect_error 2 'FIFO' fxb rtty --plain --card -
	expect_error 2 'goes with --no-screen' fxb rtty --linger 3
	printf 'AB\0\0C\n' >binary
	expect_error 1 'not text' on_silence --linger 0 <binary
	expect_error 1 'cannot open the log' on_silence --log nowhere/log
}

run_tests "$@"
