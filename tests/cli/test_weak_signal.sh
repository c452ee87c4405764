#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# BPSK packet, Morse and PSK31 through the commands.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

FRAME='N0CALL>PACSAT:by way of orbit'
TEXT='CQ DE N0CALL K'
MODES=(cw ccw psk31)

test_bpsk_needs_no_options_to_receive() {
	local options

	for options in '' '--scramble --center 1200' '--center 2100' --manchester; do
		# shellcheck disable=SC2086 # several words
		fxb encode bpsk1200 $options -o sent.wav <<<"$FRAME"
		expect_equal "$(fxb decode bpsk1200 sent.wav)" "$FRAME"
	done
}

test_the_tnc_carries_bpsk() {
	start_sim 2 --snr 10 --speed 4
	start_sim_tnc 0 --mode bpsk1200 --scramble on --pty up
	start_sim_tnc 1 --mode bpsk1200 --carrier 1900 --pty down
	kiss_frame scrambled >up
	wait_for tnc1.txt '^A>B:scrambled$'
	kiss_frame plain >down
	wait_for tnc0.txt '^A>B:plain$'
	fxb config --card unix:air/card1 >settings.txt
	expect_match settings.txt '^mode = bpsk1200$'
}

test_text_is_found_at_any_tone_rate_and_level() {
	local mode

	for mode in "${MODES[@]}"; do
		fxb encode "$mode" --center 2750 -o sent.wav <<<"$TEXT"
		sox -R sent.wav -r 7119 -b 8 -c 2 odd.wav vol 0.1 dcshift 0.2
		expect_equal "$(fxb decode "$mode" odd.wav 2>found.txt)" "$TEXT"
		expect_match found.txt 'signal at 27(49|50|51) Hz'

		fxb encode "$mode" --center 300 -o sent.wav <<<"$TEXT"
		sox -V1 -R sent.wav clipped.wav vol 20
		expect_equal "$(fxb decode "$mode" clipped.wav)" "$TEXT"
		sox -R sent.wav lossy.mp3
		expect_equal "$(fxb decode "$mode" lossy.mp3)" "$TEXT"
	done
}

test_center_picks_the_weaker_of_two_signals() {
	local mode

	for mode in "${MODES[@]}"; do
		fxb encode "$mode" --center 1000 -o loud.wav <<<"$TEXT"
		fxb encode "$mode" --center 1200 -o soft.wav <<<'DE W1AW'
		sox -R -m -v 0.8 loud.wav -v 0.08 soft.wav both.wav
		expect_equal "$(fxb decode "$mode" both.wav)" "$TEXT"
		expect_equal "$(fxb decode "$mode" --center 1210 both.wav)" 'DE W1AW'
	done
}

test_morse_keeps_to_one_station_of_a_contest() {
	need_recordings
	fxb decode cw "$RECORDINGS/morse/hamfist_cw.flac" >heard.txt
	expect_match heard.txt '^(CQ TEST .*DM7X ?){5}$'
	expect_equal "$(wc -l <heard.txt)" 2
	fxb decode auto "$RECORDINGS/morse/hamfist_cw.flac" >all.txt
	expect_match all.txt ' 166[0-9] Hz cw .*CQ TEST DM7X DM7X'
	expect_match all.txt ' 65[0-9] Hz cw .*TEST OK1VK'
}

test_morse_that_steps_is_read_once_and_on_one_line() {
	fxb encode cw --center 700 -o 1.wav <<<'CQ DE N0CALL'
	fxb encode cw --center 940 -o 2.wav <<<'BEACON'
	fxb encode cw --center 790 -o 3.wav <<<'TEMP 21'
	fxb encode cw --center 960 -o 4.wav <<<'BATT 78 SOLAR 45'
	sox 1.wav 2.wav 3.wav 4.wav sent.wav
	expect_equal "$(fxb decode cw sent.wav)" 'CQ DE N0CALL BEACON TEMP 21 BATT 78 SOLAR 45'
	fxb decode auto sent.wav >all.txt
	expect_match all.txt ' cw +CQ DE N0CALL BEACON TEMP 21 BATT 78 SOLAR 45$'
	expect_equal "$(wc -l <all.txt)" 1
}

test_morse_off_the_air() {
	local mode

	need_recordings
	for mode in auto cw; do
		fxb decode "$mode" "$RECORDINGS/morse/20m_115808.flac" >heard.txt
		expect_match heard.txt 'DG4OI PSE K$'
		fxb decode "$mode" "$RECORDINGS/morse/20m_115547.flac" >heard.txt
		expect_match heard.txt 'CQ CQ CQ CQ ?DE DG ?4OI DG4OI PSE K$'
	done
	# The second recording ends with a line of noise at 2973 Hz.
	expect_equal "$(wc -l <heard.txt)" 2
}

test_a_recording_cut_close_loses_no_letter() {
	fxb encode cw -o sent.wav <<<'SOS TEST'
	sox sent.wav cut.wav silence 1 1s 1% reverse silence 1 1s 1% reverse
	expect_equal "$(fxb decode cw cut.wav)" 'SOS TEST'
}

test_text_appears_when_a_pipe_pauses() {
	local mode

	for mode in "${MODES[@]}"; do
		fxb encode "$mode" -o sent.wav <<<"$TEXT"
		mkfifo "$mode.pipe"
		exec 3<>"$mode.pipe"
		spawn fxb decode "$mode" --rate 8000 - <"$mode.pipe" >"$mode.txt" 3>&-
		sox sent.wav -t raw -r 8000 -b 16 -e signed - | dd obs=777 status=none >&3
		wait_for "$mode.txt" "^$TEXT$"
		exec 3>&-
		wait $!
		expect_equal "$(<"$mode.txt")" "$TEXT"
	done
}

test_letters_that_morse_lacks_are_spelt_out() {
	printf '\xef\xbb\xbfGr\xc3\xbc\xc3\x9fe\r\n73 <sk>\r\n' | fxb encode cw -o sent.wav 2>warning.txt
	expect_match warning.txt 'cannot send 2 of'
	fxb decode cw sent.wav >heard.txt
	expect_match heard.txt '^GRUE?SSE 73 <SK>$'
}

# Ten times the audio must not take more memory.
test_noise_prints_nothing_in_constant_memory() {
	local mode seconds peak=()

	for mode in "${MODES[@]}"; do
		for seconds in 30 300; do
			sox -R -n -r 12000 -b 16 noise.wav synth "$seconds" pinknoise vol 0.3
			expect_equal "$(command time -o peak.txt -f %M fxb decode "$mode" noise.wav)" ''
			peak[seconds]=$(<peak.txt)
		done
		((peak[300] < peak[30] + 3000)) || fail "$mode grew from ${peak[30]} to ${peak[300]} kB"
	done
}

run_tests "$@"
