#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The processor time and memory of the whole command beside atest's, on 48 kHz audio.
set -euo pipefail
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"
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
printf 'fxb decode afsk1200: %.2f of the time of atest, in %d kB\n' "$(calculate "$ours / $theirs")" "$kilobytes"
figure "packet/share of atest's time" "$ours / $theirs"
figure packet/MB "$kilobytes / 1024"
