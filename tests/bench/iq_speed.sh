#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The share of a core that whole commands take on IQ of 2.4 MHz, with every frame checked.
set -euo pipefail
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"
PATH=$FXB_BUILD:$FXB_BUILD/tests/tools:$PATH
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export XDG_CONFIG_HOME=$folder

RATE=2400000
REPEATS=20

# measure NAME MODE DEVIATION DIAL COMMAND...: the quickest of three runs, on a pipe.
measure() {
	local cpu share

	printf 'N0CALL>TEST:%s\n' one two | fxb encode "$2" -o sent.wav
	make_iq sent.wav $RATE "$3" "$4" 30 | sox -R -t f32 -c 2 -r $RATE - -t u8 iq.cu8
	cpu=$(for _ in 1 2 3; do
		for _ in $(seq $REPEATS); do cat iq.cu8; done |
			env time -o cost -f '%U %S' "${@:5}" --format cu8 --rate $RATE --offset 300000 >frames 2>log
		(($(grep -c N0CALL frames) == 2 * REPEATS)) || { echo "$1 lost frames" >&2 && exit 1; }
		awk '{ print $1 + $2 }' cost
	done | sort -n | sed -n 1p)
	share=$(calculate "100 * $cpu / ($REPEATS * $(soxi -D sent.wav))")
	figure "iq/$1/percent of a core" "$share"
	printf '%-20s %.1f%% of a core\n' "$1" "$share"
}

measure 'decode afsk1200' afsk1200 3000 300000 fxb decode afsk1200 -
measure 'decode g3ruh9600' g3ruh9600 3000 300000 fxb decode g3ruh9600 -
measure 'decode bpsk1200' bpsk1200 0 298400 fxb decode bpsk1200 -
measure 'packet card' afsk1200 3000 300000 fxb decode afsk1200 --card -
