#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The soft card on ALSA, through a private PulseAudio server and ALSA's file plugin.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/pulse.sh
. "$ROOT/tests/lib/pulse.sh"

RIGCTLD=(rigctld --model 1 --ptt-type RIG --listen-addr 127.0.0.1)

# enter_rig PID
enter_rig() {
	RIG=$1
	NEAR_RIG=(nsenter --preserve-credentials --target "$RIG" --user --net)
	wait_until grep -qx rigctld "/proc/$RIG/comm"
	wait_until rig_ptt_is 0
}

# Hamlib's dummy radio behind its daemon, in a network namespace of its own.
start_rig() {
	unshare --user --map-root-user --net true || skip "no network namespace for rigctld"
	spawn unshare --user --map-root-user --net sh -c 'ip link set lo up && exec "$@"' - "${RIGCTLD[@]}"
	enter_rig $!
}

rig_ptt_is() {
	[ "$("${NEAR_RIG[@]}" rigctl --model 2 --rig-file 127.0.0.1 get_ptt 2>/dev/null)" = "$1" ]
}

has_no_clients() {
	(($(ps -o nlwp= -p "$1") == 1))
}

# It takes a quarter of a minute.
send_frame() {
	printf '\xc0\x00\xa8\x8a\xa6\xa8\x40\x40\xe0\x9c\x60\x86\x82\x98\x98\x61\x03\xf0%02000d\xc0' 0 >kiss
}

# The device "radio" reads in.raw and writes out.raw.
file_device() {
	cat >"$HOME/.asoundrc" <<-END
		pcm.radio {
			type file
			slave.pcm null
			infile "$PWD/in.raw"
			file "$PWD/out.raw"
			format raw
		}
	END
}

# listener_hears TEXT [OPTION...]: the sender names its source, and so has a card of its own.
listener_hears() {
	PULSE_SOURCE=air.monitor card_user --card alsa:pulse --send "N0CALL>TEST:$1" "${@:2}" >sender.log
	unless_it_fell_behind sender.log
	wait_for listener.log "^frame N0CALL>TEST:$1"
}

test_frames_cross_between_two_sound_cards_at_different_rates() {
	start_pulse
	spawn card_user --card alsa:pulse --rate 44100 --stay >listener.log
	wait_for listener.log '^ready'
	listener_hears hello --rate 22050
	expect_no_match sender.log '^frame'
}

# tone_returns_on_time [OPTION...]: within 10 ms, or 120 samples. A monitor gets each
# of the sink's blocks as it is mixed, which is up to another 10 ms before it is played.
tone_returns_on_time() {
	local due heard

	start_pulse
	card_user --card alsa:pulse --after 1.5 --tone 0.2 "$@" >tone.log
	unless_it_fell_behind tone.log
	due=$(sed -n 's/^tone //p' tone.log)
	heard=$(sed -n '/^onset /{s///p;q}' tone.log)
	((heard - due < 120 && due - heard < 240)) || fail "due at sample $due, heard at $heard"
}

test_measured_latency_puts_audio_on_time() {
	tone_returns_on_time
}

test_a_lead_keys_early_and_leaves_the_audio_on_time() {
	tone_returns_on_time --ptt-lead 200
	(($(sed -n 's/^tone //p' tone.log) - $(sed -n 's/^keyed at //p' tone.log) >= 12 * 200))
}

test_work_resumes_when_the_device_returns() {
	start_pulse
	spawn card_user --card alsa:pulse --stay --send "$(printf 'N0CALL>TEST:%02000d' 0)" >listener.log 2>&1
	wait_for listener.log '^ptt on'
	kill -KILL "$PULSE"
	wait_for listener.log 'alsa:pulse is gone'
	wait_for listener.log '^sent 0: aborted'
	wait_for listener.log '^ptt off'

	start_pulse
	wait_for listener.log 'alsa:pulse is back'
	listener_hears again
}

test_work_resumes_after_an_overrun() {
	start_pulse
	spawn card_user --card alsa:pulse --stay >listener.log 2>&1
	wait_for listener.log '^ready'
	kill -STOP $!
	PULSE_SOURCE=air.monitor card_user --card alsa:pulse --tone 1.5 >tone.log # outlasts the device's buffer
	kill -CONT $!
	listener_hears afterwards
}

test_the_radio_may_be_on_the_right_channel() {
	file_device
	echo 'N0CALL>TEST:heard' | fxb encode afsk1200 --rate 44100 -o in.wav
	sox in.wav in.raw remix 0 1 pad 0.5 30
	spawn card_user --card alsa:radio --rate 44100 --channel right --duplex full --stay \
		--send 'N0CALL>TEST:spoken' >user.log
	wait_for user.log '^frame N0CALL>TEST:heard'
	wait_for user.log '^ptt off'
	kill $!
	wait $!

	sox -r 44100 -c 2 -b 16 -e signed out.raw out.wav
	expect_equal "$(fxb decode afsk1200 --channel right out.wav)" 'N0CALL>TEST:spoken'
	expect_equal "$(fxb decode afsk1200 --channel left out.wav)" ''
}

test_the_rig_is_unkeyed_however_the_program_ends() {
	local signal

	start_rig
	ulimit -c 0
	for signal in TERM HUP SEGV KILL STOP; do
		spawn "${NEAR_RIG[@]}" card_user --card alsa:null --ptt rig:2:127.0.0.1 --tone 1000 >user.log
		wait_until rig_ptt_is 1
		kill "-$signal" $!
		wait_until rig_ptt_is 0
	done
	kill -KILL $!
}

test_the_rig_is_keyed_for_a_frame_and_not_before() {
	start_rig
	"${NEAR_RIG[@]}" fxb status --card alsa:null --ptt rig:2:127.0.0.1 >status.txt
	rig_ptt_is 0
	spawn "${NEAR_RIG[@]}" card_user --card alsa:null --ptt rig:2:127.0.0.1 --stay \
		--txdelay 2500 --send "$(printf 'N0CALL>TEST:%0300d' 0)" >user.log
	wait_until rig_ptt_is 1
	wait_for user.log '^sent 0: done'
	wait_until rig_ptt_is 0
}

test_keying_resumes_when_rigctld_returns() {
	start_rig
	spawn "${NEAR_RIG[@]}" fxb tnc --card alsa:null --ptt rig:2:127.0.0.1 --pty kiss 2>tnc.log
	wait_for tnc.log 'ready:'
	kill -KILL "$RIG"
	wait_for tnc.log 'its keying port is gone'
	spawn nsenter --preserve-credentials --target $! --user --net "${RIGCTLD[@]}"
	enter_rig $!
	wait_for tnc.log 'is back'
	send_frame
	wait_until rig_ptt_is 1
}

test_a_stalled_rigctld_has_an_unkeying_behind_its_keying() {
	start_rig
	spawn "${NEAR_RIG[@]}" fxb tnc --card alsa:null --ptt rig:2:127.0.0.1,timeout=500,retry=0 \
		--pty kiss 2>tnc.log
	wait_for tnc.log 'ready:'
	expect_error 1 'another fxb' "${NEAR_RIG[@]}" card_user --card alsa:null --ptt rig:2:127.1:4532
	kill -STOP "$RIG"
	send_frame
	wait_for tnc.log 'a frame was not sent'
	kill $!
	wait $! || true
	kill -CONT "$RIG"
	wait_until has_no_clients "$RIG"
	rig_ptt_is 0
}

test_doctor_knows_whether_a_sound_server_runs() {
	printf 'pcm.!pulse { type pulse hint.show on }\n' >"$HOME/.asoundrc"
	start_pulse
	fxb doctor --card alsa:null >running.txt || true
	expect_match running.txt '^ok +sound +alsa:pulse$'

	kill "$PULSE"
	wait "$PULSE" || true
	fxb doctor --card alsa:null >stopped.txt || true
	expect_match stopped.txt 'alsa:pulse cannot record: it is not running'
	expect_no_match stopped.txt '^ok +sound +alsa:pulse'
}

test_a_bad_keying_method_is_named() {
	local user=(card_user --card alsa:null --ptt)

	touch plain
	"${user[@]}" rig:1 >dummy.txt
	expect_error 1 'cannot open missing: No such file' "${user[@]}" rts:missing
	expect_error 1 'plain is not a serial port' "${user[@]}" -dtr:plain
	expect_error 1 'cannot have line 17 of ./plain' "${user[@]}" gpio:./plain:17
	expect_error 1 './plain is not a hidraw device' "${user[@]}" cm108:./plain
	expect_error 1 'Hamlib has no model 99999' "${user[@]}" rig:99999
	expect_error 1 'Hamlib does not take colour=red' "${user[@]}" rig:1,colour=red
	expect_equal "$(wc -c <plain)" 0

	expect_error 2 "'morse' is no way to key a radio; use vox, rts" fxb status --card alsa:null --ptt morse
	expect_error 2 'name a chip and a line' fxb status --card alsa:null --ptt gpio:17
	expect_error 1 'cannot open missing: No such file' fxb status --card alsa:null --ptt rts:missing
	fxb doctor --card alsa:null --ptt rts:plain >doctor.txt || true
	expect_match doctor.txt '^FAULT +PTT +plain is not a device'
}

run_tests "$@"
