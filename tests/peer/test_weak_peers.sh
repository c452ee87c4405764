#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Morse against other programs, and BPSK against real satellites.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

TEXT='VVV THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 0123456789 DE N0CALL/P ?'

# multimon_reads FILE DOT_MS
multimon_reads() {
	sox "$1" -t raw -r 22050 -b 16 -e signed - pad 0 2 |
		multimon-ng -q -c -a MORSE_CW -d "$2" -g "$2" -t raw - | xargs
}

test_multimon_reads_our_morse() {
	local wpm

	for wpm in 12 20 30; do
		fxb encode cw --wpm "$wpm" -o sent.wav <<<"$TEXT"
		expect_equal "$(multimon_reads sent.wav $((1200 / wpm)))" "$TEXT"
	done
}

test_multimon_reads_our_coherent_cw_as_morse() {
	fxb encode ccw -o sent.wav <<<"$TEXT"
	multimon_reads sent.wav 100 >heard.txt
	expect_match heard.txt " ${TEXT% ?} \?$"
}

# Dire Wolf keys without shaping, and restarts its oscillator for each mark.
test_we_read_dire_wolfs_morse() {
	local wpm

	for wpm in 5 13 25 40; do
		printf 'CQ DE N0CALL 599 K' | gen_packets -M "$wpm" -o sent.wav - >gen.log
		expect_equal "$(fxb decode cw sent.wav)" 'CQ DE N0CALL 599 K'
	done
}

# satellite NAME PATTERN FRAMES
satellite() {
	fxb decode bpsk1200 "$RECORDINGS/bpsk1200/sat_$1.wav" >frames.txt
	expect_equal "$(grep -c -- "$2" frames.txt) of $(wc -l <frames.txt)" "$3 of $3"
}

test_satellite_recordings() {
	need_recordings
	satellite itasat1 '^PY0EIA>' 1
	satellite kr01 '>ON01KR' 1
	satellite pwsat2 '^PWSAT2>PWSAT2:' 4
}

run_tests "$@"
