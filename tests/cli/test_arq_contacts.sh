#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Two "fxb amtor --plain" on the simulated channel: what they print, and their statuses.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

# start_called DELAY_MS
start_called() {
	start_sim 2 --snr 20 --delay "$1" --speed 10
	spawn fxb amtor --plain --card unix:air/card1 --call W1XY >called.txt 2>called.err
	CALLED=$!
}

CALLER=(fxb amtor --plain --card unix:air/card0 --to W1XY)

test_an_answer_that_is_a_cycle_late_doubles_nothing() {
	start_called 200
	"${CALLER[@]}" <<<'THE QUICK BROWN FOX'
	wait "$CALLED"
	expect_equal "$(<called.txt)" 'THE QUICK BROWN FOX'
	expect_equal "$(find "$XDG_DATA_HOME" -name '*.open')" ''
}

test_a_path_on_which_no_answer_fits_fails_and_says_why() {
	local status=0

	start_called 120
	"${CALLER[@]}" <<<'THE QUICK BROWN FOX' 2>caller.err || status=$?
	expect_equal $status 1
	expect_match caller.err 'no answer.*there and back'
	expect_equal "$(<called.txt)" ''
}

test_the_receiving_station_fails_when_the_contact_breaks_off() {
	local status=0

	start_called 0
	seq 1000 >long.txt
	spawn "${CALLER[@]}" <long.txt
	wait_for called.txt '^3$'
	kill -KILL $!
	wait "$CALLED" || status=$?
	expect_equal $status 1
	expect_match called.err 'the contact broke off'
}

# Its first answer to the caller's rephasing could pass for an acknowledgement.
test_a_station_that_is_restarted_in_a_contact_does_not_take_it_up() {
	local caller status=0

	start_called 0
	seq 1000 >long.txt
	spawn "${CALLER[@]}" <long.txt 2>caller.err
	caller=$!
	wait_for called.txt '^3$'
	kill -KILL "$CALLED"
	spawn fxb amtor --plain --card unix:air/card1 --call W1XY >again.txt 2>again.err
	wait_for caller.err 'the link is (lost|back)'
	expect_no_match caller.err 'the link is back'
	wait "$caller" || status=$?
	expect_equal $status 1
	expect_match again.err 'left unfinished'
	expect_equal "$(<again.txt)" ''
}

test_a_clean_contact_settles_an_unfinished_one() {
	start_called 0
	mkdir -p "$XDG_DATA_HOME/faxboard"
	touch "$XDG_DATA_HOME/faxboard/contact-GPLX.open"
	"${CALLER[@]}" --call G3PLX <<<HELLO 2>caller.err
	wait "$CALLED"
	expect_match caller.err 'left unfinished'
	expect_equal "$(find "$XDG_DATA_HOME" -name '*.open')" ''
}

run_tests "$@"
