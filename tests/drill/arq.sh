#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# AMTOR ARQ contacts in a row, in real time, through two null sinks of a private PulseAudio server.
# What is printed must be a prefix of what was sent, and what is acknowledged a prefix of that.
# A station whose text falls short, in either direction, must fail.
#   test_idle     every contact must be complete, too
#   test_busy     with SPINNERS (one a core) busy loops, and no real-time priority
#   test_stalls   the server is stopped for 0.1 to 0.9 s after every 2 to CALM_S (24) seconds,
#                 as SEED (1) has it
# CONTACTS (20) is their number. Each adds a line to DRILL_REPORT.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/pulse.sh
. "$ROOT/tests/lib/pulse.sh"

CONTACTS=${CONTACTS:-20}
HANG_S=400
WITHOUT_PRIORITY=()

report() {
	echo "$*" >>"${DRILL_REPORT:-/dev/stdout}"
}

# The device "caller" sends to "called", and the other way about.
start_server() {
	local end other

	for end in caller called; do
		[ $end = caller ] && other=called || other=caller
		cat >>"$HOME/.asoundrc" <<-END
			pcm.$end {
				type asym
				playback.pcm { type pulse device $end }
				capture.pcm { type pulse device $other.monitor }
			}
		END
	done
	start_pulse_with called caller
}

# start_station END OPTION...: it sends $NUMBER/END.txt.
start_station() {
	local name=$NUMBER/$1

	spawn "${WITHOUT_PRIORITY[@]}" timeout $HANG_S fxb amtor --plain --card "alsa:$1" \
		--log "$name.log" "${@:2}" <"$name.txt" >"$name.out" 2>"$name.err"
}

# judge FROM TO FROM_STATUS TO_STATUS: prints complete, short, or the fault.
judge() {
	local text printed acknowledged

	text=$(<"$NUMBER/$1.txt")
	printed=$(tr -d '\n' <"$NUMBER/$2.out")
	acknowledged=$(sed -n 's/^[^ ]* TX //p' "$NUMBER/$1.log" | tr -d '\n')
	if [[ "$text+?" != "$printed"* ]]; then
		echo "WRONG TEXT '$printed'"
	elif [[ $printed != "$acknowledged"* ]]; then
		echo "ACKNOWLEDGED '$acknowledged' BUT PRINTED '$printed'"
	elif (($3 > 1)); then
		echo "STATUS $3"
	elif [ "$acknowledged" = "$text" ]; then
		echo complete
	elif (($3 == 0)) || { ((${#printed} < ${#text})) && (($4 == 0)); }; then
		echo "NO FAILURE REPORTED for '$printed'"
	else
		echo short
	fi
}

# Sets OUTCOME.
make_contact() {
	local called caller_status=0 called_status=0 out back began=$SECONDS

	mkdir "$NUMBER"
	printf 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG %d' "$NUMBER" >"$NUMBER/caller.txt"
	printf 'RRRRRRR UR 599 NR %d' "$NUMBER" >"$NUMBER/called.txt"
	start_station called --call W1XY
	called=$!
	start_station caller --to W1XY --linger 6
	wait $! || caller_status=$?
	if grep -q 'answering a call' "$NUMBER/called.err"; then
		wait $called || called_status=$?
	else
		kill $called 2>/dev/null || true
		wait $called || true
		called_status=1 # it heard no call, and so has nothing to report
	fi

	out=$(judge caller called $caller_status $called_status)
	back=$(judge called caller $called_status $caller_status)
	case "$out $back $caller_status $called_status" in
	'complete complete 0 0') OUTCOME=complete ;;
	*[A-Z]*) OUTCOME=wrong ;;
	*) OUTCOME=failed ;;
	esac
	report "$NUMBER: out $out, back $back, status $caller_status and $called_status," \
		"$((SECONDS - began)) s, rephased $(grep -c rephasing "$NUMBER/caller.err" || true) times"
}

make_contacts() {
	declare -gA TALLY=([complete]=0 [failed]=0 [wrong]=0)

	for ((NUMBER = 1; NUMBER <= CONTACTS; NUMBER++)); do
		make_contact
		TALLY[$OUTCOME]=$((TALLY[$OUTCOME] + 1))
	done
	report "$1: of $CONTACTS contacts, ${TALLY[complete]} complete," \
		"${TALLY[failed]} failed and said so, ${TALLY[wrong]} wrong"
	expect_equal "${TALLY[wrong]} wrong" '0 wrong'
}

test_idle() {
	start_server
	make_contacts idle
	expect_equal "${TALLY[complete]} complete" "$CONTACTS complete"
}

test_busy() {
	local left

	for ((left = ${SPINNERS:-$(nproc)}; left > 0; left--)); do
		spawn sh -c 'while :; do :; done'
	done
	ulimit -r 0
	((EUID)) || WITHOUT_PRIORITY=(setpriv --bounding-set -sys_nice --inh-caps -sys_nice)
	start_server
	make_contacts busy
}

# sleep_between LEAST_MS MOST_MS
sleep_between() {
	local ms=$(($1 + RANDOM % ($2 - $1 + 1)))

	sleep "${ms}e-3"
}

# Each stall is a line of output.
stall_server() {
	RANDOM=${SEED:-1}
	while sleep_between 2000 $((${CALM_S:-24} * 1000)); do
		kill -STOP "$PULSE"
		sleep_between 100 900
		kill -CONT "$PULSE"
		echo "$EPOCHREALTIME"
	done
}

test_stalls() {
	start_server
	spawn stall_server >stalls.txt
	at_exit kill $! # ahead of the server, which it might leave stopped
	make_contacts stalls
	report "stalls: the server was stopped $(wc -l <stalls.txt) times"
	[ -s stalls.txt ] || fail "the server was never stopped"
}

run_tests "$@"
