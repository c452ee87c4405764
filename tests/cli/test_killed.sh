#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# What a killed program leaves on a card. The serial card is a simulated one behind a pty.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"
# shellcheck source=tests/lib/radio.sh
. "$ROOT/tests/lib/radio.sh"

start_serial_card() {
	start_sim 1
	spawn socat pty,rawer,link=line unix:air/card0
	wait_until test -e line
}

settings_of() {
	fxb config --card "$1" | grep -E '^(mode|txdelay|persist) ' | tr '\n' ' '
}

# start_meteor CARD OPTION...
start_meteor() {
	screen_start a sh -c 'echo $$ >pid; exec fxb meteor --card "$@"' sh "$@"
	screen_wait a 'window, +[0-9]+ s left'
	expect_equal "$(settings_of unix:air/card0)" 'mode = bpsk1200 txdelay = 50 persist = 255 '
}

has_ended() {
	[[ $(ps -o stat= -p "$1") != [^Z]* ]]
}

# The next program waits for the card to be put back, so the tests need not.
kill_meteor() {
	kill -KILL "$(<pid)"
	wait_until has_ended "$(<pid)"
}

test_what_it_borrowed_goes_back_but_not_what_others_changed_since() {
	start_sim 1
	start_meteor unix:air/card0 --txdelay 50
	fxb config --card unix:air/card0 --persist 200
	kill_meteor
	expect_equal "$(settings_of unix:air/card0)" 'mode = afsk1200 txdelay = 50 persist = 200 '
}

test_a_serial_card_is_put_back_too() {
	start_serial_card
	start_meteor serial:line --txdelay 50
	kill_meteor
	expect_equal "$(settings_of serial:line)" 'mode = afsk1200 txdelay = 50 persist = 63 '
}

test_a_listeners_sound_card_is_put_back() {
	shared_device
	spawn card_user --card alsa:radio --ptt none --stay >user.log
	wait_for user.log '^ready'
	screen_start a sh -c 'echo $$ >pid; exec fxb meteor --card alsa:radio'
	screen_wait a 'window, +[0-9]+ s left'
	expect_equal "$(status_of owner_pid) $(status_of mode)" "$! bpsk1200"
	kill_meteor
	expect_equal "$(status_of mode)" afsk1200
}

test_a_shared_sound_card_is_put_back_though_it_changes_hands() {
	shared_device
	spawn card_user --card alsa:radio+null --ptt none --stay >user.log
	wait_for user.log '^ready'
	screen_start a sh -c 'echo $$ >pid; exec fxb meteor --card alsa:radio'
	screen_wait a 'window, +[0-9]+ s left'
	expect_equal "$(status_of owner_pid) $(status_of mode)" "$(<pid) bpsk1200"
	kill_meteor
	expect_equal "$(status_of mode)" afsk1200
}

# Others on the card may be sending in that mode by now.
test_what_it_was_told_to_set_stays_as_after_any_other_end() {
	start_sim 1
	spawn fxb tnc --card unix:air/card0 --kiss 0 --mode g3ruh9600 --txdelay 50 2>tnc.log
	wait_for tnc.log ready
	kill -KILL $!
	wait $! || true
	expect_equal "$(settings_of unix:air/card0)" 'mode = g3ruh9600 txdelay = 50 persist = 63 '
}

run_tests "$@"
