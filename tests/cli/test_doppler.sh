#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

PASS=$ROOT/docs/examples/pass.csv

test_three_passes_give_the_orbit_of_oscar_19() {
	fxb doppler --frequency 437.127 --tca '1991-08-22 15:15:36' --tca 1991-08-22T16:55:42Z \
		--tca '23.08.1991 16:26:48' >out
	expect_match out '^period +100.793 min, over 14 orbits'
	expect_match out '^altitude +803.9 km'
	expect_match out '^largest shift +9.65 kHz'
}

test_a_table_gives_the_tca_and_both_plots() {
	fxb doppler "$PASS" --plot pass.svg >out
	expect_match out '^TCA +1991-08-22 15:15:3[56]\.'
	expect_match out '^ +\+[0-9]+ Hz .*o\.+o'
	expect_equal "$(grep -c '<circle' pass.svg)" 14
}

test_a_spreadsheets_copy_reads_the_same() {
	{
		printf 'OSCAR 19, pass 1;\r\nZeit;Frequenz in MHz\r\n'
		sed -nE 's/1991-08-22 (.*),437(.*)/22.08.1991 \1;437,\2\r/p' "$PASS"
	} | iconv -t UTF-16 >german.csv
	expect_equal "$(fxb doppler --json - <german.csv)" "$(fxb doppler --json "$PASS")"
}

test_a_table_counts_as_one_of_the_passes() {
	fxb doppler --json "$PASS" --tca 1991-08-22T16:55:42 --tca 1991-08-23T16:26:48 >out
	expect_equal "$(jq -c '[.orbits, (.shift_hz / 10 | round), .tca[:18]]' out)" '[14,965,"1991-08-22T15:15:3"]'
}

test_a_recording_gives_the_tca() {
	awk 'BEGIN {
		print "; Sample Rate 8000"
		for (i = 0; i < 8000 * 50; i++) {
			t = i / 8000 - 28
			print i / 8000, 0.3 * sin(6.283185307 * (1600 * t - 1000 * sqrt(t * t + 150)))
		}
	}' | sox -t dat - -b 16 pass.flac
	fxb doppler pass.flac --start '2001-02-03 23:59:50' >out
	expect_match out '^TCA +2001-02-04 00:00:(17.9|18.[01]) UTC'
	expect_match out '^frequency +1(599|600|601) Hz'
}

test_what_cannot_be_used_is_explained() {
	sox -R -n -r 8000 noise.wav synth 20 whitenoise vol 0.3
	head -n 6 "$PASS" >early.csv
	sed '5s/437/4E7x/' "$PASS" >typo.csv
	expect_error 1 'no moving tone' fxb doppler noise.wav
	expect_error 1 'both sides' fxb doppler early.csv
	expect_error 1 'typo.csv, line 5' fxb doppler typo.csv
	expect_error 1 'two passes' fxb doppler --tca 15:15:36
	expect_error 2 'not a time' fxb doppler --tca teatime
	expect_error 2 'give a recording' fxb doppler
}

run_tests "$@"
