#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Each way to key a radio, watched from the radio's side by keying_mock.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/keying.sh
. "$ROOT/tests/lib/keying.sh"

second_programs_leave_it_alone() {
	local openings

	openings=$(grep -c '^open' radio.log)
	"${mocked[@]}" fxb status >status.txt
	"${mocked[@]}" fxb doctor >doctor.txt 2>&1 || true
	expect_match doctor.txt "^ok +PTT .* is held by another fxb \(process $TNC\)"
	expect_error 1 'cannot record from' "${mocked[@]}" fxb status --card alsa:missing
	expect_error 1 "another fxb \(process $TNC\) has this line" "${mocked[@]}" fxb tnc --pty kiss2
	expect_equal "$(grep -c '^open' radio.log)" "$openings"
	then_expect
}

# life_of DEVICE METHOD ON: ON is the mock's word for keyed.
life_of() {
	local on=$3

	start_mock "$1"
	start_tnc "$2"
	then_expect
	(($(grep -c '^blip' radio.log || true) <= 2)) || fail "more blips than openings by us and Hamlib"

	order unplug
	wait_for tnc.log 'its keying port is gone'
	order plug
	times_back 1
	send first
	then_expect "$on" unkeyed
	wait_for tnc.out '^\[tx\] N0CALL>TEST:first'

	send_long
	then_expect "$on"
	second_programs_leave_it_alone

	order unplug
	wait_for tnc.log 'a frame was not sent: the radio could not be keyed'
	order plug
	then_expect unkeyed
	times_back 2

	send_long
	then_expect "$on"
	kill -KILL "$(pgrep -P "$TNC" -x faxboard-ptt)"
	then_expect unkeyed
	times_back 3

	send_long
	then_expect "$on"
	kill -KILL "$TNC"
	then_expect unkeyed
	expect_no_match tnc.out long

	start_tnc "$2"
	send_long
	then_expect "$on"
	kill "$TNC"
	wait "$TNC"
	then_expect unkeyed
}

test_unkey_frees_a_line_whose_holders_were_all_killed_and_no_other() {
	local holder

	start_mock cm108ah
	start_tnc cm108:port
	send_long
	then_expect keyed
	expect_error 1 'another fxb .* has this line' "${mocked[@]}" fxb unkey
	holder=$(pgrep -P "$TNC" -x faxboard-ptt)
	kill -STOP "$TNC" "$holder"
	kill -KILL "$TNC" "$holder"
	wait "$TNC" || true
	then_expect
	wait_until "${mocked[@]}" fxb unkey --card alsa:missing 2>unkey.log
	then_expect unkeyed
}

test_unkey_frees_a_serial_line_on_a_port_that_another_program_holds_open() {
	local holder

	start_mock rts
	start_tnc rts:port
	spawn "${mocked[@]}" cat port
	wait_until lines_reach radio.log '^open' 2
	send_long
	then_expect keyed
	holder=$(pgrep -P "$TNC" -x faxboard-ptt)
	kill -STOP "$TNC" "$holder"
	kill -KILL "$TNC" "$holder"
	wait "$TNC" || true
	order on # the mock speaks only when something happens
	then_expect
	wait_until "${mocked[@]}" fxb unkey 2>unkey.log
	then_expect unkeyed
}

test_unkey_frees_an_inverted_serial_line() {
	start_mock inverted-rts
	order on # the mock speaks only when something happens
	then_expect keyed
	"${mocked[@]}" fxb unkey --ptt -rts:port
	order on # by when the mock has seen the port closed
	then_expect unkeyed
}

test_the_life_of_rts() {
	life_of rts rts:port keyed
}

test_the_life_of_dtr() {
	life_of dtr dtr:port keyed
}

test_the_life_of_rts_and_dtr_together() {
	life_of both rts+dtr:port keyed
}

test_the_life_of_dtr_against_rts() {
	life_of aioc-serial dtr+-rts:port keyed
}

test_the_life_of_a_cm108ah() {
	life_of cm108ah cm108:port keyed
}

test_the_life_of_a_gpio_line() {
	life_of gpio gpio:./port:17 keyed
}

test_the_life_of_a_ts590_on_a_digirig() {
	life_of digirig-ts590 rig:2031:./port@57600 data
}

test_the_life_of_an_ft991_on_a_digirig() {
	life_of digirig-ft991 rig:1035:./port cat
}

# keys_as DEVICE METHOD ON
keys_as() {
	start_mock "$1"
	"${mocked[@]}" card_user --card alsa:null --ptt "$2" --send 'N0CALL>TEST:hello' >user.log
	expect_match user.log '^sent 0: done'
	then_expect "$3" unkeyed
}

test_an_aioc_is_keyed() {
	keys_as aioc cm108:port keyed
}

test_another_pin_is_keyed() {
	keys_as aioc-ptt2 cm108:port:4 keyed
}

test_a_kenwood_takes_the_microphone_when_asked() {
	keys_as digirig-ts590 rig:2031:./port,mic mic
}

test_a_ts2000_is_not_keyed_on_its_sub_band() {
	keys_as ts2000 rig:2014:./port mic
}

test_hamlib_may_key_by_rts_itself() {
	start_mock digirig-ts590
	"${mocked[@]}" card_user --card alsa:null --ptt rig:2031:./port,ptt_type=RTS \
		--send 'N0CALL>TEST:hello' >user.log
	then_expect keyed unkeyed
}

test_a_radio_that_needs_rts_is_named_with_the_cure() {
	local user=(card_user --card alsa:null --send 'N0CALL>TEST:hello' --ptt)

	start_mock ts590
	expect_error 1 'does not answer at 57600 baud.*add ,serial_handshake=Hardware or ,rts_state=ON' \
		"${mocked[@]}" "${user[@]}" rig:2031:./port@57600,retry=0
	"${mocked[@]}" "${user[@]}" rig:2031:./port,serial_handshake=Hardware >user.log
	then_expect data unkeyed
	"${mocked[@]}" "${user[@]}" rig:2031:./port,rts_state=ON >user.log
	then_expect data unkeyed
}

test_a_keyboard_gets_no_report() {
	start_mock keyboard
	expect_error 1 '046d:c31c\) is no sound card' \
		"${mocked[@]}" card_user --card alsa:null --ptt cm108:port --tone 1
	then_expect
}

test_listeners_never_open_the_line() {
	start_mock rts
	fxb config --card alsa:null --ptt rts:port 2>config.log
	"${mocked[@]}" fxb status --ptt rts:port >status.txt
	"${mocked[@]}" fxb doctor >doctor.txt 2>&1 || true
	expect_match doctor.txt '^ok +PTT +rts:port: port is there'
	spawn "${mocked[@]}" fxb wefax --unattended --dir charts >wefax.log 2>&1
	wait_for wefax.log 'waiting for pictures'
	expect_error 1 'cannot record from' "${mocked[@]}" fxb tnc --card alsa:missing --pty kiss
	expect_no_match radio.log .

	"${mocked[@]}" card_user --ptt none --send 'N0CALL>TEST:hello' >user.log
	expect_match user.log '^sent 0: the radio could not be keyed'
	expect_no_match user.log '^ptt on'
}

test_the_line_has_one_owner_by_any_name() {
	start_mock rts
	start_tnc rts:port
	ln -s port alias
	expect_error 1 'another fxb' "${mocked[@]}" card_user --ptt dtr:alias
	expect_error 1 'another fxb' "${mocked[@]}" card_user --ptt rig:2031:./alias
	expect_equal "$(grep -c '^open' radio.log)" 1
}

# Returns once the line that it raised is down again.
stranger_opens() {
	local before

	before=$(grep -c '^unkeyed' radio.log)
	"${mocked[@]}" stty -F port >/dev/null
	wait_until lines_reach radio.log '^unkeyed' $((before + 1))
	expect_equal "$(tail -n 1 radio.log)" unkeyed
}

# The soft card's thread starts once the line is open.
is_listening() {
	(($(ps -o nlwp= -p "$1") >= 3))
}

has_no_handshake() {
	[[ $(stty -a -F port) == *-crtscts* ]]
}

last_event_is() {
	[ "$(tail -n 1 radio.log)" = "$1" ]
}

test_a_stranger_that_opens_the_port_leaves_no_carrier() {
	start_mock rts
	start_tnc rts:port
	stranger_opens
}

test_a_stranger_that_sets_a_handshake_leaves_no_carrier() {
	start_mock rts
	start_tnc rts:port
	"${mocked[@]}" stty -F port crtscts
	wait_until has_no_handshake
	wait_until last_event_is unkeyed
}

test_a_stranger_leaves_no_carrier_where_hamlib_keys_by_rts() {
	start_mock digirig-ts590
	start_tnc rig:2031:./port,ptt_type=RTS
	stranger_opens
}

# The mock watches DTR, which is the CW key of many interfaces.
test_a_stranger_leaves_the_other_line_low_in_a_transmission() {
	start_mock dtr
	start_tnc -rts:port
	stranger_opens
}

test_a_long_stall_is_not_blamed_on_the_line() {
	start_mock rts
	start_tnc rts:port
	send_long
	then_expect keyed
	kill -STOP "$TNC"
	then_expect unkeyed
	kill -CONT "$TNC"
	wait_for tnc.log 'a frame was not sent: its audio had a gap'
}

test_rtty_fails_when_the_radio_goes_off_in_an_over() {
	local status=0

	start_mock digirig-ts590
	printf '%0200d\n' 0 >text
	spawn "${mocked[@]}" fxb rtty --plain --card alsa:null --ptt rig:2031:./port,retry=0 \
		--linger 0 <text 2>rtty.log
	then_expect data
	order off
	wait_for rtty.log 'keying port is gone'
	order on
	then_expect unkeyed
	wait $! || status=$?
	expect_equal $status 1
}

# A radio that goes off after it was last asked cannot be told from this one.
test_a_frame_fails_when_the_radio_goes_off_at_its_end() {
	start_mock digirig-ts590
	start_tnc rig:2031:./port,retry=0
	order fuse
	send hello
	wait_until grep -qE 'hello|not sent' tnc.out tnc.log
	expect_no_match tnc.out hello
	expect_match tnc.log 'a frame was not sent: the radio could not be keyed'
	expect_match radio.log '^# blown'
}

# radio_goes_off_at_the_end OPTIONS
radio_goes_off_at_the_end() {
	local status=0

	start_mock digirig-ts590
	order fuse
	"${mocked[@]}" fxb rtty --plain --card alsa:null --ptt "rig:2031:./port,$1" \
		--linger 0 <<<K 2>rtty.log || status=$?
	expect_equal $status 1
	expect_match rtty.log 'the radio does not answer'
	expect_match radio.log '^# blown'
}

test_rtty_fails_when_the_radio_goes_off_at_the_end() {
	radio_goes_off_at_the_end retry=0
}

test_rtty_fails_when_that_takes_seconds_to_show() {
	radio_goes_off_at_the_end retry=0,timeout=3500
}

test_text_is_not_counted_as_sent_by_a_radio_that_never_keyed() {
	start_mock digirig-ts590
	mkfifo text
	exec {TEXT}<>text
	spawn "${mocked[@]}" fxb rtty --plain --card alsa:null --ptt rig:2031:./port <text 2>rtty.log
	wait_until is_listening $!
	order off
	echo 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG' >&"$TEXT"
	wait_for rtty.log 'only the first'
	expect_match rtty.log 'only the first 0 characters'
}

test_a_radio_that_unkeys_itself_is_not_keyed_again() {
	start_mock digirig-ts590
	start_tnc rig:2031:./port
	send_long
	then_expect data
	wait_until lines_reach radio.log '^# asked' 1
	order time-out
	wait_for tnc.log 'a frame was not sent: the radio could not be keyed'
	times_back 1
	then_expect unkeyed
}

test_a_radio_that_is_off_fails_the_frame_and_is_awaited() {
	start_mock digirig-ts590
	start_tnc rig:2031:./port,retry=0
	order off
	send unheard
	send unheard
	send unheard
	wait_for tnc.log 'a frame was not sent: the radio could not be keyed'
	order on
	times_back 1
	send heard
	then_expect data unkeyed
	wait_for tnc.out 'TEST:heard'
	expect_no_match tnc.out unheard
	expect_equal "$(grep -c 'a frame was not sent' tnc.log)" 3
	expect_equal "$(grep -c '^open' radio.log)" 2
}

test_an_unkeying_that_the_radio_missed_is_repeated() {
	start_mock digirig-ts590
	start_tnc rig:2031:./port
	order miss
	send hello
	then_expect data unkeyed
}

test_a_slow_radio_gets_the_whole_frame() {
	start_mock digirig-ts590
	order slow
	"${mocked[@]}" card_user --card alsa:null --ptt rig:2031:./port,timeout=2000 --txdelay 20 \
		--mode g3ruh9600 --send 'N0CALL>TEST:hello' | sed -u 's/^/# /' >>radio.log
	expect_equal "$(grep -E '^# (at last|sent)' radio.log | xargs)" '# at last # sent 0: done'
	then_expect data unkeyed
}

run_tests "$@"
