#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The packet modems against Dire Wolf, multimon-ng and off-air recordings.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

declare -A BAUD=([afsk1200]=1200 [afsk300]=300 [g3ruh9600]=9600)
LONG='N0CALL>TEST:The quick brown fox jumps over the lazy dog, and then does so all over again'

write_frames() {
	printf '%s\n' 'N0CALL-7>APRS,WIDE1-1*,WIDE2-1:!4903.50N/07201.75W-' 'N0CALL>TEST:~~~~????' "$LONG" >frames
}

# atest_frames MODE FILE
atest_frames() {
	atest -B "${BAUD[$1]}" "$2" | sed -n 's/.*m\[0[.0-9]*\] //p'
}

# spoil_frame MODE FROM TO: turns 24 bits of the frame to silence, 700 bits into the burst.
spoil_frame() {
	local bit=$((48000 / BAUD[$1]))

	sox -D "$2" -t s16 audio.raw silence 1 1s 1%
	dd if=/dev/zero of=audio.raw bs=2 seek=$((700 * bit)) count=$((24 * bit)) conv=notrunc status=none
	sox -t s16 -r 48000 -c 1 audio.raw "$3" pad 0.1 0.2
}

test_dire_wolf_decodes_every_mode() {
	write_frames
	for mode in "${!BAUD[@]}"; do
		fxb encode "$mode" -o ours.wav frames
		atest_frames "$mode" ours.wav | diff frames -
	done
}

test_multimon_decodes_1200_and_9600() {
	write_frames
	for pair in afsk1200:AFSK1200 g3ruh9600:FSK9600; do
		fxb encode "${pair%:*}" --rate 22050 -o ours.raw frames
		multimon-ng -q -t raw -a "${pair#*:}" ours.raw >heard
		expect_equal "$(grep -c ': fm N0CALL' heard)" 3
		expect_match heard "${LONG#*:}"
	done
}

test_we_decode_dire_wolf_in_every_mode() {
	write_frames
	for mode in "${!BAUD[@]}"; do
		gen_packets -B "${BAUD[$mode]}" -o theirs.wav frames >log
		fxb decode "$mode" theirs.wav | sed 's/<0x0a>$//' | diff frames -
	done
}

test_we_hear_more_of_dire_wolfs_noisy_frames_than_it_does() {
	for mode in "${!BAUD[@]}"; do
		gen_packets -B "${BAUD[$mode]}" -r 48000 -n $((BAUD[$mode] == 9600 ? 200 : 20)) -o noisy.wav >log
		fxb decode "$mode" noisy.wav >heard
		expect_equal "$(sort -u heard | grep -c 'lazy dog!  0[0-9]* of 0[02][02]0$')" "$(wc -l <heard)"
		(($(wc -l <heard) > $(atest_frames "$mode" noisy.wav | wc -l))) || fail "no better in $mode"
	done
}

test_dire_wolf_mends_our_fx25() {
	echo "$LONG" >frames
	for mode in "${!BAUD[@]}"; do
		for check in off 16 32 64; do
			fxb encode "$mode" --fx25 $check --txdelay $((240000 / BAUD[$mode])) -o ours.wav frames
			spoil_frame "$mode" ours.wav spoiled.wav
			expect_equal "$mode $check $(atest_frames "$mode" spoiled.wav)" \
				"$mode $check $([ $check = off ] || echo "$LONG")"
		done
	done
}

test_we_mend_dire_wolfs_fx25() {
	echo -n "$LONG" >frames
	for mode in "${!BAUD[@]}"; do
		gen_packets -B "${BAUD[$mode]}" -r 48000 -o theirs.wav frames >log
		spoil_frame "$mode" theirs.wav spoiled.wav
		expect_equal "$(fxb decode "$mode" spoiled.wav)" ""
		for check in 16 32 64; do
			gen_packets -B "${BAUD[$mode]}" -r 48000 -X $check -o theirs.wav frames >log
			expect_equal "$(fxb decode "$mode" theirs.wav)" "$LONG"
			spoil_frame "$mode" theirs.wav spoiled.wav
			fxb decode "$mode" --json spoiled.wav >heard
			expect_equal "$mode $check $(jq '.fx25 and .corrected > 0' heard)" "$mode $check true"
		done
	done
}

test_afsk300_is_found_anywhere_and_two_at_once() {
	echo -n 'LOW>TEST:one station' >low
	echo -n 'HIGH>TEST:and another, at the same time' >high
	gen_packets -b 300 -m 517 -s 717 -o low.wav low >log
	gen_packets -b 300 -m 2700 -s 2900 -a 5 -o high.wav high >log
	sox -m low.wav high.wav both.wav
	fxb decode afsk300 --json both.wav >heard
	expect_equal "$(jq '(.offset_hz + 1700) / 20 | round * 20' heard | xargs)" "620 2800"
	expect_equal "$(fxb decode afsk300 --center 2880 both.wav)" "$(cat high)"
	expect_equal "$(fxb decode afsk300 --mark 717 --space 517 both.wav)" "$(cat low)"
}

test_repair_is_off_unless_asked_for_and_marked() {
	gen_packets -B 9600 -r 48000 -n 300 -o noisy.wav >log
	fxb decode g3ruh9600 --json noisy.wav >plain
	fxb decode g3ruh9600 --json --repair noisy.wav >repaired
	expect_no_match plain '"repaired":true'
	expect_match repaired '"repaired":true'
	grep -v '"repaired":true' repaired | diff plain -
}

# The floors are what Dire Wolf or multimon-ng gets.
test_recordings_give_their_frames() {
	need_recordings
	while read -r name floor; do
		fxb decode "${name%/*}" "$RECORDINGS/$name.wav" >heard
		(($(wc -l <heard) >= floor)) || fail "$name gave $(wc -l <heard) of $floor frames"
	done <<-EOF
		afsk1200/aprs_italy_bertos 17
		afsk1200/aprs_n7pdi 1
		afsk1200/iss_rs0iss 1
		afsk1200/sat_ao27 3
		afsk1200/sat_swiatowid 2
		afsk1200/sat_tanusha3_pm 1
		g3ruh9600/sat_aalto1 1
		g3ruh9600/sat_irazu 1
		g3ruh9600/sat_koyo 3
		g3ruh9600/sat_ops_sat 1
		g3ruh9600/sat_tigrisat 4
		g3ruh9600/sat_us04 2
	EOF
}

run_tests "$@"
