#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The checker behind "make bench", and the scoring of text.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

CHECK=$ROOT/tests/bench/check.sh

# check SED-SCRIPT [GROUP...]: a good run, so edited.
check() {
	printf '%s\n' '# a comment' 'a/8 dB/heard >= 90' 'a/-9 dB/errors <= 0.5' \
		'b/speed >= 100 * yardstick' 'b/load <= 2 / yardstick' >floors
	printf '%s\n' 'a/8 dB/heard = 90' 'a/-9 dB/errors = 1e-05' 'yardstick = 0.5' \
		'b/speed = 50' 'b/load = 4' | sed "$1" >figures
	"$CHECK" floors figures "${@:2}" >out
}

# expect_failure SED-SCRIPT PATTERN [GROUP...]
expect_failure() {
	! check "$1" "${@:3}" || fail "passed after $1"
	expect_match out "^FAIL $2"
}

test_figures_at_their_floors_pass() {
	check ''
	expect_equal "$(<out)" '4 figures hold, 0 fail, 0 were skipped'
}

test_a_worse_figure_fails() {
	expect_failure 's/= 90/= 89.9/' 'a/8 dB/heard: is 89.9, and must be >= 90'
	expect_failure 's/1e-05/0.51/' 'a/-9 dB/errors: is 0.51, and must be <= 0.5'
	expect_failure 's/1e-05/nan/' 'a/-9 dB/errors: .* not a number'
	expect_failure 's/1e-05//' 'a/-9 dB/errors: .* not a number'
}

test_a_faster_machine_must_do_better() {
	expect_failure 's/= 0.5/= 0.6/' 'b/speed: is 50, and must be >= 60'
	expect_match out '^FAIL b/load'
	expect_failure /yardstick/d 'b/speed: no yardstick'
}

test_a_missing_or_unknown_figure_fails() {
	expect_failure /heard/d 'a/8 dB/heard: is missing'
	expect_failure d 'b/load: is missing'
	expect_failure '1i a/new = 1' 'a/new: is 1, and has no floor'
	expect_failure '' 'c: has no figures' c
}

test_only_a_skipped_or_unchosen_group_is_excused() {
	check 's|^b/.*|b skipped: no recordings|'
	expect_match out '^b skipped: no recordings'
	expect_match out '2 figures hold, 0 fail, 2 were skipped'
	expect_failure '/heard/d; s|^b/.*|b skipped: no recordings|' 'a/8 dB/heard: is missing'
	check '/^b/d' a
	expect_failure /heard/d 'a/8 dB/heard: is missing' a
}

test_the_recorded_floors_are_well_formed() {
	sed -nE 's/ [*/] yardstick$//; s/^([^#].*) [<>]= /\1 = /p' "$ROOT/tests/bench/floors.txt" |
		cat <(echo 'yardstick = 1') - >figures
	"$CHECK" "$ROOT/tests/bench/floors.txt" figures
}

test_marked_errors_are_told_from_unmarked() {
	local letters=$FXB_BUILD/tests/bench/letters

	expect_equal "$("$letters" score 'KEEP CLEAR' 'KE*LEAR')" '4 0'
	expect_equal "$("$letters" score 'KEEP CLEAR' 'KEE* CLXAR')" '2 1'
	expect_equal "$("$letters" score 'KEEP CLEAR' 'KEEP LEAR')" '1 1'
}

run_tests "$@"
