# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A keying line, watched from the radio's side by keying_mock. Source it after harness.sh.

# start_mock DEVICE: it is ./port to all that "mocked" runs.
start_mock() {
	mkfifo orders
	exec {ORDERS}<>orders
	spawn keying_mock "$1" port <orders >>radio.log
	wait_until test -e port
	mocked=(env "LD_PRELOAD=$FXB_BUILD/tests/mocks/keying_shim.so" "KEYING_MOCK=$PWD/port")
	STORY=
}

lines_reach() {
	(($(grep -acE -- "$2" "$1" || true) >= $3))
}

# order WORD: returns once the mock has done it.
order() {
	local before

	before=$(grep -c "^# $1" radio.log || true)
	echo "$1" >&"$ORDERS"
	wait_until lines_reach radio.log "^# $1" $((before + 1))
}

# What the transmitter has done, but for the instant after each opening that Linux has it keyed.
story() {
	sed '/^#/d; /^open$/d' radio.log | xargs | sed 's/blip unkeyed//g' | xargs
}

story_is() {
	[ "$(story)" = "$1" ]
}

# then_expect [EVENT...]: these, and nothing else, have happened since the last call.
then_expect() {
	STORY=$(echo "$STORY $*" | xargs)
	(wait_until story_is "$STORY") || expect_equal "$(story)" "$STORY"
}

# start_tnc METHOD [OPTION...]
start_tnc() {
	fxb config --card alsa:null --ptt "$1" --mode afsk300 --persist 255 --txdelay 50 2>config.log
	rm -f kiss
	spawn "${mocked[@]}" fxb tnc --pty kiss --monitor "${@:2}" >tnc.out 2>tnc.log
	# shellcheck disable=SC2034 # for the caller
	TNC=$!
	wait_for tnc.log 'ready:'
}

# send TEXT: a UI frame from N0CALL.
send() {
	printf '\xc0\x00\xa8\x8a\xa6\xa8\x40\x40\xe0\x9c\x60\x86\x82\x98\x98\x61\x03\xf0%s\xc0' "$1" >kiss
}

# It takes nearly a minute, and no test lets it end.
send_long() {
	send "long$(printf '%02000d' 0)"
}

times_back() {
	wait_until lines_reach tnc.log 'is back' "$1"
}
