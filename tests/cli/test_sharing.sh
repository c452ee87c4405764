#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Several programs on one sound card. What that does to a keying line is in test_shared_keying.sh.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/keying.sh
. "$ROOT/tests/lib/keying.sh"
# shellcheck source=tests/lib/pulse.sh
. "$ROOT/tests/lib/pulse.sh"
# shellcheck source=tests/lib/radio.sh
. "$ROOT/tests/lib/radio.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

SHORT='N0CALL>TEST:hello'
QUICK=(--persist 255 --txdelay 20)

# start_user NAME [OPTION...]: it writes NAME.log.
start_user() {
	spawn card_user --card alsa:radio --stay "${@:2}" >"$1.log" 2>&1
	wait_for "$1.log" '^ready'
}

frames_on_the_air() {
	echo 'N0CALL>TEST:heard' | fxb encode afsk1200 -o one.wav
	sox one.wav -r 48000 -c 2 -b 16 -e signed in.raw pad 0 0.5 repeat 60
	shared_device
}

heard_since_the_handover() {
	[[ $(sed -n '/has passed to/,$p' "$1") == *TEST:heard* ]]
}

test_all_hear_one_card_and_carry_on_without_its_owner() {
	local owner counted serial

	frames_on_the_air
	spawn fxb tnc --card alsa:radio --pty kiss --monitor --tx-level 33 >tnc.log 2>&1
	owner=$!
	wait_for tnc.log 'TEST:heard'
	spawn fxb wefax --card alsa:alias --unattended --dir charts >wefax.log 2>&1
	wait_for wefax.log 'waiting for pictures'
	start_user guest --audio --ptt none
	wait_for guest.log 'TEST:heard'
	screen_start a fxb tune --card alsa:radio
	screen_wait a 'alsa:radio'
	expect_equal "$(status_of owner_pid)" $owner
	counted=$(status_of rx_frames)
	serial=$(status_of serial)
	((counted >= 2)) || fail "status counts $counted frames"

	kill -KILL $owner
	wait_for wefax.log 'has passed to .*, with a gap'
	wait_until heard_since_the_handover guest.log
	expect_equal "$(status_of serial)" "$serial"
	(($(status_of rx_frames) > counted && $(status_of rx_lost_samples) > 0))
	kill $!
	wait $!
	expect_match guest.log '^lost [1-9][0-9]{0,4}$' # there is a gap, as long as the machine made it
	expect_no_match wefax.log 'is gone'
	screen_wait a 'alsa:radio'
}

# Prints how far the stream has stepped at each handover, in samples at 12 kHz. Clicks come every
# 3000, and the first after a gap may have lost its start.
steps_at_handovers() {
	awk '/has passed/ { before = last; wanted = 2 }
		/^onset/ { last = $2 }
		/^onset/ && !--wanted { step = (last - before) % 3000; print (step > 1500 ? 3000 - step : step) }' "$1"
}

has_steps() {
	(($(steps_at_handovers listener.log | wc -l) >= $1))
}

# A millisecond is under 4 of a chart's 1810 pixels. A busy machine may spoil a handover or two.
test_the_gap_at_a_handover_is_measured() {
	local owner signal count=0

	start_pulse
	sox -n -r 48000 -b 16 clicks.wav synth 0.02 sine 1500 vol 0.5 pad 0 0.23 repeat 1000
	start_user owner --card alsa:pulse
	owner=$!
	spawn paplay --latency-msec=2000 clicks.wav
	start_user listener --card alsa:pulse --ptt none --audio
	wait_for listener.log '^onset'
	for signal in TERM KILL TERM KILL TERM; do
		start_user "heir$count" --card alsa:pulse
		kill -$signal "$owner"
		owner=$!
		wait_until has_steps $((++count))
	done
	steps_at_handovers listener.log | sort -n >steps.txt
	(($(sed -n 3p steps.txt) <= 12)) || fail "steps of $(xargs <steps.txt) samples"
}

test_of_programs_that_start_at_once_one_owns_the_card() {
	local i pids=()

	shared_device
	for i in 1 2 3 4 5 6 7 8; do
		spawn card_user --card alsa:radio --stay >$i.log 2>&1
		pids+=($!)
	done
	for i in 1 2 3 4 5 6 7 8; do
		wait_for $i.log '^ready'
	done
	expect_error 1 'has 8 programs already' fxb status --card alsa:radio
	kill "${pids[@]}"
	wait "${pids[@]}"

	# Each may come as the owner goes.
	for i in 0 1 2 3 4 5; do
		spawn fxb status --card alsa:radio >$i.txt
		pids[i]=$!
		sleep 0.1
	done
	for i in 0 1 2 3 4 5; do
		wait "${pids[i]}"
		expect_match $i.txt '^rx_frames'
	done
}

test_stored_settings_do_not_replace_a_running_stations() {
	local owner

	shared_device
	fxb config --card alsa:radio --mode g3ruh9600 2>config.log
	start_user owner --mode afsk300
	owner=$!
	start_user guest
	expect_equal "$(status_of mode)" afsk300
	kill $owner
	wait_for guest.log 'has passed to this program'
	expect_equal "$(status_of mode)" afsk300
	card_user --mode bpsk1200 >third.log
	expect_equal "$(status_of mode)" bpsk1200
	fxb doctor --loopback <<<y >doctor.txt 2>&1 && fail "a running station was tested"
	expect_match doctor.txt "another fxb \(process $!\) has alsa:radio; stop it"
}

test_a_listener_to_frames_keeps_its_modem_and_a_sender_brings_its_other_settings() {
	shared_device
	fxb config --card alsa:radio --mode g3ruh9600 --tx-level 33 2>config.log
	start_user listener --ptt none --mode afsk300 --tx-level 20
	start_user sender
	fxb config >settings.txt
	expect_match settings.txt 'tx-level.* 33'
	expect_equal "$(status_of mode)" afsk300
}

test_one_transmits_at_a_time_and_none_holds_an_idle_transmitter() {
	shared_device
	start_user first "${QUICK[@]}" --send "$SHORT"
	wait_for first.log '^sent 0: done'
	card_user --card alsa:radio --send "$SHORT" >second.log
	expect_match second.log '^sent 0: done'
	card_user --card alsa:radio --ptt none --send "$SHORT" >listener.log
	expect_match listener.log '^sent 0: the radio could not be keyed'

	start_user long --send "N0CALL>TEST:$(printf '%02000d' 0)" --mode afsk300
	wait_for long.log '^ptt on'
	card_user --card alsa:radio --send "$SHORT" >refused.log
	expect_match refused.log '^sent 0: another program has the transmitter'
	expect_equal "$(status_of ptt) $(status_of tx_frames)" 'true 2'

	kill -STOP $!
	wait_until status_is ptt false
	card_user --card alsa:radio --mode afsk1200 --send "$SHORT" >after.log
	expect_match after.log '^sent 0: done'
}

test_text_that_a_handover_cuts_is_not_called_sent() {
	local owner status=0

	shared_device
	start_user owner
	owner=$!
	printf '%0200d\n' 0 >text
	spawn fxb rtty --plain --card alsa:radio --linger 0 <text 2>rtty.log
	wait_for owner.log '^ptt on'
	kill $owner
	wait $! || status=$?
	expect_equal $status 1
	expect_match rtty.log 'only the first'
}

test_the_lead_of_ptt_passes_to_the_next_owner() {
	local owner heir patient

	shared_device
	start_user owner --ptt-lead 300
	owner=$!
	start_user heir
	heir=$!
	start_user patient --ptt-lead 300
	patient=$!
	kill -STOP $patient
	kill $owner
	wait_for heir.log 'has passed to this program'
	expect_equal "$(($(status_of latency_ms) >= 300))" 1
	kill -CONT $patient
	wait_for patient.log "has passed to process $heir"
}

is_stopped() {
	[[ $(ps -o stat= -p "$1") == T* ]]
}

test_ctrl_z_hands_the_card_on() {
	local owner

	shared_device
	set -m # or its group might be an orphan, which SIGTSTP does not stop
	start_user owner
	owner=$!
	set +m
	start_user guest
	kill -TSTP $owner
	wait_for guest.log 'has passed to this program'
	wait_until is_stopped $owner
	kill -CONT $owner
	wait_for owner.log "has passed to process $!"
}

test_ctrl_z_frees_the_card_of_a_lone_listener() {
	shared_device
	set -m
	start_user listener --ptt none
	set +m
	kill -TSTP $!
	wait_until is_stopped $!
	expect_equal "$(status_of owner_pid)" null
	kill -CONT $!
	wait_for listener.log 'has passed to this program'
}

test_left_and_right_are_two_radios() {
	local left

	shared_device
	start_user left --channel left --mode afsk300
	left=$!
	expect_equal "$(status_of owner_pid --rate 44100 2>notices.txt)" $left
	expect_match notices.txt 'joining the station on the left channel'
	expect_match notices.txt 'for 48000 Hz, so --rate is not used'
	start_user right --channel right
	expect_equal "$(status_of owner_pid --channel right) $(status_of mode --channel right)" "$! afsk1200"
	expect_error 1 'a station on each side; give --channel' fxb status --card alsa:radio
}

# as USER GROUP GROUPS COMMAND...
as() {
	exec setpriv --reuid "$1" --regid "$2" --groups "$3" "${@:4}"
}

# owner_seen_by USER GROUP GROUPS
owner_seen_by() {
	(as "$@" ./fxb status --card alsa:radio --json 2>notices.txt) | jq -r .owner_pid
}

admit_others() {
	setpriv --reuid 61001 --regid 61001 --clear-groups true || skip "it takes root to be other users"
	shared_device
	cp "$FXB_BUILD/fxb" "$FXB_BUILD/tests/tools/card_user" .
	chmod -R a+rX .
}

test_only_the_owners_user_or_group_may_attach() {
	local dialout

	admit_others
	dialout=$(getent group dialout | cut -d: -f3) || skip "there is no group dialout"
	spawn as 61001 61001 "$dialout,61009" ./card_user --card alsa:radio --stay >owner.log
	wait_for owner.log '^ready'
	expect_equal "$(owner_seen_by 61001 61005 61005)" $!
	expect_equal "$(owner_seen_by 61002 61002 61001)" $!
	expect_equal "$(owner_seen_by 61002 61002 "$dialout")" $!
	expect_equal "$(owner_seen_by 0 0 0)" $!
	expect_equal "$(owner_seen_by 61002 61002 61009)" null

	# This one would trust the owner, so it is the owner that refuses.
	expect_equal "$(owner_seen_by 61002 61009 61009)" null
	expect_match notices.txt "another user's program answers for alsa:radio"
}

test_a_lent_transmitter_is_kept_from_those_whom_its_lender_would_refuse() {
	local dialout owner

	admit_others
	dialout=$(getent group dialout | cut -d: -f3) || skip "there is no group dialout"
	spawn as 61001 61009 "$dialout" ./card_user --card alsa:radio --ptt none --audio --stay >owner.log
	owner=$!
	wait_for owner.log '^ready'
	spawn as 61002 61009 61009 ./card_user --card alsa:radio --ptt none --stay >early.log 2>&1
	wait_for early.log '^ready'
	expect_equal "$(owner_seen_by 61002 61009 61009)" $owner

	spawn card_user --card alsa:radio --ptt vox --stay >lender.log
	wait_for lender.log '^ready'
	expect_equal "$(owner_seen_by 61003 61003 "$dialout") $(owner_seen_by 61002 61009 61009)" "$owner null"
	wait_for early.log "another user's program answers"
}

# The owner would admit root, so it is the caller that refuses.
test_a_stranger_that_has_the_name_gets_no_commands() {
	admit_others
	spawn as 61001 61001 61001 ./card_user --card alsa:radio --stay >stranger.log
	wait_for stranger.log '^ready'
	card_user --card alsa:radio "${QUICK[@]}" --send "$SHORT" >user.log 2>&1
	expect_match user.log 'this one does not share it'
	expect_match user.log '^sent 0: done'
	expect_no_match stranger.log '^ptt on'
}

# Hamlib's dummy claims a port that it never opens, and that this user could not.
test_a_stranger_that_holds_the_keying_line_is_named() {
	local holder

	start_mock rts
	admit_others
	spawn as 61001 61001 61001 ./card_user --card alsa:null --ptt rig:1:./port --stay >stranger.log
	wait_for stranger.log '^ready'
	holder="a program of user 61001 \(process $!\)"
	expect_error 1 "$holder has this line" "${mocked[@]}" card_user --card alsa:null --ptt rts:port
	fxb doctor --card alsa:null --ptt rts:port >doctor.txt 2>&1 || true
	expect_match doctor.txt "is held by $holder"
	expect_no_match radio.log '^open'
}

# Each that was waited for would cost 10 s.
test_a_strangers_loans_hold_nobody_up() {
	local i keepers=()

	admit_others
	for i in 1 2 3; do
		screen_start "meteor$i" setpriv --reuid 61001 --regid 61001 --clear-groups \
			./fxb meteor --card alsa:radio --call N0CALL --no-log
		wait_until test -s "meteor$i.pid"
		keepers+=("$(wait_until pgrep -P "$(<"meteor$i.pid")" -x faxboard-loan)")
	done
	at_exit kill -KILL "${keepers[@]}"
	kill -STOP "${keepers[@]}"
	timeout 29 fxb status --card alsa:radio >status.txt 2>&1
	expect_match status.txt '^rx_frames'
}

run_tests "$@"
