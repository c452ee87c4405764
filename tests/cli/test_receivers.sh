#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Soft cards on IQ, on UDP and on an SDR. The ports are those of a network namespace.
# shellcheck source=tests/lib/iq.sh
. "$(dirname "$0")/../lib/iq.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

export SOAPY_SDR_PLUGIN_PATH=$FXB_BUILD/tests/mocks/soapy
MOCK=sdr:driver=mock,air=air.cf32,log=mock.log

listening() {
	ss -Hlun | grep -q ':7355 '
}

# send ADDRESS [SIZE]: standard input in datagrams of Gqrx's size, at a pace that the socket holds.
send() {
	local piece

	split -b 60000 - piece.
	for piece in piece.*; do
		socat -u -b "${2:-1472}" "OPEN:$piece" "UDP-SENDTO:$1:7355"
		wait_until drained
	done
	rm piece.*
}

drained() {
	ss -Hlun | awk '$2 { exit 1 }'
}

as_gqrx() {
	sox -R "$1" -t s16 -r 48000 -
}

# on_air OFFSET: two frames that far above 144.8 MHz.
on_air() {
	packets afsk1200
	make_iq afsk1200.wav 250000 3000 "$1" 30 >air.cf32
}

test_a_card_on_iq_follows_its_packet_mode() {
	local case mode deviation sent offset

	for case in afsk1200:3000:20000:20000 g3ruh9600:3000:-9000:-9000 afsk300:0:5000:6700 bpsk1200:0:-1600:0; do
		IFS=: read -r mode deviation sent offset <<<"$case"
		packets "$mode"
		make_iq "$mode.wav" 96000 "$deviation" "$sent" 30 | to_wav 96000 iq.wav
		fxb tnc --monitor --mode "$mode" --card - --iq --offset "$offset" <iq.wav >"$mode.txt"
		expect_match "$mode.txt" 'N0CALL>TEST:first'
		expect_match "$mode.txt" 'WIDE1-1:second'
	done
}

test_a_card_levels_faint_ssb() {
	echo "$TEXT" | fxb encode psk31 --center 1000 -o sent.wav
	make_iq sent.wav 8000 0 -3000 20 | sox -t f32 -c 2 -r 8000 - faint.f32 vol 1e-5
	fxb decode psk31 --card file:faint.f32 --speed 100 --format cf32 --rate 8000 --offset -2000 >heard.txt
	expect_match heard.txt "$TEXT"
}

# On the air an amateur's mark is the higher frequency, as a transmitter in LSB makes it.
test_the_terminal_copies_rtty_as_it_is_on_the_air() {
	echo "$TEXT" | fxb encode rtty -o sent.wav
	make_iq sent.wav 12000 0 1000 20 | sox -t f32 -c 2 -r 12000 - -b 16 iq.wav remix 1 2v-1
	fxb rtty --plain --card file:iq.wav --speed 100 --iq --offset -3210 >heard.txt
	expect_equal "$(<heard.txt)" "$TEXT"
	fxb rtty --plain --card file:iq.wav --speed 100 >heard.txt 2>hint.txt
	expect_match hint.txt 'looks like IQ'
}

test_gqrx_on_either_loopback_and_no_other_address() {
	packets afsk1200
	start_tnc tnc --card udp:7355
	expect_equal "$(ss -Hlun | awk '{ print $4 }' | sort | xargs)" '127.0.0.1:7355 [::1]:7355'
	as_gqrx afsk1200.wav | send 127.0.0.1
	wait_for tnc.txt second

	echo 'N0CALL>TEST:third' | fxb encode afsk1200 -o third.wav
	as_gqrx third.wav | send '[::1]' 777
	wait_for tnc.txt third
	expect_error 1 'stop the program that has that port' fxb decode rtty udp:7355
}

test_a_udp_silence_is_a_gap() {
	packets afsk1200
	make_iq afsk1200.wav 48000 3000 0 30 | to_raw cu8 >iq.cu8
	spawn fxb decode afsk1200 udp:127.0.0.1:7355 --format cu8 --json >frames.json 2>said.txt
	wait_until listening
	send 127.0.0.1 <iq.cu8
	wait_for frames.json second
	sleep 2
	send 127.0.0.1 <iq.cu8
	wait_for said.txt 'left a gap of'
	wait_until jq -se 'length == 4 and .[2].time - .[1].time > 1.5' frames.json
}

test_a_gap_in_text_is_marked() {
	local source

	echo 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' | fxb encode rtty --rate 8000 -o sent.wav
	sox sent.wav -t s16 first.raw trim 0 4
	sox sent.wav -t s16 second.raw trim 5 pad 0 2
	for source in udp:7355 --card=udp:7355; do
		spawn fxb decode rtty $source --rate 8000 --center 2210 --baud 45.45 >heard.txt 2>said.txt
		wait_until listening
		send 127.0.0.1 <first.raw
		wait_for heard.txt QUICK
		sleep 1.5
		send 127.0.0.1 <second.raw
		wait_for heard.txt DOG
		expect_match heard.txt '^THE QUICK [^*]*\*[^*]*LAZY DOG'
		kill $!
		wait $! || true
	done
}

test_a_receiver_sends_nothing_and_says_so() {
	start_tnc tnc --card udp:7355
	expect_match tnc.log 'udp:7355 only receives'
	kiss_frame hello >/dev/tcp/127.0.0.1/8001
	wait_for tnc.log 'a frame was not sent'
	expect_no_match tnc.txt hello

	echo CQ | fxb rtty --plain --card udp:7356 2>said.txt && fail "the text was called sent"
	expect_match said.txt 'only receives'
}

test_an_sdr_is_tuned_aside_from_its_spike() {
	on_air 25000
	start_tnc tnc --card "$MOCK" --frequency 144.825
	wait_for tnc.txt second
	expect_equal "$(xargs <mock.log)" 'tuned 144880000 automatic'
	expect_no_match tnc.log chatter
}

test_an_sdr_that_fails_ends_with_a_message() {
	local status=0

	on_air 25000
	fxb decode afsk1200 "$MOCK,end=error" --frequency 144800000 --offset 25000 --gain 20 >frames.txt 2>said.txt || status=$?
	expect_equal "$status $(<frames.txt)" "1 $FRAMES"
	expect_match said.txt 'is gone'
	expect_equal "$(xargs <mock.log)" 'tuned 144800000 manual gain 20 closed'
}

test_an_overflow_is_a_gap() {
	packets afsk1200
	sox afsk1200.wav late.wav pad 1 0
	make_iq late.wav 250000 3000 0 30 >air.cf32
	fxb decode afsk1200 late.wav --json | jq '.time * 50 | round' >times.txt
	fxb decode afsk1200 "$MOCK,end=error,overflow=50000,stamps=1" --json >frames.json 2>said.txt || true
	expect_match said.txt 'left a gap of 0.50 s'
	expect_equal "$(jq '.time * 50 | round' frames.json)" "$(<times.txt)"

	fxb decode afsk1200 "$MOCK,end=error,overflow=50000" >frames.txt 2>said.txt || true
	expect_match said.txt 'left a gap'
	spawn fxb decode rtty --card "$MOCK,overflow=50000,stamps=1" 2>card.txt
	wait_for card.txt '0.5 s of audio were lost'
}

# The search for an SSB signal is still holding this frame back when the trouble comes.
test_an_overflow_or_a_failure_spares_what_came_before() {
	local trouble

	echo 'N0CALL>TEST:held' | fxb encode bpsk1200 -o sent.wav
	sox sent.wav early.wav pad 0.5 1.5
	make_iq early.wav 250000 0 -1600 30 >air.cf32
	fxb decode bpsk1200 early.wav --json | jq '.time * 50 | round' >times.txt
	expect_match times.txt '^[0-9]+$'
	for trouble in end=error end=error,overflow=450000,stamps=1; do
		fxb decode bpsk1200 "$MOCK,$trouble" --json >frames.json 2>said.txt || true
		expect_equal "$trouble $(jq '.time * 50 | round' frames.json)" "$trouble $(<times.txt)"
	done
}

test_iq_sends_only_to_a_file() {
	on_air 0
	head -c 20000000 /dev/zero >>air.cf32
	set -- fxb rtty --plain --card file:air.cf32 --iq --rate 250000 --speed 100
	echo CQ | "$@" 2>said.txt && fail "the text was called sent"
	expect_match said.txt 'only receives'
	echo CQ | "$@" --tx-file sent.wav
	expect_equal "$(fxb decode rtty sent.wav --center 2210)" CQ
}

test_a_receiver_needs_no_colon() {
	spawn fxb decode rtty --card udp
	wait_until listening
}

test_an_unplugged_sdr_is_awaited() {
	on_air 0
	touch plug
	start_tnc tnc --card "$MOCK,plug=plug" --frequency 144.8
	wait_for tnc.txt second
	rm plug
	wait_for tnc.log 'is gone; waiting'
	wait_for mock.log closed
	touch plug
	wait_for tnc.log 'is back'
	wait_until awk '/second/ { n++ } END { exit n != 2 }' tnc.txt
}

test_mistakes() {
	expect_error 2 'names no port' fxb tnc --card udp:70000
	expect_error 2 'in numbers' fxb tnc --card udp:radio:7355
	expect_error 1 'cannot open sdr:driver=none.*SoapySDRUtil' fxb tnc --card sdr:driver=none
	expect_error 1 'cannot reach 7.04 MHz' fxb tnc --card "$MOCK" --frequency 7.04
	expect_error 1 'refuses that --rate: no such rate' fxb tnc --card "$MOCK" --rate 2400000
	expect_error 2 'from 0 to 49.6 dB' fxb tnc --card "$MOCK" --gain 60
	expect_error 2 'for a file or pipe' fxb tnc --card udp:7355 --tx-file sent.wav
	expect_error 2 'options for IQ' fxb tnc --card alsa:null --iq
}

run_isolated "$@"
