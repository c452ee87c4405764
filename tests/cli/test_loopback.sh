#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fxb doctor --loopback, on a card with faults planted in its loop.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

# start_card [NAME=VALUE...], with settings that are far from the test's own.
start_card() {
	rm -f card card.log
	spawn loop_card card "$@" >card.log
	CARD=$!
	wait_for card.log '^ready'
	fxb config --card unix:card --mode afsk300 --mark 900 --tx-level 7 --rx-gain 900 --fx25 64 \
		--txdelay 2000 --host-timeout 30000 >/dev/null
	fxb config --card unix:card >before.txt
	expect_match before.txt 'tx-level.* 7$'
}

expect_card_as_it_was() {
	fxb config --card unix:card | diff before.txt -
	fxb status --card unix:card >status.txt
	expect_match status.txt '^ptt: +no'
	kill "$CARD"
	wait "$CARD"
}

# examine STATUS [NAME=VALUE...]
examine() {
	local status=0

	start_card "${@:2}"
	fxb doctor --loopback --card unix:card <<<y >found.txt 2>said.txt || status=$?
	[ "$status" = "$1" ] || fail "status $status with ${*:2}: $(cat found.txt said.txt)"
	expect_match said.txt 'keys PTT.* on unix:card'
	expect_match said.txt 'NO RADIO MAY BE CONNECTED.* CAT'
	expect_card_as_it_was
}

# expect_fault NAME=VALUE FINDING PART: and no other measurement is blamed.
expect_fault() {
	examine 1 "$1"
	expect_equal "$(grep '^FAULT' found.txt | grep -cv '^FAULT frames')" 1
	grep -A 1 -m 1 '^FAULT' found.txt >fault.txt
	expect_match fault.txt "^FAULT $2"
	expect_match fault.txt "-> .*$3"
}

test_a_sound_circuit_passes_with_the_figures_that_it_was_given() {
	examine 0
	expect_no_match found.txt '^(FAULT|note)'
	expect_match found.txt '^ok +noise +-6[345] dB'
	expect_match found.txt '^ok +dropouts +0 in'
	expect_match found.txt '^ok +level +-2\.2 dB'
	expect_match found.txt '^ok +lows +-1\.0 dB at 40 Hz'
	expect_match found.txt '^ok +PTT +the contact closes and opens.* 1\.[678] dB'
	expect_equal "$(sed -n 's/^ok *frames *\(.*\): 3 of 3 .*/\1/p' found.txt | xargs)" \
		'afsk1200 afsk300 g3ruh9600 bpsk1200'
}

test_each_planted_fault_names_its_part() {
	expect_fault gain=0.09 'level +too low: -22\.' JP2
	expect_fault gain=0.0102 'level +too low: -41\.' JP2 # as ngspice has it with JP2 open
	expect_fault gain=8 'level +too high: \+16\.' RV1
	expect_fault low_pass_hz=1500 'highs .* -7\.4 dB at 4000 Hz' C9
	expect_fault low_pass_hz=600 highs C9
	expect_fault hum=0.02 'noise +mains hum at -34 dB' 'J1 pin 2'
	expect_fault noise=0.02 'noise +noise at -3[78] dB' C15
	expect_fault clip=0.4 'clipping +2[23]\.' U1
	expect_fault offset=0.15 'bias .* \+15%' R14
	expect_fault high_pass_hz=1500 'lows' C13
	expect_fault dropout_ms=5 'dropouts +[2-4] in' 'loose joint'
	expect_fault dropout_ms=60 'dropouts +[2-4] in' 'loose joint'
	expect_fault dead_band=0.045 'level +a dead band' 'U1.*crossover'
	expect_fault dead_band=0.015 'level +a dead band' 'U1.*crossover'
}

test_a_stuck_input_is_not_called_quiet_and_is_never_keyed() {
	local offset

	for offset in 2 -2; do
		expect_fault offset=$offset 'bias .*100%' R14
		expect_no_match found.txt '^ok +noise'
		expect_no_match card.log PTT
	done
}

test_frames_that_do_not_come_back_are_a_fault() {
	examine 1 low_pass_hz=300 high_pass_hz=300 noise=0.02
	expect_match found.txt '^FAULT frames +g3ruh9600: 0 of 3'
}

test_an_open_loop_is_keyed_only_once() {
	expect_fault gain=0 'level +the loop is open' 'the plug'
	expect_equal "$(grep -c 'PTT on' card.log)" 1
}

test_input_that_may_be_a_radio_is_never_keyed() {
	expect_fault noise=0.1 noise 'unplug the radio'
	expect_no_match card.log PTT
}

test_a_contact_that_does_not_move_is_a_fault() {
	expect_fault keyed_gain=1 'PTT +the contact does not move' U2
}

test_a_step_that_noise_could_have_made_is_no_proof() {
	examine 0 keyed_gain=0.905 gain=0.3 noise=0.007
	expect_match found.txt '^note +PTT +NOT PROVEN'
}

test_an_unkeying_that_came_too_late_blames_no_part() {
	examine 0 late=1
	expect_match found.txt '^note +PTT +NOT PROVEN: the order to unkey came too late'
}

test_a_sound_card_is_not_given_the_names_of_parts() {
	examine 1 board=0 gain=0.09 keyed_gain=1
	expect_match found.txt '^note +PTT +NOT PROVEN'
	expect_match found.txt '-> turn the playback or capture level up'
	expect_no_match found.txt '\b(R|RV|C|U|JP)[0-9]'
}

test_every_part_that_it_names_is_on_both_cards() {
	local part card

	grep -v '^#' "$ROOT/userspace/app/cmd/card/loopback.c" | grep -oE '\b(R|RV|C|D|U|J|JP)[0-9]+\b' |
		sort -u >parts.txt
	expect_match parts.txt '^RV2$'
	while read -r part; do
		for card in usb isa; do expect_match "$ROOT/hardware/$card-card.net" "\(ref \"?$part\"?\)"; done
	done <parts.txt
}

test_an_interrupted_test_unkeys_and_restores() {
	local doctor status=0

	start_card speed=1
	spawn fxb doctor --loopback --card unix:card <<<yes >found.txt 2>said.txt
	doctor=$!
	wait_for card.log 'PTT on'
	kill "$doctor"
	wait "$doctor" || status=$?
	expect_equal $status 1
	expect_match said.txt 'was stopped'
	expect_card_as_it_was
}

test_a_killed_test_restores_too() {
	start_card speed=1
	spawn fxb doctor --loopback --card unix:card <<<yes >found.txt 2>said.txt
	wait_for card.log 'PTT on'
	kill -KILL $!
	wait $! || true
	expect_card_as_it_was
}

test_nothing_is_keyed_without_a_yes() {
	local answer

	start_card gain=0
	fxb doctor --loopback --card unix:card </dev/null 2>said.txt && fail 'no answer passed for yes'
	expect_match said.txt 'nothing was keyed'
	for answer in '' no 'yes, it is plugged in' y; do
		expect_no_match card.log PTT
		script -qc 'fxb doctor --loopback --card unix:card' /dev/null <<<"$answer" >screen.txt
		expect_match screen.txt 'Is the radio unplugged'
	done
	expect_match card.log 'PTT on'
}

run_tests "$@"
