# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# For tests of the TNC. Source it after harness.sh, and end with run_isolated "$@".

# The start of a UI frame from A to B.
HEAD='\x84@@@@@\xe0\x82@@@@@a\x03\xf0'

kiss_frame() {
	printf '%b' "\\xc0\\x00$HEAD$1\\xc0"
}

# Runs the script again in a network namespace of its own: there fixed ports are
# free, TUN devices harm nothing, and Dire Wolf's open ports reach no network.
isolate() {
	local unshare=(unshare --net)

	if [ -n "${FXB_ISOLATED:-}" ]; then
		ip link set lo up
		return
	fi
	((EUID == 0)) || unshare+=(--map-root-user)
	"${unshare[@]}" true 2>/dev/null || return
	FXB_ISOLATED=1 exec "${unshare[@]}" "$0" "$@"
}

run_isolated() {
	if isolate "$@"; then
		run_tests "$@"
	else
		compgen -A function test_ | sed 's/.*/skip &: no network namespace can be made here/'
	fi
}

# start_tnc NAME OPTION...: its messages go to NAME.log, and its frames to NAME.txt.
start_tnc() {
	spawn fxb tnc --monitor "${@:2}" >"$1.txt" 2>"$1.log"
	wait_for "$1.log" 'ready: '
}

# start_sim_tnc CARD OPTION...: patient, since a fast simulation outruns a loaded host.
start_sim_tnc() {
	start_tnc "tnc$1" --card "unix:air/card$1" --host-timeout 30000 --retry 100 "${@:2}"
}

# start_mirrored_tnc OPTION...: on a card that hands every frame straight back.
start_mirrored_tnc() {
	spawn socat UNIX-LISTEN:mirror EXEC:mirror_card
	wait_until test -S mirror
	spawn fxb tnc --card unix:mirror "$@" 2>tnc.log
	wait_for tnc.log 'ready: '
}

# flood PORT FRAMES: a KISS client of that TNC sends them, and gets every one back.
flood() {
	local batch=250 text size sent fd

	text=$(printf '%0200d' 0)
	for ((sent = 0; sent < batch; sent++)); do kiss_frame "$text"; done >batch.kiss
	size=$(wc -c <batch.kiss)

	exec {fd}<>"/dev/tcp/127.0.0.1/$1"
	for ((sent = 0; sent < $2; sent += batch)); do
		cat batch.kiss >&"$fd"
		expect_equal "$(timeout 60 head -c "$size" <&"$fd" | wc -c)" "$size"
	done
	exec {fd}>&-
}

# binary_file NAME BYTES: the same for the same name, and with every byte value.
binary_file() {
	local seed

	seed=$(cksum <<<"$1")
	LC_ALL=C awk -v seed="${seed:0:6}" -v size="$2" \
		'BEGIN { srand(seed); while (size--) printf "%c", int(rand() * 256) }' >"$1"
}

# exchange CALLER_PORT CALLED_PORT BYTES [BYTES_BACK]: over a link from N0AAA to N0BBB.
exchange() {
	local called back=${4:-$3}

	binary_file there "$3"
	binary_file back "$back"
	rm -f called.log
	spawn agw_talk "$2" N0BBB - back "$3" >there.got 2>called.log
	called=$!
	wait_for called.log registered
	timeout $((100 + $3 / 50)) agw_talk "$1" N0AAA N0BBB there "$back" >back.got 2>caller.log ||
		fail "the caller failed: $(cat caller.log; tail -n 20 ./*.txt | cut -c 1-80)"
	wait "$called" || fail "the called station failed: $(cat called.log)"
	cmp there there.got
	cmp back back.got
}

# patch_audio A B: each station reads A.hears or B.hears, and writes A.raw or B.raw.
patch_audio() {
	mkfifo "$1".{raw,hears} "$2".{raw,hears}
	spawn audio_patch "$1".{raw,hears} "$2".{raw,hears}
}

# start_patched_tnc NAME AGW_PORT OPTION...
start_patched_tnc() {
	start_tnc "$1" --card - --rate 48000 --tx-file "$1.raw" --agw "$2" "${@:3}" <"$1.hears"
}

# start_direwolf NAME AGW_PORT BAUD [CONFIGURATION LINE...]: it plays into an ALSA file plugin.
start_direwolf() {
	printf '%s\n' "ADEVICE stdin file:$1.raw,raw" 'ARATE 48000' 'ACHANNELS 1' \
		'CHANNEL 0' 'MYCALL N0DW' "MODEM $3" "AGWPORT $2" 'KISSPORT 0' "${@:4}" >"$1.conf"
	spawn direwolf -t 0 -q hd -c "$1.conf" <"$1.hears" >"$1.txt" 2>&1
	wait_until port_is_open "$2"
}

port_is_open() {
	[ -n "$(ss -Hltn "sport = $1")" ]
}
