#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A contact between a terminal on the driver, in a guest, and one on the host.
# shellcheck source=tests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

shows_a_prompt() {
	screen_keys guest Enter
	screen_shows guest '#'
}

# An emulated machine may drop a letter, so each side repeats itself until it is heard.
test_a_terminal_runs_on_the_character_device() {
	start_sim 2 --snr 20 --speed 0.5
	guest_programs fxb
	guest_isa air/card0
	guest_terminal terminal.socket
	guest_start a 6.12
	guest a modprobe faxboard io=0x300 irq=5
	wait_until guest a test -c /dev/faxboard0

	screen_start guest socat -,rawer unix:terminal.socket
	wait_until shows_a_prompt
	screen_type guest 'fxb rtty --card /dev/faxboard0 --baud 100; echo "status $?"'
	screen_keys guest Enter
	screen_start host fxb rtty --card unix:air/card1 --baud 100
	screen_wait guest 'fxb rtty +/dev/faxboard0 +PTT off'
	screen_wait host 'PTT off'

	screen_type host "$(printf 'HOST %.0s' {1..60})"
	screen_keys host C-t
	screen_wait guest 'HOST HOST'
	screen_keys host Escape
	wait_for sim.log 'card1: PTT off'

	screen_type guest "$(printf 'GUEST %.0s' {1..60})"
	screen_keys guest C-t
	screen_wait host GUEST
	screen_keys guest C-c
	screen_wait guest 'status 0'
	wait_for sim.log 'card0: PTT off'
	guest_stop a
}

run_tests "$@"
