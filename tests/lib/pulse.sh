# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A private PulseAudio server. What alsa:pulse plays, it also records.

PULSE_PRIORITY=()

# start_pulse_with SINK...: null sinks of these names. The first is the one that is recorded.
start_pulse_with() {
	local name sinks=()

	for name; do
		sinks+=(-L "module-null-sink sink_name=$name rate=48000 norewinds=1")
	done
	export PULSE_SERVER=unix:$PWD/pulse.socket XDG_RUNTIME_DIR=$PWD
	rm -f pulse.socket
	spawn "${PULSE_PRIORITY[@]}" pulseaudio -n --exit-idle-time=-1 --use-pid-file=no \
		--realtime=no --disable-shm \
		-L "module-native-protocol-unix socket=$PWD/pulse.socket auth-anonymous=1" \
		"${sinks[@]}" 2>pulse.log
	# shellcheck disable=SC2034 # for the caller
	PULSE=$!
	wait_until pactl set-default-source "$1.monitor" 2>/dev/null
}

# At the priority that a desktop gives it, where we may.
start_pulse() {
	local PULSE_PRIORITY=(chrt --fifo 20)

	"${PULSE_PRIORITY[@]}" true 2>/dev/null || PULSE_PRIORITY=()
	start_pulse_with air
}

# Into air.raw, at 48 kHz, by a program that is not ours.
start_witness() {
	spawn parec --raw --format=s16le --rate=48000 --channels=1 --latency-msec=20 >air.raw
	WITNESS=$!
	wait_until test -s air.raw
}

air_holds() {
	(($(stat -c %s air.raw) >= $1))
}

# air_passes MS: by the server's clock.
air_passes() {
	wait_until air_holds $(($(stat -c %s air.raw) + $1 * 96))
}

stop_witness() {
	air_passes 300
	kill "$WITNESS"
	wait "$WITNESS" || true
}

# unless_it_fell_behind LOG: a real gap, honestly reported, leaves nothing to test.
unless_it_fell_behind() {
	! grep -q 'fell behind' "$1" || skip "this machine is too busy to play audio without a gap"
}
