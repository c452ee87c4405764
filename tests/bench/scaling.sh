#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Processor time and peak memory of "fxb decode" on five minutes of each mode,
# and on ten times that. Linear time shows as a ratio near 10.
set -eu -o pipefail
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"

USUAL_S=300
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

source_for() {
	case $1 in
	afsk* | g3ruh* | bpsk*) seq -f 'N0CALL>TEST:frame number %060g' 20 ;;
	wefax* | apt) convert -size 904x300 pattern:checkerboard png:- ;;
	navtex) printf 'ZCZC EA00\nGALE WARNING 1234 FOR ALL AREAS\nNNNN\n' ;;
	*) seq -f 'THE QUICK BROWN FOX %g' 5 ;;
	esac
}

# measure MODE RATE SECONDS: prints processor seconds and peak kB.
measure() {
	local output=()

	[[ $1 != wefax* && $1 != apt ]] || output=(-o "$1-$3.png")
	{ while cat one.raw; do :; done || true; } | head -c $((2 * $2 * $3)) |
		env time -o time.txt -f '%U %S %M' fxb decode "$1" --rate "$2" "${output[@]}" - >out.txt 2>log
	[ -s out.txt ] || [ -s "$1-$3.png" ] || fail "$1 decoded nothing: $(cat log)"
	awk '{ print $1 + $2, $3 }' time.txt
}

printf '%-10s %9s %9s %6s %8s %8s\n' mode '5 min, s' '50 min, s' ratio 'MB' 'then MB'
for mode in afsk1200 afsk300 g3ruh9600 bpsk1200 rtty ascii amtor-fec amtor-arq navtex cw ccw psk31 \
	wefax wefax-am apt; do
	case $mode in
	afsk* | g3ruh* | bpsk*) rate=48000 ;;
	*) rate=12000 ;;
	esac
	source_for $mode >source
	fxb encode $mode --rate $rate -o one.raw source 2>log
	usual=$(measure $mode $rate $USUAL_S)
	"$FXB_BUILD/tests/bench/yardstick" # afresh: a shared host's speed drifts within a minute
	long=$(measure $mode $rate $((10 * USUAL_S)))
	echo "$mode $usual $long" |
		awk '{ printf "%-10s %9.2f %9.2f %6.1f %8.1f %8.1f\n", $1, $2, $4, $4 / ($2 ? $2 : 0.01), $3 / 1024, $5 / 1024 }'
	figure "scaling/$mode/times real time" "10 * $USUAL_S / ${long% *}"
	figure "scaling/$mode/MB" "${long#* } / 1024"
done
