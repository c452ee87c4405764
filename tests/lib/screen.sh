# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Drives full-screen commands in tmux, on a socket of the case's own.
# Source it after harness.sh. Each screen has a NAME of the test's choosing.

screen_tmux() {
	tmux -u -f /dev/null -S "$PWD/tmux.socket" "$@"
}

# screen_start NAME COMMAND...: at SIZE (80x24) with TERM set to SCREEN_TERM.
# Its stderr goes to NAME.err, and its exit status to NAME.status.
screen_start() {
	local name=$1 size=${SIZE:-80x24} command

	printf -v command '%q ' env TERM="${SCREEN_TERM:-tmux-256color}" "${@:2}"
	rm -f "$name.status"
	[ -S tmux.socket ] || at_exit screen_tmux kill-server
	cat >"$name.sh" <<-EOF
		(echo \$BASHPID >$name.pid; exec $command 2>$name.err)
		echo \$? >$name.status
		read -r
	EOF
	screen_tmux set -g status off \; set -s escape-time 0 \; \
		new-session -d -s "$name" -x "${size%x*}" -y "${size#*x}" bash "$name.sh"
}

# screen_keys NAME KEY...: by tmux's names, such as Enter, Escape, C-t, F1, PPage.
screen_keys() {
	screen_tmux send-keys -t "=$1:" "${@:2}"
}

# screen_type NAME TEXT
screen_type() {
	screen_tmux send-keys -t "=$1:" -l -- "$2"
}

# screen_resize NAME COLUMNS ROWS
screen_resize() {
	screen_tmux resize-window -t "=$1:" -x "$2" -y "$3"
}

# screen_text NAME [-e]: prints what it shows; -e keeps the colours.
screen_text() {
	screen_tmux capture-pane -p -t "=$1:" "${@:2}"
}

# screen_shows NAME PATTERN: leaves what it saw in NAME.screen.
screen_shows() {
	screen_text "$1" >"$1.screen" && grep -aqE -- "$2" "$1.screen"
}

screen_lacks() {
	screen_text "$1" >"$1.screen" && ! grep -aqE -- "$2" "$1.screen"
}

# screen_wait NAME PATTERN
screen_wait() {
	(wait_until screen_shows "$@") || fail "$(cat "$1.screen" "$1.err")"
}

# screen_wait_gone NAME PATTERN
screen_wait_gone() {
	(wait_until screen_lacks "$@") || fail "$(cat "$1.screen" "$1.err")"
}

# screen_wait_exit NAME STATUS
screen_wait_exit() {
	wait_until test -s "$1.status"
	[ "$(<"$1.status")" = "$2" ] || fail "$1 ended with $(<"$1.status"): $(<"$1.err")"
}

# screen_quit NAME: by the key, expecting a clean end.
screen_quit() {
	screen_keys "$1" C-c
	screen_wait_exit "$1" 0
}
