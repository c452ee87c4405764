#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# The steps of the units that take more than a line. "make install" fills in where fxb is.
#
#   faxboard-unit attach [OPTION...]    runs fxb attach
#   faxboard-unit stop                  ends $MAINPID, and waits for it
#   faxboard-unit unkey [OPTION...]     after a kill, unkeys the line of these options
set -eu

FXB='@BINDIR@/fxb'

# stored KEY: its value in the settings file, if any.
stored() {
	sed -n "s/^[[:space:]]*$1[[:space:]]*=[[:space:]]*//p" \
		"$XDG_CONFIG_HOME/faxboard/faxboard.conf" 2>/dev/null | tail -n 1
}

# With no options it takes the stored card, unless that is the driver's, and so the other units'.
attach() {
	case $#:$(stored card) in
	0: | 0:/dev/faxboard* | 0:usb*) set -- --card alsa:default ;;
	esac
	exec "$FXB" attach "$@"
}

stop() {
	[ "${MAINPID:-}" ] || return 0
	kill "$MAINPID"
	exec tail -s 0.1 --pid "$MAINPID" -f /dev/null
}

# A signal that takes the keying process too leaves a CM108 or a radio keyed.
unkey() {
	case ${EXIT_CODE:-} in
	killed | dumped) ;;
	*) return 0 ;;
	esac

	ptt='' card='' previous=''
	for word; do
		case $previous/$word in
		--ptt/*) ptt=$word ;;
		*/--ptt=*) ptt=${word#*=} ;;
		--card/*) card=$word ;;
		*/--card=*) card=${word#*=} ;;
		esac
		previous=$word
	done
	exec "$FXB" unkey ${ptt:+--ptt "$ptt"} ${card:+--card "$card"}
}

case ${1:-} in
attach | stop | unkey) "$@" ;;
*)
	echo 'faxboard-unit: the units run this, with attach, stop or unkey' >&2
	exit 2
	;;
esac
