#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fxb encode and fxb decode, for RTTY, ASCII, AMTOR and NAVTEX.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

MODES=(rtty ascii amtor-fec amtor-arq navtex)
TEXT='CQ CQ DE N0CALL, 599 TU?
THE QUICK BROWN FOX'

test_every_mode_reads_itself_anywhere_and_either_way_up() {
	local mode

	for mode in "${MODES[@]}"; do
		fxb encode "$mode" -o a.wav <<<"$TEXT"
		expect_equal "$(fxb decode "$mode" a.wav 2>found.txt)" "$TEXT"
		expect_match found.txt 'shift 170 Hz, mark 212. Hz, space 229. Hz, normal'
		expect_equal "$(fxb decode "$mode" --mark 2125 --space 2295 a.wav)" "$TEXT"

		fxb encode "$mode" --center 500 --reverse --rate 8000 -o - <<<"$TEXT" >b.wav
		expect_equal "$(fxb decode "$mode" - <b.wav 2>found.txt)" "$TEXT"
		expect_match found.txt 'mark 58. Hz, space 41. Hz, reverse'
		expect_equal "$(fxb decode "$mode" --center 520 --shift 170 --reverse b.wav)" "$TEXT"
	done
}

test_options_narrow_the_search() {
	fxb encode rtty --center 1000 -o low.wav <<<'THE LOW ONE IS THE LOUDER'
	fxb encode rtty --preset weather --mark 1800 -o high.wav <<<'HIGH 12 34 = 56 + 78 HIGH'
	sox -m -v 1 low.wav -v 0.3 high.wav both.wav
	expect_equal "$(fxb decode rtty both.wav | head -n 1)" 'THE LOW ONE IS THE LOUDER'
	expect_equal "$(fxb decode rtty --center 2020 both.wav)" 'HIGH 12 34 = 56 + 78 HIGH'
	expect_equal "$(fxb decode rtty --preset weather both.wav)" 'HIGH 12 34 = 56 + 78 HIGH'
	expect_equal "$(fxb decode rtty --figures us high.wav)" 'HIGH 12 34 ; 56 " 78 HIGH'
}

test_quiet_clipped_and_narrowly_filtered_audio_reads_the_same() {
	local effect mode

	for mode in rtty amtor-fec; do
		fxb encode "$mode" -o a.wav <<<"$TEXT"
		for effect in 'vol 0.00002' 'vol 30' 'dcshift 0.4' 'sinc 2050-2370'; do
			# shellcheck disable=SC2086
			sox -V0 a.wav -e float b.wav $effect
			expect_equal "$(fxb decode "$mode" b.wav)" "$TEXT"
		done
	done
}

test_noise_silence_and_a_carrier_give_no_text() {
	local mode sound

	sox -R -n -r 8000 noise.wav synth 60 whitenoise vol 0.3
	sox -R -n -r 8000 narrow.wav synth 60 whitenoise vol 0.5 sinc 800-1200
	sox -R -n -r 8000 carrier.wav synth 10 sine 2125 vol 0.5
	sox -D -n -r 8000 -b 16 silence.wav trim 0 10
	for mode in "${MODES[@]}"; do
		for sound in noise narrow carrier silence; do
			expect_equal "$(fxb decode "$mode" $sound.wav 2>said.txt)" ''
			expect_match said.txt 'no text was found'
		done
	done
}

test_text_comes_at_once_when_a_pipe_pauses() {
	local mode

	mkfifo pipe
	for mode in "${MODES[@]}"; do
		fxb encode "$mode" --rate 8000 -o a.raw <<<'CQ DX 73'
		spawn fxb decode "$mode" --rate 8000 pipe >"$mode.txt"
		{
			dd if=a.raw bs=333 status=none
			wait_for "$mode.txt" '^CQ DX 73$'
		} >pipe
		wait $!
		expect_equal "$(cat "$mode.txt")" 'CQ DX 73'
	done
}

test_memory_does_not_grow_with_the_input() {
	local copies copy

	fxb encode rtty --rate 12000 -o a.raw <<<"$TEXT"
	for copies in 10 100; do
		for ((copy = 0; copy < copies; copy++)); do cat a.raw; done |
			/usr/bin/time -f %M -o "$copies.kb" fxb decode rtty --rate 12000 - >a.txt
		expect_equal "$(grep -c 'QUICK BROWN FOX$' a.txt)" "$copies"
	done
	(($(cat 100.kb) < $(cat 10.kb) + 2000)) || fail "it grew: $(cat ./*.kb)"
}

test_json_has_a_line_of_text_and_the_tuning() {
	fxb encode rtty --baud 50 --mark 1500 --space 1330 -o a.wav <<<$'SAY "HI"\nBYE'
	fxb decode rtty --json a.wav >a.json
	expect_equal "$(jq -r .text a.json)" $'SAY "HI"\nBYE'
	expect_equal "$(jq -c '[.mode, (.speed, .mark_hz / 10, .space_hz / 10 | round)]' a.json | uniq)" \
		'["rtty",50,150,133]'
}

test_json_has_no_empty_line_ahead_of_a_second_station() {
	fxb encode amtor-fec --center 1500 -o a.wav <<<$'CQ\n\nDE N0CALL K'
	fxb encode amtor-fec --center 1000 -o b.wav <<<'DE N1CALL K'
	sox '|sox a.wav -p pad 0 6' b.wav -b 16 both.wav
	expect_equal "$(fxb decode amtor-fec --json both.wav | jq -r .text)" \
		$'CQ\n\nDE N0CALL K\nDE N1CALL K'
}

test_text_to_send_comes_in_any_encoding_and_is_spelt_out() {
	local encoding

	for encoding in UTF-8 UTF-16 LATIN1; do
		printf 'Grüße [1]\r\n' | iconv -t "$encoding" >a.txt
		fxb encode rtty -o a.wav a.txt 2>said.txt
		expect_match said.txt 'cannot send 4 of the characters'
		expect_equal "$(fxb decode rtty a.wav)" 'GRUSSE (1)'
	done
}

test_amtor_options_select_and_keep_case() {
	fxb encode amtor-fec --to g3plx --full-ascii -o a.wav <<<'For you_only'
	expect_equal "$(fxb decode amtor-fec --full-ascii --selcall GPLX a.wav)" 'For you_only'
	expect_equal "$(fxb decode amtor-fec --selcall W1AW a.wav)" ''
	fxb encode amtor-arq --to W1AW --full-ascii -o a.wav <<<'Mixed {case}'
	expect_equal "$(fxb decode amtor-arq --full-ascii a.wav 2>said.txt)" 'Mixed {case}'
	expect_match said.txt 'a call to WWAW'
}

test_navtex_filters_messages_and_drops_repeats() {
	fxb encode navtex --id eb01 --rate 8000 -o gale.wav <<<'GALE 8'
	fxb encode navtex --id GE02 --rate 8000 -o fine.wav <<<'FINE'
	sox gale.wav fine.wav gale.wav all.wav
	expect_equal "$(fxb decode navtex all.wav 2>said.txt)" \
		$'ZCZC EB01\nGALE 8\nNNNN\n\nZCZC GE02\nFINE\nNNNN'
	expect_match said.txt 'dropped EB01: a repeat'
	expect_equal "$(fxb decode navtex --json --repeats --stations e all.wav | jq -c '[.id, .complete]')" \
		$'["EB01",true]\n["EB01",true]'
}

test_arq_passes_5000_characters_each_way_on_a_bad_path() {
	arq_endurance
}

test_mistakes_are_named_and_leave_no_file() {
	echo HI >a.txt
	expect_error 2 'tones disagree' fxb encode rtty --mark 1000 --space 1170 --shift 850 -o a.wav a.txt
	expect_error 2 'will not do' fxb decode rtty --mark 1000 --space 1010 a.wav
	expect_error 2 'needs a --rate above' fxb encode rtty --center 4500 --rate 8000 -o a.wav a.txt
	expect_error 2 'four letters or a callsign' fxb encode amtor-fec --to 12 -o a.wav a.txt
	expect_error 2 'such as EA39' fxb encode navtex --id EA391 -o a.wav a.txt
	expect_error 2 'list of letters' fxb decode navtex --stations 5 a.wav
	expect_error 1 'no text to send' fxb encode amtor-arq -o a.wav /dev/null
	expect_error 1 'missing.txt' fxb encode ascii -o a.wav missing.txt
	[ ! -e a.wav ] || fail 'a failed command left a file'
}

test_the_last_block_of_an_arq_contact_is_heard() {
	local text

	for text in 'TEST 73 EX' 'TEST 73 EE'; do
		fxb encode amtor-arq -o contact.wav <<<"$text"
		expect_equal "$(fxb decode amtor-arq contact.wav 2>/dev/null)" "$text"
	done
}

run_tests "$@"
