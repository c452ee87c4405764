#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# IQ from files and pipes.
# shellcheck source=tests/lib/iq.sh
. "$(dirname "$0")/../lib/iq.sh"

test_formats_and_rates() {
	local case rate format

	packets afsk1200
	for case in 16000:cs16 250000:cf32 1000003:cs16 2400000:cu8 3200000:cu8; do
		rate=${case%:*} format=${case#*:}
		make_iq afsk1200.wav "$rate" 3000 $((-rate / 10)) 30 | to_raw "$format" >raw
		expect_equal "$case $(fxb decode afsk1200 raw --format "$format" --rate "$rate" --offset $((-rate / 10)))" "$case $FRAMES"
	done
	expect_equal "$(dd if=raw bs=7777 status=none | fxb decode afsk1200 - --format cu8 --rate 3200000 --offset -320000)" "$FRAMES"
	mv raw named.cu8
	expect_equal "$(fxb decode afsk1200 named.cu8 --iq --rate 3200000 --offset -320000)" "$FRAMES"
}

# The header of an SDR program, with its sizes in ds64 and a chunk of its own.
rf64() {
	printf 'RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0' && head -c 28 /dev/zero
	head -c 36 "$1" | tail -c 24
	printf 'auxi\x44\0\0\0' && head -c 68 /dev/zero
	printf 'data\xff\xff\xff\xff' && tail -c +45 "$1"
}

test_stereo_files() {
	local file

	packets g3ruh9600
	make_iq g3ruh9600.wav 96000 3000 20000 35 | to_wav 96000 iq.wav
	sox iq.wav iq.flac
	sox iq.wav -b 8 8.wav
	rf64 iq.wav >rf64.wav
	for file in iq.wav iq.flac 8.wav rf64.wav; do
		expect_equal "$file $(fxb decode g3ruh9600 $file --iq --offset 20000)" "$file $FRAMES"
	done
	# shellcheck disable=SC2002 # it must be a pipe
	cat rf64.wav | fxb decode g3ruh9600 - 2>hint.txt
	expect_match hint.txt 'looks like IQ'
}

test_fm_off_frequency_on_a_spike() {
	local mode offset

	for mode in afsk1200 g3ruh9600; do
		packets $mode
		for offset in -5000 0 3000; do
			make_iq $mode.wav 48000 3000 $offset 25 $((offset ? 3 : 0)) | to_wav 48000 iq.wav
			expect_equal "$mode $offset $(fxb decode $mode iq.wav --iq)" "$mode $offset $FRAMES"
		done
	done
}

test_text_anywhere_in_a_narrow_recording() {
	local mode case rate middle

	for mode in rtty amtor-fec psk31 cw; do
		echo "$TEXT" | fxb encode $mode --center 1500 -o sent.wav
		for case in 1000:-250 1000:0 3000:-1250 3000:1200 12000:-4700; do
			rate=${case%:*} middle=${case#*:}
			make_iq sent.wav "$rate" 0 $((middle - 1500)) 15 | to_wav "$rate" iq.wav
			fxb decode $mode iq.wav --iq >"$mode-$case.txt"
			expect_match "$mode-$case.txt" "$TEXT"
		done
	done
}

test_packets_anywhere_in_a_narrow_recording() {
	local case mode rate dial

	for case in afsk300:1000:-1900 afsk300:3000:-2900 bpsk1200:3000:-2200 bpsk1200:12000:2000; do
		IFS=: read -r mode rate dial <<<"$case"
		packets "$mode"
		make_iq "$mode.wav" "$rate" 0 "$dial" 20 | to_wav "$rate" iq.wav
		expect_equal "$case $(fxb decode "$mode" iq.wav --iq)" "$case $FRAMES"
	done
}

test_what_the_offset_means_in_ssb() {
	echo "$TEXT" | fxb encode rtty --center 1000 -o sent.wav
	make_iq sent.wav 96000 0 -30000 20 | to_wav 96000 iq.wav
	heard() {
		fxb decode rtty --iq --json "$@" | jq -r --arg text "$TEXT" 'select(.text | contains($text)) | .center_hz / 50 | round * 50'
	}
	expect_equal "$(heard iq.wav --offset -29000)" 1650
	expect_equal "$(heard iq.wav --offset -30000 --demod usb)" 1000
	expect_equal "$(heard iq.wav --offset -30000 --center 1000)" 1000
	expect_equal "$(heard iq.wav --offset -27000 --demod lsb)" 2000

	fxb decode rtty iq.wav --iq --offset 10000 >text 2>advice.txt
	expect_match advice.txt 'try --offset -(289|290)[0-9]0$'
}

test_a_spike_under_psk31() {
	echo "$TEXT" | fxb encode psk31 --center 1000 -o sent.wav
	make_iq sent.wav 2000 0 -995 15 5 | to_wav 2000 iq.wav
	fxb decode psk31 iq.wav --iq >text
	expect_match text "$TEXT"
}

test_a_pause_holds_nothing_back() {
	packets bpsk1200
	make_iq bpsk1200.wav 12000 0 2000 25 >raw
	mkfifo pipe
	spawn fxb decode bpsk1200 pipe --format cf32 --rate 12000 >frames.txt
	exec 3>pipe
	cat raw >&3
	wait_for frames.txt second
}

# Samples trickle on, so that no pause lets go of what the search is holding back.
test_an_interrupt_loses_nothing() {
	local status=0 decoder

	echo 'N0CALL>TEST:held' | fxb encode bpsk1200 -o sent.wav
	make_iq sent.wav 12000 0 2000 25 >raw
	mkfifo pipe
	spawn env --default-signal=INT fxb decode bpsk1200 pipe --format cf32 --rate 12000 >frames.txt
	decoder=$!
	exec 3>pipe
	head -c 80000 /dev/zero | cat raw - >&3 # more than the pipe holds
	spawn bash -c 'while head -c 80 /dev/zero; do sleep 0.02; done' >&3
	kill -INT $decoder
	wait $decoder || status=$?
	expect_equal "$status $(<frames.txt)" '130 N0CALL>TEST:held'
}

# Blank paper is a bare carrier, which the search takes for the middle of the signal.
test_a_chart_joined_late_has_white_paper() {
	local dial

	convert -size 1810x70 xc:white -fill black -draw 'rectangle 0,0 3,69 rectangle 500,40 900,50' sent.png
	fxb encode wefax sent.png -o sent.wav --rate 8000
	sox sent.wav late.wav trim 36 33
	for dial in -2300 -2200 1000; do
		make_iq late.wav 12000 0 $dial 15 | fxb decode wefax - --format cf32 --rate 12000 -o got.png --force 2>said.txt
		expect_equal "$dial $(convert got.png -format '%[fx:mean > 0.93 && mean < 0.98]' info:)" "$dial 1"
		expect_match said.txt 'greys unsure'
	done
}

test_numbers_that_are_none() {
	packets afsk1200
	{
		printf '\0\0\xc0\x7f\0\0\x80\x7f\xff\xff\x7f\x7f\0\0\x80\xff'
		make_iq afsk1200.wav 48000 3000 1000 30
	} >raw
	expect_equal "$(fxb decode afsk1200 raw --format cf32 --rate 48000)" "$FRAMES"
}

test_hints() {
	local file

	packets afsk1200
	make_iq afsk1200.wav 48000 3000 0 20 | to_wav 48000 fm.wav
	make_iq afsk1200.wav 8000 0 -3000 | to_wav 8000 ssb.wav
	for file in fm.wav ssb.wav; do
		fxb decode afsk1200 $file >frames 2>hint.txt
		expect_match hint.txt "$file looks like IQ.*--iq"
	done
	sox afsk1200.wav both.wav remix 1 1
	sox afsk1200.wav one.wav remix 1 0
	for file in both.wav one.wav; do
		expect_equal "$(fxb decode afsk1200 $file 2>&1)" "$FRAMES"
	done

	sox -R -n -r 48000 -b 16 hiss.wav synth 3 whitenoise vol 0.3 sinc 300-3000
	sox -V1 -M hiss.wav <(sox -V1 hiss.wav -t wav - reverse) two_radios.wav
	fxb decode afsk1200 two_radios.wav 2>hint.txt
	expect_no_match hint.txt IQ

	make_iq afsk1200.wav 1024000 3000 0 | tee gqrx_fc.raw | to_wav 1024000 wide.wav
	expect_error 1 'looks like IQ, so give --iq' fxb decode afsk1200 wide.wav
	expect_error 2 'give --format and --rate' fxb decode afsk1200 gqrx_fc.raw
	expect_error 2 'for IQ, add --format' fxb decode afsk1200 gqrx_fc.raw --rate 1024000
}

test_mistakes() {
	packets afsk1200
	make_iq afsk1200.wav 3000 0 -1700 | tee raw | to_wav 3000 iq.wav
	expect_error 1 'has 1 channel, and IQ has two' fxb decode afsk1200 afsk1200.wav --iq
	expect_error 2 'add --iq' fxb decode afsk1200 afsk1200.wav --offset 100
	expect_error 2 'has no header' fxb decode rtty raw --format cf32
	expect_error 2 'reaches 1500 Hz to either side' fxb decode rtty iq.wav --iq --offset 1600
	expect_error 2 'needs both' fxb decode rtty iq.wav --iq --channel left
	expect_error 2 'for an SDR' fxb decode rtty iq.wav --iq --frequency 14.08
	expect_error 1 'too narrow for FM.*--demod usb' fxb decode afsk1200 iq.wav --iq
	expect_equal "$(fxb decode afsk1200 iq.wav --iq --demod usb --offset -1700)" "$FRAMES"
}

test_off_air_packets_put_on_a_carrier() {
	local file mode

	need_recordings
	for file in afsk1200/aprs_n7pdi afsk1200/sat_tanusha3_pm g3ruh9600/sat_tigrisat; do
		mode=${file%/*} file=$RECORDINGS/$file.wav
		fxb decode "$mode" "$file" >audio.txt
		make_iq "$file" 48000 4000 2500 50 | fxb decode "$mode" - --format cf32 --rate 48000 >iq.txt
		expect_match audio.txt '>'
		cmp audio.txt iq.txt || fail "$file gives other frames from IQ"
	done
}

# likeness A B: their correlation in percent, at a small size.
likeness() {
	convert "$1" -resize '200x40!' a.pgm
	convert "$2" -resize '200x40!' b.pgm
	{ compare -metric NCC a.pgm b.pgm null: 2>&1 || true; } | awk '{ print int(100 * $1) }'
}

test_off_air_pictures() {
	local chart=$RECORDINGS/wefax/northwood_4610_0824.wav pass=$RECORDINGS/apt/noaa_weak_15s.wav case rate dial offset

	need_recordings
	fxb decode wefax "$chart" -o audio.png
	for case in 3000:-2700 12000:1000 12000:-3000:-1100 12000:-3000:-3000; do
		IFS=: read -r rate dial offset <<<"$case"
		make_iq "$chart" "$rate" 0 "$dial" 40 | fxb decode wefax - --format cf32 --rate "$rate" ${offset:+--offset "$offset"} -o iq.png --force
		(($(likeness audio.png iq.png) >= 90)) || fail "$case: only $(likeness audio.png iq.png)% alike"
	done

	fxb decode apt "$pass" -o audio.png --force
	make_iq "$pass" 60000 17000 3000 35 | fxb decode apt - --format cf32 --rate 60000 -o iq.png --force
	(($(likeness audio.png iq.png) >= 90)) || fail "APT: only $(likeness audio.png iq.png)% alike"
}

run_tests "$@"
