#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Connected mode through audio, with Dire Wolf as the far station. Its timers
# run in real time, so the long transfers are at 9600 Bd. AFSK_BYTES=10240 makes
# those at 1200 Bd as long, in three minutes each.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"

OURS=8000
THEIRS=8010

# start_stations MODE BAUD
start_stations() {
	patch_audio fxb direwolf
	start_patched_tnc fxb $OURS --mode "$1" --txdelay 100 --persist 127 --slottime 50 --maxframe 7
	start_direwolf direwolf $THEIRS "$2" 'TXDELAY 10' 'TXTAIL 3' 'PERSIST 127' 'SLOTTIME 5' 'MAXFRAME 7'
}

we_call() {
	exchange $OURS $THEIRS "$1"
	expect_match caller.log 'CONNECTED With Station N0BBB'
	expect_match caller.log 'DISCONNECTED From Station N0BBB'
	expect_no_match direwolf.txt 'Protocol Error'
}

they_call() {
	exchange $THEIRS $OURS "$1"
	expect_match called.log 'CONNECTED To Station N0AAA'
	expect_equal "$(grep -oE 'SABME?|DM|UA' fxb.txt | uniq | head -n 4 | xargs)" 'SABME DM SABM UA'
	expect_no_match direwolf.txt 'Protocol Error'
}

test_we_call_and_move_10_kb_each_way_at_9600() {
	start_stations g3ruh9600 9600
	we_call 10240
}

test_direwolf_calls_falls_back_to_version_2_0_and_moves_10_kb_each_way_at_9600() {
	start_stations g3ruh9600 9600
	they_call 10240
}

test_we_call_at_1200() {
	start_stations afsk1200 1200
	we_call "${AFSK_BYTES:-300}"
}

test_direwolf_calls_at_1200() {
	start_stations afsk1200 1200
	they_call "${AFSK_BYTES:-300}"
}

run_isolated "$@"
