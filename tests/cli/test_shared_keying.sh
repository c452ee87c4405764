#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The keying line of a sound card that programs share.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/radio.sh
. "$ROOT/tests/lib/radio.sh"
# shellcheck source=tests/lib/keying.sh
. "$ROOT/tests/lib/keying.sh"

test_a_listener_yields_its_card_and_never_opens_the_line() {
	local listener

	start_mock rts
	shared_device
	spawn "${mocked[@]}" fxb wefax --card alsa:radio --unattended --dir charts >wefax.log 2>&1
	listener=$!
	wait_for wefax.log 'waiting for pictures'
	expect_error 1 'cannot open missing' fxb tnc --card alsa:radio --ptt rts:missing --pty kiss
	start_tnc rts:port --card alsa:radio
	wait_for wefax.log "has passed to process $TNC"
	expect_equal "$(grep -c 'has passed' wefax.log)" 1
	expect_equal "$(status_of mode)" afsk300

	order unplug
	wait_for tnc.log 'its keying port is gone'
	order plug
	times_back 1
	expect_no_match wefax.log 'gone'

	send_long
	then_expect keyed
	kill -KILL "$TNC"
	then_expect unkeyed
	# Not by asking for the status, which would take a vacant card itself.
	wait_until sh -c "sed '1,/passed to process $TNC/d' wefax.log | grep -q 'passed to this program'"
	expect_equal "$(status_of owner_pid)" $listener
	expect_equal "$(grep -c '^open' radio.log)" 2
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
	expect_match guest.log 'not sent: the owner of alsa:radio has gone'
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
	wait_for guest.log "is gone .*process $TNC.* if it is stopped"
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
	wait_for tnc.log "has passed to process $!"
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
