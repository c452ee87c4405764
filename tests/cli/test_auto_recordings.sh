#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Every off-air recording of a mode that we have, by "auto" beside its named mode.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/pictures.sh
. "$ROOT/tests/lib/pictures.sh"

# hear FILE: to heard.json.
hear() {
	need_recordings
	fxb decode auto --json "$RECORDINGS/$1" "${@:2}" >heard.json
}

one_line() {
	tr -s '[:space:]' ' ' | sed 's/^ //; s/ $//'
}

# text_at MODE HZ: all that was read in that mode within 40 Hz, as one line.
text_at() {
	jq -r --arg mode "$1" --argjson hz "$2" \
		'select(.mode == $mode and (.center_hz - $hz | fabs) < 40) | .text' heard.json | one_line
}

# expect_text MODE HZ PATTERN
expect_text() {
	text_at "$1" "$2" >text.txt
	expect_match text.txt "$3"
}

expect_only() {
	expect_equal "$(jq -r .mode heard.json | sort -u | one_line)" "$1"
}

frames_in() {
	jq -r 'select(.hex) | .mode + " " + .hex' "$1"
}

expect_same_frames() {
	local file

	need_recordings
	for file in "$RECORDINGS/$1"/*; do
		hear "${file#"$RECORDINGS/"}"
		fxb decode "$1" --json "$file" >named.json
		[ -s named.json ] || fail "no frame in $file"
		expect_equal "$file $(frames_in heard.json)" "$file $(frames_in named.json)"
	done
}

test_afsk1200() {
	expect_same_frames afsk1200
}

test_g3ruh9600() {
	expect_same_frames g3ruh9600
}

test_bpsk1200() {
	expect_same_frames bpsk1200
}

test_weather_rtty() {
	hear rtty/dwd_ddk_50_450.wav
	expect_equal "$(text_at rtty 1976)" \
		"$(fxb decode rtty "$RECORDINGS/rtty/dwd_ddk_50_450.wav" | one_line)"
	expect_text rtty 1976 'DDK2 DDH7 DDK9'
	expect_only rtty
}

test_faint_rtty() {
	hear rtty/contest_faint.flac
	expect_equal "$(text_at rtty 521)" \
		"$(fxb decode rtty "$RECORDINGS/rtty/contest_faint.flac" | one_line)"
	expect_text rtty 521 '5K3W 5K3W'
	expect_only rtty
}

test_navtex() {
	hear sitorb/navtex_mondolfo.wav
	expect_equal "$(text_at navtex 1003)" \
		"$(fxb decode navtex "$RECORDINGS/sitorb/navtex_mondolfo.wav" | one_line)"
	expect_text navtex 1003 'MONDOLFO RADIO'
	expect_only navtex
}

# expect_morse FILE HZ PATTERN: spaces do not count, as these hands run words together.
expect_morse() {
	text_at cw "$2" | tr -d ' ' >auto.txt
	expect_match auto.txt "${3// /}"
	fxb decode cw --center "$2" "$RECORDINGS/$1" | tr -d ' \n' >named.txt
	expect_match named.txt "${3// /}"
	expect_only cw
}

test_morse() {
	local file hz text

	while read -r file hz text; do
		hear "morse/$file"
		expect_morse "morse/$file" "$hz" "$text"
	done <<-END
		20m_114857.flac 928 CQ CQ CQ DE LA5FJA LA5FJA PSE K
		20m_115246.flac 506 CQ CQ CQ DE DL9LM DL9LM DL9LM K
		20m_115547.flac 1239 CQ DE DG4OI DG4OI PSE K
		20m_115808.flac 2177 DG4OI PSE K
	END
}

test_a_hand_is_spaced_by_its_own_gaps() {
	need_recordings
	fxb decode cw "$RECORDINGS/morse/20m_115547.flac" >roomy.txt
	expect_match roomy.txt 'DE DG4OI DG4OI PSE K$'
	fxb decode cw "$RECORDINGS/morse/20m_114857.flac" >close.txt
	expect_match close.txt ' DE LA5FJA CQ'
}

test_both_stations_of_a_morse_contest() {
	hear morse/hamfist_cw.flac
	expect_morse morse/hamfist_cw.flac 1663 '(CQ TEST DM7X DM7X){3}'
	expect_morse morse/hamfist_cw.flac 656 'CQ TEST OK1VK'
}

test_five_psk31_stations() {
	local hz

	hear psk31/five_stations.flac
	for hz in 492 1390 1562 1994 2406; do
		expect_text psk31 $hz '[[:alnum:]]{2}'
	done
	expect_text psk31 1994 'CQ CQ CQ CQ de K'
	expect_text psk31 1562 'N3EN tnx de 8P9JR'
	expect_only psk31
}

expect_same_pictures() {
	local file

	need_recordings
	for file in "$RECORDINGS/$1"/*; do
		rm -f ./*.png
		hear "${file#"$RECORDINGS/"}" -o auto.png
		fxb decode "$1" "$file" -o named.png
		expect_equal "$(echo ./*.png)" './auto.png ./named.png'
		expect_like auto.png named.png 99.9
		expect_only "$1"
	done
}

test_charts() {
	expect_same_pictures wefax
}

test_apt() {
	expect_same_pictures apt
}

test_modes_that_we_lack_give_nothing() {
	local file

	need_recordings
	for file in "$RECORDINGS"/{fldigi/*,sstv/{pd50,martin2,robot36}.flac,dstar/*}; do
		hear "${file#"$RECORDINGS/"}" -o auto.png
		expect_equal "$file: $(head -c 300 heard.json)" "$file: "
	done
}

run_tests "$@"
