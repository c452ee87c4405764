#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The figures of docs/performance/tnc.md. It runs in real time, for about 90 seconds.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/tnc.sh
. "$ROOT/tests/lib/tnc.sh"
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"

LISTEN_S=20

# row WHAT UNIT VALUE [NOTE]
row() {
	printf '%-42s %6s %-12s %s\n' "$1" "$3" "$2" "${4:-}"
	figure "tnc/$1/$2" "$3"
}

# Persistence is at its highest, so that chance decides nothing.
# start_station fxb|direwolf NAME PORT MODE BAUD
start_station() {
	if [ "$1" = fxb ]; then
		start_patched_tnc "$2" "$3" --mode "$4" --txdelay 300 --txtail 30 --persist 255 \
			--slottime 100 --maxframe 4 --paclen 256
	else
		start_direwolf "$2" "$3" "$5" 'TXDELAY 30' 'TXTAIL 3' 'PERSIST 255' 'SLOTTIME 10' \
			'MAXFRAME 4' 'PACLEN 256' 'MAXV22 0'
	fi
}

# goodput fxb|direwolf PORT MODE BAUD BYTES: writes bit/s to the file "figure".
goodput() {
	patch_audio a b
	start_station "$1" a "$2" "$3" "$4"
	start_station "$1" b $(($2 + 1)) "$3" "$4"
	exchange "$2" $(($2 + 1)) "$5" 0
	awk -v bytes="$5" '/received in/ { printf "%.0f\n", bytes * 8000 / $(NF - 1) }' called.log >figure
}

# Percent of a core, with the squelch open.
listening() {
	sox -R -n -r 48000 -b 16 noise.wav synth $LISTEN_S whitenoise vol 0.3
	command time -f '%U %S %e' -o time.txt fxb tnc --card file:noise.wav --mode "$1" --kiss "$2" 2>tnc.log
	awk '{ printf "%.1f\n", 100 * ($1 + $2) / $3 }' time.txt >figure
}

resident_kb() {
	awk '/^RssAnon/ { print $2 }' "/proc/$1/status"
}

# load FRAMES: half by KISS, and half on a link, which the mirror turns into an echo.
load() {
	flood 8101 $(($1 / 2))
	head -c $(($1 * 256 / 2)) /dev/urandom >data
	agw_talk 8100 N0AAA N0BBB data "$(wc -c <data)" >echoed 2>talk.log
	cmp data echoed
}

memory() {
	local tnc fd

	start_mirrored_tnc --kiss 8101 --agw 8100 --pcap /dev/null
	tnc=$!
	exec {fd}<>/dev/tcp/127.0.0.1/8101
	load 10000
	resident_kb "$tnc" >before
	load 100000
	resident_kb "$tnc" >figure
	exec {fd}>&-
}

# measure NAME FUNCTION ARGUMENT...: as a test case, in a folder of that name.
measure() {
	local arguments=("${@:2}")

	# shellcheck disable=SC2317 # run_case calls it
	this_case() {
		"${arguments[@]}"
	}
	mkdir "$1"
	(run_case this_case "$PWD/$1") </dev/null
}

report() {
	local baud mode

	for baud in 1200 9600; do
		row "goodput at $baud Bd" bit/s "$(<"fxb$baud/figure")" "Dire Wolf: $(<"direwolf$baud/figure")"
	done
	for mode in afsk1200 g3ruh9600; do
		row "listening to noise, $mode" '% of a core' "$(<"$mode/figure")"
	done
	row 'growth over 100,000 frames' kB $(($(<memory/figure) - $(<memory/before))) "from $(<memory/before)"
}

isolate "$@" || fail 'no network namespace can be made here'
work=$(mktemp -d)
cd "$work" || exit

measure memory memory
measure afsk1200 listening afsk1200 8102 &
measure g3ruh9600 listening g3ruh9600 8103 &
measure fxb1200 goodput fxb 8000 afsk1200 1200 6144 &
measure direwolf1200 goodput direwolf 8010 afsk1200 1200 6144 &
measure fxb9600 goodput fxb 8020 g3ruh9600 9600 20480 &
measure direwolf9600 goodput direwolf 8030 g3ruh9600 9600 20480 &
wait

set -e
report
rm -r "$work"
