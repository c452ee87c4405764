#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The speed and memory of the whole command, on noisy charts of 1200 lines.
set -euo pipefail
# shellcheck source=tests/lib/figure.sh
. "$(dirname "$0")/../lib/figure.sh"
PATH=$FXB_BUILD:$FXB_BUILD/tests/tools:$PATH
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# measure CHARTS RATE: prints times real time, and peak memory in MB.
measure() {
	for ((i = 0; i < $1; i++)); do
		cat "$2.raw"
	done >night.raw
	env time -o cost -f '%U %S %M' fxb decode wefax night.raw --rate "$2" -o got.png --force >names 2>log
	[ "$(wc -l <names)" = "$1" ]
	awk -v seconds=$(($(stat -c %s night.raw) / 2 / $2)) \
		'{ printf "%d %d\n", seconds / ($1 + $2), $3 / 1024 }' cost
}

draw_chart chart 1810 1200 1 chart.png
fxb encode wefax chart.png -o clean.wav --rate 12000
sox -R -n -r 12000 noise.wav synth 650 whitenoise vol 0.35
for rate in 12000 48000; do
	sox -m clean.wav noise.wav -t s16 -r $rate $rate.raw rate -q
	read -r speed _ < <(measure 1 $rate)
	printf '%-44s %d times real time\n' "one chart at $rate Hz" "$speed"
	figure "fax/$rate Hz/times real time" "$speed"
done

read -r _ two < <(measure 2 12000)
read -r _ ten < <(measure 10 12000)
printf '%-44s %d MB, and %d MB for ten\n' 'peak memory for two charts' "$two" "$ten"
figure 'fax/two charts/MB' "$two"
figure 'fax/ten charts/MB more' "$ten - $two"
