#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# "fxb decode auto", and what a named mode makes of other signals.
# shellcheck source=tests/lib/iq.sh
. "$(dirname "$0")/../lib/iq.sh"

OTHER='the lazy dog sleeps on by the river'

# say MODE FILE TEXT OPTION...: at 48 kHz.
say() {
	echo "$3" | fxb encode "$1" -o "$2" "${@:4}" 2>/dev/null
}

# with_noise OUT IN...: mixed, with noise some 25 dB down.
with_noise() {
	sox -R -n -r 48000 -b 16 -c 1 hiss.wav synth "$(soxi -D "${@:2}" | sort -n | tail -n 1)" whitenoise vol 0.1
	sox -R -m "${@:2}" hiss.wav "$1"
}

# The lines of standard input, without their frequencies, in a fixed order.
unlabelled() {
	sed -E 's/^ *-?[0-9]+ Hz ([a-z0-9-]+) +/\1 /' | sort
}

two_signals() {
	say rtty a.wav "$TEXT" --center 2000 --baud 50 --shift 425 --reverse
	say psk31 b.wav "$OTHER" --center 900
	with_noise band.wav a.wav b.wav
}

test_signals_at_once_each_get_whole_lines() {
	two_signals
	fxb decode auto band.wav >out.txt 2>err.txt
	expect_equal "$(unlabelled <out.txt)" "psk31 $OTHER"$'\n'"rtty $TEXT"
	expect_match out.txt '^ *(199.|200.) Hz rtty '
	expect_match err.txt 'found rtty at (199.|200.) Hz.* 50 baud, shift 425 Hz, reverse'

	fxb decode auto --json band.wav >out.json 2>err.txt
	expect_match out.json "\"mode\":\"psk31\",\"center_hz\":(899|900)\\..*\"text\":\"$OTHER\""
	expect_match out.json "\"mode\":\"rtty\",.*\"speed\":(49\\.9|50\\.0).*\"text\":\"$TEXT\""
}

test_past_the_limit_the_weakest_is_dropped_with_a_message() {
	two_signals
	sox -R b.wav weak.wav vol 0.3
	with_noise band.wav a.wav weak.wav
	sox band.wav short.wav trim 0 "$(soxi -D a.wav)"
	expect_equal "$(fxb decode auto --signals 1 short.wav 2>err.txt | unlabelled)" "rtty $TEXT"
	expect_match err.txt 'more signals than the limit of 1,'
}

test_one_mode_after_another_on_the_same_tones() {
	say rtty a.wav "$TEXT" --center 1500
	say amtor-fec b.wav 'THE LAZY DOG SLEEPS ON BY THE RIVER' --center 1500
	say rtty c.wav 'N0CALL DE N1CALL GOOD COPY' --center 1500 --baud 75
	sox a.wav b.wav c.wav all.wav
	with_noise band.wav all.wav
	expect_equal "$(fxb decode auto band.wav 2>err.txt | unlabelled)" "amtor-fec THE LAZY DOG SLEEPS ON BY THE RIVER
rtty $TEXT
rtty N0CALL DE N1CALL GOOD COPY"
}

test_the_sidebands_of_long_phasing_do_not_crowd_out_its_message() {
	say navtex a.wav 'GALE WARNING' --id EA39 --center 1725
	expect_equal "$(fxb decode auto a.wav 2>err.txt | unlabelled | xargs)" \
		'navtex GALE WARNING navtex NNNN navtex ZCZC EA39'
}

test_a_short_over_from_a_known_station_is_printed() {
	say psk31 a.wav "$OTHER" --center 1200
	say psk31 b.wav 'ok' --center 1200
	sox a.wav pause.wav pad 0 9
	sox pause.wav b.wav all.wav
	with_noise band.wav all.wav
	expect_equal "$(fxb decode auto band.wav 2>err.txt | unlabelled)" "psk31 ok"$'\n'"psk31 $OTHER"
}

test_a_station_in_another_format_gets_a_reader_of_its_own() {
	say ascii a.wav "$OTHER" --center 1500
	say ascii b.wav 'Second station, with even parity' --center 1500 --bits 7 --parity even
	sox a.wav pause.wav pad 0 6
	sox pause.wav b.wav all.wav
	with_noise band.wav all.wav
	expect_equal "$(fxb decode auto band.wav 2>err.txt | unlabelled)" \
		"ascii Second station, with even parity"$'\n'"ascii $OTHER"
	expect_match err.txt 'found ascii.*7 bits, even parity'
}

test_a_fade_does_not_turn_figures_into_letters() {
	say amtor-fec a.wav "CQ CQ DE N0CALL $(printf '1234567890%.0s' {1..16})" --center 1500
	sox a.wav before.wav trim 0 10 pad 0 10
	sox a.wav after.wav trim 20
	sox before.wav after.wav faded.wav
	with_noise band.wav faded.wav
	fxb decode auto band.wav >out.txt 2>err.txt
	expect_match out.txt '1234567890$'
	expect_no_match out.txt 'QWERT|YUIOP'
}

test_text_comes_out_when_a_pipe_pauses() {
	say rtty a.wav "$TEXT"
	mkfifo pipe
	spawn fxb decode auto --rate 48000 pipe >out.txt 2>err.txt
	exec 3>pipe
	sox a.wav -t s16 - >&3
	wait_for out.txt "$TEXT"
}

test_ssb_and_fm_in_one_iq_recording() {
	local rate

	say rtty a.wav "$TEXT" --center 1000
	packets afsk1200
	for rate in 48000 250000; do
		make_iq a.wav $rate 0 -16000 25 | to_wav $rate ssb.wav
		make_iq afsk1200.wav $rate 3000 12000 60 | to_wav $rate fm.wav
		sox -R -m ssb.wav fm.wav iq.wav
		fxb decode auto --iq iq.wav >out.txt 2>err.txt
		expect_equal "$(unlabelled <out.txt)" "$(sort <<<"afsk1200 ${FRAMES/$'\n'/$'\n'afsk1200 }"$'\n'"rtty $TEXT")"
		expect_match out.txt '^-(1499.|1500.) Hz rtty'
		expect_match out.txt '^ 1(1[7-9]|2[0-2]).. Hz afsk1200'
	done
}

test_harmonics_of_overdriven_audio_are_not_stations() {
	local mode

	for mode in rtty cw psk31 ascii; do
		say $mode a.wav 'CQ CQ DE N0CALL N0CALL K' --center 870
		sox -V1 -R a.wav loud.wav gain 14
		expect_equal "$(fxb decode auto loud.wav 2>err.txt | unlabelled)" "$mode CQ CQ DE N0CALL N0CALL K"
		expect_match err.txt 'signal at 870 Hz is distorted'
	done
}

test_two_stations_that_send_the_same_are_both_read() {
	say cw a.wav 'CQ CQ DE N0CALL K' --center 700
	say cw b.wav 'CQ CQ DE N0CALL K' --center 1900
	sox -R b.wav weak.wav vol 0.2
	with_noise band.wav a.wav weak.wav
	expect_equal "$(fxb decode auto band.wav 2>err.txt | grep -c 'CQ CQ DE N0CALL K')" 2
}

test_the_mirror_of_unbalanced_iq_is_not_a_station() {
	say rtty a.wav "$TEXT" --center 1000
	make_iq a.wav 48000 0 6000 60 | to_wav 48000 even.wav
	sox -R even.wav iq.wav remix 1 2v0.9
	expect_equal "$(fxb decode auto --iq iq.wav 2>err.txt | unlabelled)" "rtty $TEXT"
}

test_noiseless_fsk_is_not_taken_for_fm() {
	say ascii a.wav "$OTHER" --center 1000
	make_iq a.wav 48000 0 1200 90 | to_wav 48000 iq.wav
	expect_equal "$(fxb decode auto --iq iq.wav 2>err.txt | unlabelled)" "ascii $OTHER"
}

test_fm_beside_the_centre_is_given_its_own_frequency() {
	packets afsk1200
	make_iq afsk1200.wav 48000 3000 -6000 50 | to_wav 48000 iq.wav
	fxb decode auto --iq iq.wav >out.txt 2>err.txt
	expect_equal "$(grep -cE '^ -(5[7-9]|6[0-2]).. Hz afsk1200' out.txt)" 2
}

test_the_same_frames_on_two_channels_are_both_printed() {
	packets afsk1200
	make_iq afsk1200.wav 48000 3000 -12500 40 | to_wav 48000 low.wav
	make_iq afsk1200.wav 48000 3000 5000 40 | to_wav 48000 high.wav
	sox -R -m low.wav high.wav iq.wav
	expect_equal "$(fxb decode auto --iq iq.wav 2>err.txt | grep -c afsk1200)" 4
}

test_the_mirror_of_fm_repeats_no_frame() {
	packets afsk1200
	make_iq afsk1200.wav 48000 3000 12500 60 | to_wav 48000 even.wav
	sox -R even.wav iq.wav remix 1 2v0.9
	fxb decode auto --iq iq.wav >out.txt 2>err.txt
	expect_equal "$(cut -c1-3 out.txt | xargs)" '12 12'
}

test_a_short_fm_burst_off_the_centre() {
	echo 'N0CALL>APRS:hi' | fxb encode g3ruh9600 --txdelay 30 -o a.wav 2>err.txt
	make_iq a.wav 48000 3000 11000 40 | to_wav 48000 burst.wav
	sox -R -n -r 48000 -b 16 -c 2 hiss.wav synth 2 whitenoise whitenoise vol 0.003
	sox -R -m '|sox burst.wav -p pad 1' hiss.wav -b 16 iq.wav
	expect_equal "$(fxb decode auto --iq iq.wav 2>err.txt | unlabelled)" 'g3ruh9600 N0CALL>APRS:hi'
}

test_a_picture_is_kept_only_if_it_has_a_name() {
	convert -size 904x20 gradient: chart.png
	fxb encode wefax chart.png --rate 12000 -o chart.wav 2>err.txt
	fxb decode auto chart.wav >out.txt 2>err.txt
	expect_match err.txt 'found wefax at (189|190).* give -o'
	fxb decode auto --json chart.wav -o got.png >out.json 2>err.txt
	expect_match out.json '"mode":"wefax",.*"width":1810,.*"file":"got.png"'
	expect_equal "$(identify -format %w got.png)" 1810
	expect_error 2 'give -o OUT.png' fxb decode auto chart.wav -o -
}

test_a_named_mode_prints_nothing_of_another_and_says_what_it_is() {
	local reader

	say amtor-fec a.wav "$TEXT $TEXT" --center 1500
	with_noise band.wav a.wav
	for reader in rtty 'rtty --center 1500 --baud 100' ascii cw psk31 afsk300; do
		# shellcheck disable=SC2086 # a mode and its options
		expect_equal "$reader: $(fxb decode $reader band.wav 2>err.txt)" "$reader: "
		expect_match err.txt 'signal at (149.|150.) Hz seems to be amtor-fec'
	done
}

test_a_named_mode_keeps_its_own_text_beside_another_signal() {
	say rtty wide.wav "$TEXT" --center 1500 --shift 850
	say psk31 psk.wav "$OTHER" --center 1500
	sox -R -m -v 0.3 wide.wav -v 0.7 psk.wav between.wav
	fxb decode rtty --center 1500 --shift 850 between.wav >out.txt 2>err.txt
	expect_match out.txt "$TEXT"

	say rtty short.wav 'N1CALL 599 K' --center 1500
	sox psk.wav short.wav after.wav
	fxb decode rtty --center 1500 --shift 170 --baud 45.45 after.wav >out.txt 2>err.txt
	expect_match out.txt 'N1CALL 599 K'
}

test_a_bare_carrier_is_called_so() {
	sox -n -r 48000 -b 16 a.wav synth 5 sine 1234 vol 0.3
	with_noise band.wav a.wav
	expect_equal "$(fxb decode afsk1200 band.wav 2>err.txt)" ''
	expect_match err.txt 'signal at 1234 Hz seems to be a bare carrier'
	expect_equal "$(fxb decode auto band.wav 2>err.txt)" ''
	expect_match err.txt 'no signal of a known mode'
}

test_a_notice_never_lands_inside_a_line() {
	printf %s "$TEXT" | fxb encode rtty -o a.wav --center 1000
	say rtty b.wav 'SECOND STATION CALLING NOW' --center 2000 --baud 75
	sox a.wav pause.wav pad 0 6
	sox pause.wav b.wav all.wav
	with_noise band.wav all.wav
	fxb decode rtty band.wav >both.txt 2>&1
	expect_match both.txt '^fxb: found 75 baud'
	expect_no_match both.txt '.fxb: '
}

run_tests "$@"
