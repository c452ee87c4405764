#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Terminals on the simulated channel.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/screen.sh
. "$ROOT/tests/lib/screen.sh"

ptt_is() {
	[ "$(sed -n 's/^card0: PTT //p' sim.log | tail -n 1)" = "$1" ]
}

start_transmitting() {
	screen_wait a 'PTT off'
	screen_keys a C-t
	wait_until ptt_is on
}

# has_keyed CARD TIMES
has_keyed() {
	(($(grep -c "$1: PTT on" sim.log) >= $2))
}

is_suspended() {
	[ "$(ps -o state= -p "$1")" = T ]
}

test_an_rtty_contact() {
	start_sim 2 --snr 10 --speed 2
	screen_start a fxb rtty --card unix:air/card0 --call N0CALL --baud 75
	screen_start b fxb rtty --card unix:air/card1 --call W1XY --baud 75 --to N0CALL
	screen_wait a 'PTT off'
	screen_wait b 'PTT off'
	screen_keys a F1
	screen_wait b '^CQ CQ CQ DE N0CALL N0CALL N0CALL PSE K'
	wait_until ptt_is off
	screen_keys b F3
	screen_wait a '^N0CALL DE W1XY UR RST 599 599'
	screen_wait a 'receiving +SNR +([7-9]|1[0-3]) dB'
	screen_quit a
	screen_quit b

	# Each has a log of its own, though they share a home.
	expect_equal "$(grep -l 'TX CQ CQ CQ DE N0CALL N0CALL N0CALL PSE K' home/.local/share/faxboard/* |
		xargs grep -c 'RX .*W1XY')" 1
}

test_an_arq_contact_with_a_listener() {
	start_sim 3 --snr 15 --delay 10 --speed 3
	screen_start a fxb amtor --card unix:air/card0 --call N0CALL
	screen_start b fxb amtor --card unix:air/card1 --call W1XY
	screen_start c fxb amtor --card unix:air/card2 --mode amtor-listen
	screen_wait c amtor-listen
	screen_wait b 'selcall WWXY'
	screen_type b 'FINE'
	screen_wait a standby
	screen_type a 'HELLO THERE HOW COPY'
	screen_keys a C-r C-t
	screen_wait a 'to call:'
	screen_keys a w 1 x y Enter
	screen_wait a 'linked to WWXY'
	screen_wait b '^HELLO THERE HOW COPY\+\?'
	screen_wait a '^FINE'
	screen_wait a 'amtor-arq +IRS'

	screen_type a '73'
	screen_keys a C-t
	screen_wait b '^73'
	screen_keys a C-d
	screen_wait b 'other station has ended the contact'
	screen_wait a standby
	screen_wait c 'HOW|COPY|THERE'
	screen_keys c C-t
	screen_wait c 'never transmits'
	expect_no_match sim.log card2
}

test_after_escape_a_caller_cannot_key_us_again() {
	local keyings

	start_sim 2 --speed 3
	screen_start a fxb amtor --card unix:air/card0 --call W1XY
	screen_start b fxb amtor --card unix:air/card1 --to W1XY
	screen_wait b standby
	screen_keys b C-t
	screen_wait a 'answering a call'
	screen_keys a Escape
	screen_wait a 'not answering'
	screen_keys b Escape C-t
	screen_wait b 'amtor-arq +calling'
	keyings=$(grep -c 'card1: PTT on' sim.log)
	wait_until has_keyed card1 $((keyings + 8))
	screen_wait a 'amtor-arq +standby'
	screen_keys a C-o Up Up Up Up Up Up Up Up Right
	screen_keys b C-t
	screen_wait b 'amtor-arq +ISS'
}

test_an_arq_contact_on_pipes() {
	start_sim 2 --snr 15 --speed 3
	echo 'pong' >reply.txt
	spawn fxb amtor --plain --card unix:air/card1 --call W1XY <reply.txt >b.txt
	echo 'ping' | timeout 200 fxb amtor --plain --card unix:air/card0 --to W1XY --linger 6 >a.txt
	wait $!
	expect_equal "$(head -n 1 b.txt)" PING
	expect_match a.txt '^PONG$'
}

test_every_way_out_unkeys() {
	local way

	start_sim 1
	for way in key TERM HUP KILL window; do
		screen_start a fxb rtty --card unix:air/card0
		start_transmitting
		case $way in
		key) screen_quit a ;;
		window) screen_tmux new-session -d -s spare \; kill-session -t =a ;;
		*) kill -$way "$(<a.pid)" ;;
		esac
		wait_until ptt_is off
		wait_until test ! -e "/proc/$(<a.pid)/exe"
		screen_tmux new-session -d \; kill-session -t =a || true
	done
}

test_it_ends_with_its_terminal_even_under_nohup() {
	start_sim 1
	screen_start a env --ignore-signal=HUP fxb rtty --card unix:air/card0
	start_transmitting
	screen_tmux new-session -d -s spare \; kill-session -t =a
	wait_until ptt_is off
	wait_until test ! -e "/proc/$(<a.pid)/exe"
}

test_suspending_unkeys_and_resuming_does_not_key() {
	local pid

	start_sim 1
	screen_start a bash -c 'exec bash --norc -i 2>&1'
	screen_type a 'fxb rtty --card unix:air/card0'
	screen_keys a Enter
	start_transmitting
	pid=$(pgrep -P "$(<a.pid)")
	screen_keys a C-z
	wait_until is_suspended "$pid"
	ptt_is off
	screen_wait a Stopped
	screen_keys a f g Enter
	screen_wait a 'transmission stopped'
	screen_wait a 'rtty +idle'
	expect_equal "$(grep -c 'PTT on' sim.log)" 1
}

test_a_card_that_returns_is_not_keyed_again() {
	local sim

	start_sim 1
	sim=$!
	screen_start a fxb rtty --card unix:air/card0
	start_transmitting
	kill $sim
	wait $sim
	screen_wait a 'NO CARD'
	screen_wait a 'transmission stopped: the card has gone'
	start_sim 1
	screen_wait a 'PTT off'
	expect_no_match sim.log 'PTT on'
	start_transmitting
}

test_audio_lost_in_a_stall_is_reported() {
	start_sim 2 --speed 10
	screen_start a fxb rtty --card unix:air/card0
	screen_wait a 'PTT off'
	at_exit kill -CONT "$(<a.pid)"
	kill -STOP "$(<a.pid)"
	fxb rtty --plain --card unix:air/card1 --linger 20 2>other.txt
	kill -CONT "$(<a.pid)"
	screen_wait a 's of audio were lost'
	expect_no_match other.txt lost
}

test_the_key_down_limit_ends_the_over() {
	start_sim 1
	fxb config --card unix:air/card0 --audio-limit 2 >/dev/null
	screen_start a fxb rtty --card unix:air/card0
	start_transmitting
	screen_wait a 'transmission stopped'
	screen_wait a 'rtty +idle'
	ptt_is off
}

test_a_second_transmitter_on_one_card_is_told() {
	start_sim 1
	screen_start a fxb rtty --card unix:air/card0
	screen_start b fxb rtty --card unix:air/card0
	start_transmitting
	screen_wait b 'PTT ON'
	screen_keys b C-t
	screen_wait b 'transmission stopped: .*transmitter'
	screen_quit b
	screen_wait a 'rtty +sending'
}

run_tests "$@"
