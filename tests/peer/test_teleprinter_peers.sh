#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# RTTY, ASCII and NAVTEX against minimodem and off-air recordings.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

# shellcheck disable=SC2016
BAUDOT='RYRY CQ DE N0CALL/P 599 TU, QSL? (73) $5 "OK"; A-B: 12.34
THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG'
ASCII='The quick brown fox: {1234567890} ~ [jumps] @ 100% \ over_the <dog>
and a second line'

test_we_read_minimodem_rtty_with_no_options() {
	local baud mark space stop

	while read -r baud mark space stop; do
		minimodem --tx -f a.wav -5 --stopbits "$stop" -M "$mark" -S "$space" "$baud" <<<"$BAUDOT"
		expect_equal "$(fxb decode rtty a.wav 2>found.txt)" "$BAUDOT"
		expect_match found.txt "found $baud baud, .* mark ${mark%?}. Hz"
	done <<-END
		45.45 1585 1415 1.5
		45.45 2125 2295 1
		50 915 1085 2
		57 1275 2125 1.5
		74 2975 2550 1.42
		75 1275 1360 1.5
		100 1445 1275 1.5
	END
}

test_minimodem_reads_our_rtty() {
	fxb encode rtty -o a.wav <<<"$BAUDOT"
	expect_equal "$(minimodem --rx -q -f a.wav -M 2125 -S 2295 rtty | tr -d '\r')" "$BAUDOT"
	fxb encode rtty --center 1500 --reverse -o a.wav <<<"$BAUDOT"
	expect_equal "$(minimodem --rx -q -f a.wav rtty | tr -d '\r')" "$BAUDOT"
	fxb encode rtty --baud 75 --mark 1275 --shift 850 --stop-bits 1 -o a.wav <<<"$BAUDOT"
	expect_equal "$(minimodem --rx -q -f a.wav -5 -M 1275 -S 2125 75 | tr -d '\r')" "$BAUDOT"
}

test_ascii_passes_both_ways_with_minimodem() {
	local baud bits

	for baud in 110 300; do
		for bits in 7 8; do
			minimodem --tx -f a.wav "-$bits" "$baud" <<<"$ASCII"
			expect_equal "$(fxb decode ascii a.wav)" "$ASCII"
			fxb encode ascii --baud "$baud" --bits "$bits" --mark 1270 --space 1070 \
				-o a.wav <<<"$ASCII"
			expect_equal "$(minimodem --rx -q -f a.wav "-$bits" "$baud" | tr -d '\r')" "$ASCII"
		done
	done
}

test_any_stated_speed_passes_both_ways_with_minimodem() {
	local baud tones=(--mark 1300 --space 1700)

	for baud in 50 134.5 450 600; do
		minimodem --tx -f a.wav -M 1300 -S 1700 "$baud" <<<"$ASCII"
		expect_equal "$(fxb decode ascii --baud "$baud" "${tones[@]}" a.wav)" "$ASCII"
		fxb encode ascii --baud "$baud" "${tones[@]}" -o a.wav <<<"$ASCII"
		expect_equal "$(minimodem --rx -q -f a.wav -M 1300 -S 1700 "$baud" | tr -d '\r')" "$ASCII"
	done
}

test_received_controls_are_never_raw_and_utf8_is_kept() {
	printf 'red\033[31m bell\a csi\302\233 bad\377 gr\303\274n\n' | minimodem --tx -f a.wav 300
	expect_equal "$(fxb decode ascii a.wav)" \
		'red<0x1b>[31m bell<0x07> csi<0xc2><0x9b> bad<0xff> grün'
	fxb decode ascii --json a.wav >a.json
	expect_match a.json '"text":"red\\u001b\[31m'
	expect_no_match a.json '[^ -~]'
}

test_the_weather_recording_decodes_with_no_options() {
	need_recordings
	fxb decode rtty "$RECORDINGS/rtty/dwd_ddk_50_450.wav" >a.txt 2>found.txt
	expect_equal "$(cat a.txt)" "$(tr -d '\r' <"$RECORDINGS/rtty/dwd_ddk_50_450.txt")"
	expect_match found.txt '50 baud, shift 450 Hz, mark 175. Hz'
}

test_the_navtex_recording_decodes_with_no_options() {
	local text

	need_recordings
	text=$(tr -d '\r' <"$RECORDINGS/sitorb/navtex_mondolfo.txt" | sed -n '/ZCZC/,$p')
	fxb decode navtex "$RECORDINGS/sitorb/navtex_mondolfo.wav" >a.txt
	expect_equal "$(head -c "${#text}" a.txt)" "$text"
}

test_navtex_off_speed_and_joined_in_mid_message() {
	local speed text

	need_recordings
	text=$(tr -d '\r' <"$RECORDINGS/sitorb/navtex_mondolfo.txt" | sed -n '/^TEMPORALI IN/,/^BURRASCHE/p')
	for speed in 0.993 1.007; do
		sox "$RECORDINGS/sitorb/navtex_mondolfo.wav" a.wav trim 23.3 vol 0.5 speed "$speed"
		[[ $(fxb decode navtex a.wav) == *"$text"* ]] || fail "text is missing at $speed"
	done
}

run_tests "$@"
