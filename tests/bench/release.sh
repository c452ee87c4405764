#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Usage: release.sh [MODE...]
# The built fxb beside the released one, on the same weak signals, by command line alone.
# docs/performance.md has the method. FXB_RELEASED names another program to stand beside.
set -eu -o pipefail
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"
# shellcheck source=tests/lib/figure.sh
. "$ROOT/tests/lib/figure.sh"
PATH=$FXB_BUILD/tests/bench:$PATH

RELEASE=73875bc
ROUNDS=${ROUNDS:-5}
FEW_ERRORS=10 # added to both counts, so that one error more than none is no great ratio

# MODE KIND TAKES SIZE SNR FADING SNR. A take has SIZE frames, groups or lines. It is heard
# in white noise at the first SNR, and fading at the second.
CASES='
afsk1200  frames  4  40   1.5 swell  2
afsk300   frames  4  15  -4   slow  -2
g3ruh9600 frames  2 150  12   swell 12
bpsk1200  frames  4  40   2.5 slow   5
rtty      text    4 130  -9.5 poor  -3
ascii     text    4 130  -4.5 poor   2
amtor-fec text    4 150 -10   poor  -4
amtor-arq text    4  90  -7.5 poor  -2
navtex    text    4 150 -10   poor  -4
cw        text    4  35 -11.5 poor   5
ccw       text    4  30 -15   slow  -6
psk31     text    4  70 -14.5 poor   0
wefax     picture 2 150   3   poor  15
wefax-am  picture 2 300   8   swell 10
apt       picture 2 150   8   swell 10'

# The takes differ in sample rate and tone.
PACKET_RATES=(48000 44100)
OTHER_RATES=(12000 48000 8000 11025)
TONES=(1500 1130 2040 1785)

build_release() {
	local source=$FXB_CACHE/release-$RELEASE

	source+=-$("${CC:-cc}" --version | cksum | cut -d ' ' -f 1)
	FXB_RELEASED=$source/build/fxb
	mkdir -p "$source"
	{
		flock 9
		[ ! -x "$FXB_RELEASED" ] || return 0
		echo "Building $RELEASE in $source"
		git -C "$ROOT" archive $RELEASE | tar -x -C "$source"
		env -u MAKEFLAGS -u CFLAGS make -s -C "$source" -j "$(nproc)" build/fxb >/dev/null
	} 9>"$source/lock"
}

# Each kind has draw_KIND TAKE, which writes the file TAKE.sent, and score_KIND TAKE, which
# prints two numbers for what the decoder left in the files "out" and "got.png".

draw_frames() {
	letters draw "$1" $((5 * size)) | xargs -n 5 | sed 's/^/N0CALL>TEST:/' >"$1.sent"
}

# Frames lost, and frames that are false or repeated.
score_frames() {
	echo "$(comm -23 <(sort "$1.sent") <(sort out) | wc -l)" \
		"$(comm -13 <(sort "$1.sent") <(sort out) | wc -l)"
}

draw_text() {
	local text

	text=$(letters draw "$1" "$size")
	[ "$mode" != navtex ] || text=$'ZCZC EA01\n'$text$'\nNNNN'
	echo "$text" >"$1.sent"
}

one_line() {
	tr -s '[:space:]\0' ' ' <"$1" | sed 's/^ //; s/ $//'
}

score_text() {
	letters score "$(one_line "$1.sent")" "$(one_line out)"
}

# The width and left edge of what was sent, within a received line.
declare -A WIDTHS=([wefax]=1810 [wefax-am]=800 [apt]=909) EDGES=([wefax]=0 [wefax-am]=40 [apt]=1126)

draw_picture() {
	draw_chart "$([ "$mode" = wefax ] && echo chart || echo clouds)" "${WIDTHS[$mode]}" "$size" "$1" "$1.sent"
}

# The mean square error, of full scale. What is missing counts as black.
score_picture() {
	[ -e got.png ] || convert xc:black got.png
	convert got.png -background black -extent "${WIDTHS[$mode]}x$size+${EDGES[$mode]}+0" \
		"png:$1.sent" -metric MSE -compare -format '%[distortion] 0\n' info:
}

# send TAKE: the released program makes the signal, so that it never changes.
send() {
	local options=(--rate "${OTHER_RATES[$1 % 4]}")

	[ "$kind" != frames ] || options=(--rate "${PACKET_RATES[$1 % 2]}" --txdelay 150)
	case $kind/$mode in
	text/* | */afsk300 | */bpsk1200) options+=(--center "${TONES[$1 % 4]}") ;;
	esac
	"draw_$kind" "$1"
	"$FXB_RELEASED" encode "$mode" "${options[@]}" -o clean.wav "$1.sent" 2>log || fail "$(<log)"
	impair white "$white_db" "$1" clean.wav "white$1.wav"
	impair "$fading" "$fading_db" $((100 + $1)) clean.wav "$fading$1.wav"
}

# decode PROGRAM FILE: sets "cost", in milliseconds of processor time or in instructions.
decode() {
	local command=("$1" decode "$mode" "$2") TIMEFORMAT='%3U %3S' user system

	[ "$kind" != picture ] || command+=(-o got.png --force)
	if [ "$unit" = instructions ]; then
		perf stat -x , -e instructions:u -o cost "${command[@]}" >out 2>log || fail "$(<log)"
		cost=$(awk -F , '/instructions/ { sum += $1 } END { printf "%.0f", sum }' cost)
	else
		{ time "${command[@]}" >out 2>log; } 2>cost || fail "${command[*]}: $(<log)"
		read -r user system <cost
		cost=$((10#${user/./} + 10#${system/./}))
	fi
}

# hear PATH TAKE: the programs take turns, and each is charged for its cheapest run.
hear() {
	local round side least=()

	for ((round = 0; round < ROUNDS; round++)); do
		for side in $((round % 2)) $((1 - round % 2)); do
			((round)) || rm -f got*.png
			decode "${PROGRAMS[side]}" "$1$2.wav"
			((round)) || "score_$kind" "$2" >>"$1.score$side"
			((round && least[side] <= cost)) || least[side]=$cost
		done
	done
	((costs[0] += least[0], costs[1] += least[1]))
}

total() {
	awk '{ first += $1; second += $2 } END { print first, second }' "$1"
}

# report PATH SNR
report() {
	local name=release/$mode/$1 errors wrong old_errors old_wrong cells

	read -r errors wrong < <(total "$1.score0")
	read -r old_errors old_wrong < <(total "$1.score1")
	case $kind in
	frames)
		figure "$name/lost" "($errors + $FEW_ERRORS) / ($old_errors + $FEW_ERRORS)"
		figure "$name/more false" "$wrong - $old_wrong"
		cells=("lost (false) of $((takes * size))" "$errors ($wrong)" "$old_errors ($old_wrong)")
		;;
	text)
		figure "$name/errors" "($errors + $FEW_ERRORS) / ($old_errors + $FEW_ERRORS)"
		figure "$name/unmarked" "($wrong + $FEW_ERRORS) / ($old_wrong + $FEW_ERRORS)"
		cells=("errors (unmarked) in $(cat ./*.sent | wc -c)" "$errors ($wrong)" "$old_errors ($old_wrong)")
		;;
	picture)
		figure "$name/dB gained" "10 * log($old_errors / $errors) / log(10)"
		cells=('PSNR, dB')
		for errors in "$errors" "$old_errors"; do
			cells+=("$(printf %.2f "$(calculate "10 * log($takes / $errors) / log(10)")")")
		done
		;;
	esac
	row "$mode" "$1, $2 dB" "${cells[@]}"
}

row() {
	printf '%-10s %-16s %-26s %12s %12s %s\n' "$@"
}

compare_mode() {
	local take costs=(0 0)

	rm -f ./*.sent ./*.score?
	for ((take = 0; take < takes; take++)); do
		send $take
		hear white $take
		hear "$fading" $take
		rm ./*.wav
	done
	report white "$white_db"
	report "$fading" "$fading_db"
	figure "release/$mode/cost" "${costs[0]} / ${costs[1]}"
	row "$mode" '' "$unit" "${costs[@]}" "$(printf '%+.0f%%' "$(calculate "100 * ${costs[0]} / ${costs[1]} - 100")")"
}

if [ -z "${FXB_RELEASED:-}" ]; then
	if ! git -C "$ROOT" cat-file -e "$RELEASE^{commit}" 2>/dev/null; then
		figures_skipped release "commit $RELEASE is not in this tree's history"
		exit
	fi
	build_release
fi
PROGRAMS=("$FXB_BUILD/fxb" "$(realpath "$FXB_RELEASED")")
FXB_RELEASED=${PROGRAMS[1]}
unit='processor ms'
[[ $(perf stat -x , -e instructions:u true 2>&1) != [1-9]* ]] || unit=instructions

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
export HOME=$folder XDG_CONFIG_HOME=$folder XDG_STATE_HOME=$folder

row mode path '' built $RELEASE
# shellcheck disable=SC2046 # a list of words
(($#)) || set -- $(cut -d ' ' -f 1 <<<"$CASES")
for wanted; do
	read -r mode kind takes size white_db fading fading_db < <(grep "^$wanted " <<<"$CASES") ||
		fail "there is no case for the mode '$wanted'"
	compare_mode
done
