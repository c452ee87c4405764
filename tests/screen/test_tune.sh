#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

# tune_on NAME FILE [OPTION...]: the display holds still once the recording has ended.
tune_on() {
	screen_start "$1" fxb tune --card "file:$2" --speed 50 "${@:3}"
	screen_wait "$1" ENDED
}

# tune_on_pipe NAME FILE: the pipe stays open, so no silence follows and the display freezes.
tune_on_pipe() {
	mkfifo "$1.fifo"
	screen_start "$1" fxb tune --card "file:$1.fifo" --rate 12000
	exec 3>"$1.fifo"
	sox "$2" -t s16 - >&3
}

# expect_reading NAME HZ TOLERANCE
expect_reading() {
	local hz

	hz=$(sed -n '2s/.* \([-+][0-9]*\) Hz.*/\1/p' "$1.screen")
	if [ -z "$hz" ] || ((hz < $2 - $3 || hz > $2 + $3)); then
		fail "expected $2 Hz: $(<"$1.screen")"
	fi
}

# keyed MODE FILE [OPTION...]: four seconds from the middle of a transmission.
keyed() {
	seq -f 'THE QUICK BROWN FOX %g' 4 | fxb encode "$1" "${@:3}" -o whole.wav
	sox whole.wav "$2" trim 3 4
}

sine() {
	sox -R -n -r 12000 -b 16 "$1" synth 3 sine "$2" gain "$3" 2>/dev/null
}

test_the_bar_gives_the_error_and_the_way_to_turn() {
	keyed rtty high.wav --center 2270
	tune_on a high.wav
	expect_reading a 60 4
	expect_match a.screen '─┼█+─+ .* tune down \(LSB\)'
	screen_keys a u
	screen_wait a 'tune up \(USB\)'
	screen_keys a Up Up Up Up Up Up
	screen_wait a 'in tune'
	screen_keys a q
	screen_wait_exit a 0
}

test_a_bare_carrier_is_only_centred_and_a_click_moves_the_tones() {
	sine mark.wav 2125 -20
	tune_on a mark.wav
	expect_match a.screen '0 Hz centred'
	screen_type a $'\e[<0;46;16M'
	screen_wait a 'centre 998 Hz'
}

test_each_preset_measures_its_kind_of_signal() {
	keyed amtor-fec amtor.wav --center 2130
	tune_on amtor amtor.wav --preset amtor
	expect_reading amtor -80 8

	printf 'N0CALL>APRS:%s\n' "$(seq -s ' ' 1000 7 2500)" >frame.txt
	fxb encode afsk1200 -o whole.wav frame.txt
	sox whole.wav packet.wav trim 1 3
	tune_on packet packet.wav --preset packet --center 1600
	expect_reading packet 100 20

	fxb encode afsk300 -o whole.wav frame.txt
	sox whole.wav hf.wav trim 2 3
	tune_on hf hf.wav --preset packet-hf --center 1650
	expect_reading hf 50 20

	sine sync.wav 1240 -10
	tune_on sstv sync.wav --preset sstv
	expect_reading sstv 40 2
}

# Their white is at 2268 Hz, and there is little black.
test_a_mostly_white_chart_is_measured() {
	need_recordings
	sox "$RECORDINGS/wefax/northwood_4610_0748.wav" chart.wav trim -8 2>/dev/null
	tune_on a chart.wav --preset fax
	expect_reading a -32 12
}

test_the_weather_recording_is_measured() {
	need_recordings
	sox "$RECORDINGS/rtty/dwd_ddk_50_450.wav" weather.wav trim 5 5 2>/dev/null
	tune_on a weather.wav --preset weather --center 2000
	expect_reading a -24 6
	tune_on far weather.wav --preset weather
	expect_reading far 476 6
	expect_match far.screen '^ Mark .* (■)+(·)+ -2[0-9] dB'
}

test_levels_scope_and_waterfall_show_a_mark_tone() {
	sine mark.wav 2125 -20
	SCREEN_TERM=vt100 tune_on_pipe a mark.wav
	screen_wait a 'Input peak +#+\.+ -20 dB *$'
	screen_wait a ':@[^|]*$'
	screen_wait a 'Mark +2125 Hz #+\.+ -20 dB'
	expect_match a.screen 'Space 2295 Hz \.+ '
	expect_no_match a.screen CLIPPING

	# The ellipse lies flat, and the waterfall is hot under the M.
	expect_equal "$(sed -n '7,11p;18,22p' a.screen | cut -c 1-32 | tr -d ' \n')" ''
	sed -n 14,15p a.screen | cut -c 1-2,31-32 >ends.txt
	expect_match ends.txt "^ ?[.:'].*[.:'] ?$"
	expect_equal "$(awk '/-M-*S-/ { at = index($0, "M"); getline; print substr($0, at, 1) }' a.screen)" @
}

test_clipping_and_silence_are_pointed_out() {
	sine loud.wav 2125 6
	tune_on loud loud.wav
	expect_match loud.screen 'CLIPPING: turn it down'
	sox -R -n -r 12000 -b 16 hiss.wav synth 3 whitenoise gain -50
	tune_on_pipe hiss hiss.wav
	screen_wait hiss '-(4[5-9]|5[0-9]) dB +quiet: turn it up'
	expect_match hiss.screen 'no signal'
}

test_the_calibration_tone_times_out() {
	local sim

	start_sim 1 --speed 4 --snr 100 --record sent.wav
	sim=$!
	screen_start a fxb tune --card unix:air/card0 --tone-time 3
	screen_wait a 'PTT off'
	screen_keys a - s
	wait_for sim.log 'PTT off'
	screen_wait a 'TX level 45%'
	screen_quit a
	kill $sim
	wait $sim
	sox sent.wav tone.wav silence 1 1 1% reverse silence 1 1 1% reverse
	expect_equal "$(printf '%.1f' "$(soxi -D tone.wav)")" 3.0
	tune_on b tone.wav --mark 2295 --shift 0
	expect_reading b 0 1
}

test_escape_ends_the_tone() {
	start_sim 1
	screen_start a fxb tune --card unix:air/card0 --tone-time 120
	screen_wait a 'PTT off'
	screen_keys a a
	screen_wait a 'TONE for'
	wait_for sim.log 'PTT on'
	screen_keys a Escape
	wait_for sim.log 'PTT off'
	screen_wait_gone a TONE
}

test_it_fits_any_size() {
	local size

	keyed rtty rtty.wav
	SCREEN_TERM=linux tune_on a rtty.wav
	for size in '30 8' '200 60' '45 14' '80 24'; do
		screen_resize a 9 2
		screen_wait a 'Too small'
		# shellcheck disable=SC2086 # two numbers
		screen_resize a $size
		screen_wait a ' [-+][0-5] Hz'
	done
	screen_keys a '?'
	screen_wait a 'the mark tone'
}

test_the_tones_and_the_sideband_are_remembered() {
	truncate -s 60M silence.raw
	screen_start a fxb tune --card file:silence.raw --rate 8000 --preset weather-lf
	screen_wait a 'weather-lf  centre 1500 Hz  shift 85 Hz  USB'
	screen_keys a Up u
	screen_wait a '1510 Hz .* LSB'
	screen_quit a
	screen_start b fxb tune --card file:silence.raw --rate 8000
	screen_wait b 'weather-lf  centre 1510 Hz  shift 85 Hz  LSB'
	screen_start c fxb tune --card file:silence.raw --rate 8000 --carrier 1000
	screen_wait c 'rtty  centre 1000 Hz  shift 170 Hz  LSB'
}

run_tests "$@"
