#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The processor time and memory of the whole command beside atest's, on 48 kHz audio.
set -euo pipefail
PATH=$FXB_BUILD:$PATH
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# cost COMMAND...: the seconds and kilobytes of the quickest of three runs.
cost() {
	for _ in 1 2 3; do
		env time -o cost -f '%U %S %M' "$@" >frames
		awk '{ print $1 + $2, $3 }' cost
	done | sort -n | sed -n 1p
}

gen_packets -r 48000 -n 200 -o frames.wav >log
read -r ours kilobytes < <(cost fxb decode afsk1200 frames.wav)
read -r theirs _ < <(cost atest frames.wav)
awk -v ours="$ours" -v theirs="$theirs" -v mb="$((kilobytes / 1000 + 1))" -v s="$(soxi -D frames.wav)" 'BEGIN {
	printf "fxb decode afsk1200: %d times real time, %.2f of the time of atest (target 0.25)%s\n",
		s / ours, ours / theirs, (ours <= theirs / 4 ? "" : "  MISSED")
	printf "Its memory: under %d MB (target 10)%s\n", mb, (mb <= 10 ? "" : "  MISSED")
}'
