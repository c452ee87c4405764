# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# For tests of IQ and of receivers. make_iq gives cf32.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "${BASH_SOURCE[0]}")/harness.sh"

FRAMES='N0CALL>TEST:first
N0CALL>TEST,WIDE1-1:second'
export TEXT='CQ CQ DE N0CALL THE QUICK BROWN FOX'

# packets MODE: writes MODE.wav.
packets() {
	echo "$FRAMES" | fxb encode "$1" -o "$1.wav"
}

# to_wav RATE FILE
to_wav() {
	sox -R -t f32 -c 2 -r "$1" - -b 16 "$2"
}

# to_raw FORMAT
to_raw() {
	sox -R -t f32 -c 2 -r 48000 - -t "${1#c}" -
}
