#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The keying line of a sound card that programs share.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/radio.sh
. "$ROOT/tests/lib/radio.sh"
# shellcheck source=tests/lib/keying.sh
. "$ROOT/tests/lib/keying.sh"

# A listener has the card, and no way to reach the line.
start_listener() {
	start_mock "$1"
	shared_device
	spawn card_user --card alsa:radio --ptt none --audio --stay "${@:2}" >listener.log 2>&1
	LISTENER=$!
	wait_for listener.log '^ready'
}

the_listener_lost_nothing() {
	expect_equal "$(status_of owner_pid) $(status_of rx_lost_samples)" "$LISTENER 0"
	kill "$LISTENER"
	wait "$LISTENER"
	expect_match listener.log '^lost 0$'
	expect_no_match listener.log 'passed|gone'
}

test_a_listener_keeps_its_card_and_never_opens_the_line() {
	start_listener rts
	expect_error 1 'cannot open missing' fxb tnc --card alsa:radio --ptt rts:missing --pty kiss
	start_tnc rts:port --card alsa:radio --ptt-lead 300
	expect_equal "$(($(status_of latency_ms) >= 300))" 1
	send first
	then_expect keyed unkeyed
	wait_for tnc.out 'TEST:first'

	order unplug
	wait_for tnc.log 'its keying port is gone'
	order plug
	times_back 1

	send_long
	then_expect keyed
	kill -KILL "$TNC"
	then_expect unkeyed
	expect_equal "$(grep -c '^open' radio.log)" 2
	the_listener_lost_nothing
}

# With one descriptor to spare, the listener can take a call but no loan.
test_a_refused_loan_is_not_offered_again() {
	local open

	start_listener rts
	open=("/proc/$LISTENER/fd"/*)
	prlimit --pid $LISTENER --nofile=$((${#open[@]} + 1))
	start_tnc rts:port --card alsa:radio
	expect_equal "$(status_of owner_pid), $(grep -c '^open' radio.log) openings" "$TNC, 2 openings"
}

test_a_guests_tones_must_suit_the_owners_rate() {
	shared_device
	start_tnc vox --card alsa:radio --rate 8000
	expect_error 2 'needs a --rate above' fxb rtty --card alsa:radio --center 4200 --no-screen --no-squelch <<<RY
}

is_running() {
	[[ $(ps -o stat= -p "$1") != T* ]]
}

# A CM108 stays keyed unless it is told otherwise.
test_a_lent_line_is_unkeyed_whatever_befalls_its_lender() {
	local warden

	start_listener cm108ah
	start_tnc cm108:port --card alsa:radio
	send_long
	then_expect keyed
	kill -KILL "$(pgrep -P "$TNC" -x faxboard-ptt)"
	then_expect unkeyed
	times_back 1

	send_long
	then_expect keyed
	warden=$(pgrep -P "$TNC" -x faxboard-ptt)
	kill -STOP "$warden"
	wait_until is_running "$warden"
	kill "$TNC"
	wait "$TNC"
	then_expect unkeyed

	start_tnc cm108:port --card alsa:radio
	send_long
	then_expect keyed
	kill -STOP "$TNC"
	then_expect unkeyed
	kill -KILL "$TNC"
	expect_no_match tnc.out long
	the_listener_lost_nothing
}

test_the_listener_warns_if_a_lender_and_its_keying_process_are_killed() {
	local warden

	start_listener cm108ah
	start_tnc cm108:port --card alsa:radio
	send_long
	then_expect keyed
	warden=$(pgrep -P "$TNC" -x faxboard-ptt)
	kill -STOP "$TNC"
	kill -KILL "$warden" "$TNC"
	wait_for listener.log "while keyed; if the radio still is, run 'fxb unkey'"
}

# lender_loses_its_owner SIGNAL
lender_loses_its_owner() {
	start_listener cm108ah
	start_tnc cm108:port --card alsa:radio
	send_long
	then_expect keyed
	kill "-$1" $LISTENER
	then_expect unkeyed
	wait_for tnc.log '1 frame was not sent'
	[ "$1" != STOP ] || kill -CONT $LISTENER
	wait_for tnc.log 'has passed to this program|is back'
	send hello
	then_expect keyed unkeyed
	expect_no_match tnc.out long
}

test_a_lent_line_is_unkeyed_if_the_owner_is_killed() {
	lender_loses_its_owner KILL
}

test_a_lent_line_is_unkeyed_if_the_owner_is_stopped() {
	lender_loses_its_owner STOP
}

test_a_listener_does_not_send_by_a_lent_line() {
	start_listener rts --tone 1000
	start_tnc rts:port --card alsa:radio
	send hello
	wait_for tnc.out 'TEST:hello'
	then_expect keyed unkeyed
	expect_match listener.log '^refused: the radio could not be keyed'
}

test_when_a_lender_goes_the_next_lends_and_a_borrower_waits_for_that() {
	local first

	start_listener rts
	spawn "${mocked[@]}" card_user --card alsa:radio --ptt rts:port --stay >first.log 2>&1
	first=$!
	wait_for first.log '^ready'
	spawn "${mocked[@]}" card_user --card alsa:radio --ptt rts:port --stay >second.log 2>&1
	wait_for second.log '^ready'
	kill $first
	wait_for second.log 'is back'
	first=$!

	spawn fxb tnc --card alsa:radio --pty kiss --monitor >tnc.out 2>tnc.log
	wait_for tnc.log 'ready:'
	send first
	wait_for tnc.out 'TEST:first'
	then_expect keyed unkeyed
	kill $first
	wait_for tnc.log 'to transmit without it, give --ptt'
	spawn "${mocked[@]}" card_user --card alsa:radio --ptt rts:port --stay >third.log 2>&1
	wait_for third.log '^ready'
	send again
	then_expect keyed unkeyed
	the_listener_lost_nothing
}

test_a_listener_with_no_playback_yields_its_card() {
	start_mock rts
	shared_device
	spawn fxb wefax --card alsa:radio+null --unattended --dir charts >wefax.log 2>&1
	wait_for wefax.log 'waiting for pictures'
	start_tnc rts:port --card alsa:radio
	wait_for wefax.log "has passed to process $TNC"
	expect_equal "$(status_of mode)" afsk300
	send hello
	then_expect keyed unkeyed
}

# guest_loses_its_owner SIGNAL
guest_loses_its_owner() {
	start_mock cm108ah
	shared_device
	start_tnc cm108:port --card alsa:radio
	ln -s port alias
	expect_error 1 "process $TNC.* keys it by cm108:port; give the same" \
		card_user --card alsa:radio --ptt cm108:port:4
	expect_error 1 'ptt-lead of only 0 ms' card_user --card alsa:radio --ptt-lead 100

	spawn "${mocked[@]}" card_user --card alsa:radio --ptt cm108:alias \
		--send "N0CALL>TEST:$(printf '%02000d' 0)" --stay >guest.log 2>&1
	then_expect keyed
	kill "-$1" "$TNC"
	then_expect unkeyed
	wait_for guest.log '^sent 0: aborted'
}

the_guest_keys_by_itself() {
	wait_for guest.log 'has passed to this program'
	card_user --card alsa:radio --send 'N0CALL>TEST:hello' >third.log
	expect_match third.log '^sent 0: done'
	then_expect keyed unkeyed
}

test_a_guest_outlives_an_owner_that_ends() {
	guest_loses_its_owner TERM
	the_guest_keys_by_itself
}

test_a_guest_outlives_an_owner_that_is_killed() {
	guest_loses_its_owner KILL
	expect_match guest.log 'not sent: alsa:radio is changing hands'
	expect_match guest.log "while keyed; if the radio still is, run 'fxb unkey'"
	the_guest_keys_by_itself
}

test_a_guest_takes_over_though_the_line_is_away() {
	local owner

	start_mock rts
	shared_device
	spawn "${mocked[@]}" card_user --card alsa:radio --ptt rts:port --stay >owner.log 2>&1
	owner=$!
	wait_for owner.log '^ready'
	start_tnc rts:port --card alsa:radio
	order unplug
	wait_for tnc.log 'its keying port is gone'
	kill $owner
	wait_for tnc.log 'has passed to this program'
	order plug
	times_back 1
	send hello
	then_expect keyed unkeyed
}

test_a_frame_given_up_on_a_stopped_owner_never_goes_out() {
	guest_loses_its_owner STOP
	wait_for guest.log "is gone .*process $TNC has alsa:radio, and is stopped"
	expect_error 1 "process $TNC .* is stopped; resume it" fxb status --card alsa:radio
	kill -CONT "$TNC"
	wait_for guest.log 'is back'
	expect_equal "$(status_of queued_frames) $(status_of tx_frames)" '0 0'
	then_expect
}

test_a_guest_that_borrowed_the_line_does_not_fall_back_on_vox() {
	local owner

	start_mock rts
	shared_device
	spawn "${mocked[@]}" card_user --card alsa:radio --ptt rts:port --stay >owner.log
	owner=$!
	wait_for owner.log '^ready'
	spawn fxb tnc --card alsa:radio --pty kiss --monitor >tnc.out 2>tnc.log
	wait_for tnc.log 'ready:'
	send first
	then_expect keyed unkeyed
	kill $owner
	wait_for tnc.log 'to transmit without it, give --ptt'
	send second
	wait_for tnc.log 'a frame was not sent: the radio could not be keyed'

	spawn card_user --card alsa:radio --stay >vox.log
	wait_for vox.log '^ready'
	send third
	wait_until lines_reach tnc.log 'a frame was not sent: the radio could not be keyed' 2
	expect_no_match tnc.out 'second|third'
}

test_a_card_with_no_playback_never_opens_the_line() {
	start_mock rts
	shared_device
	"${mocked[@]}" card_user --card alsa:radio+null --ptt rts:port --send 'N0CALL>TEST:hello' >user.log
	expect_match user.log '^sent 0: the radio could not be keyed'
	expect_no_match radio.log .
}

run_tests "$@"
