#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Folders import one way only, as docs/architecture.md draws them.
set -eu
status=0

# allow FOLDER 'A|B': FOLDER includes project headers from these folders alone.
allow() {
	if grep -rnE --exclude-dir=node_modules '^#include "' "$1" | grep -vE "#include \"($2)/"; then
		echo "$1 may include only from $2" >&2
		status=1
	fi
}

# no_circles FOLDER: no file needs, by any chain of includes, one that needs it.
no_circles() {
	grep -r --include='*.[ch]' '^#include "' "$1" |
		sed -E "s|^$1/(.*)\.[ch]:#include \"(.*)\.h\".*|\1 \2|" | tsort >/dev/null || status=1
}

allow fw/core/math 'core/math'
allow fw/core/link 'uapi|core/(math|link)'
allow fw/core/modem 'core/(math|link|modem)'
allow fw/core/card 'core'
allow fw/rp2040 'uapi|core|rp2040|hardware|pico'
no_circles fw

lib=userspace/lib
allow $lib/base 'base'
allow $lib/dsp 'base|dsp'
allow $lib/io 'base|dsp|io'
allow $lib/modes 'uapi|core|base|dsp|modes'
allow $lib/ptt 'uapi|core|base|ptt'
allow $lib/card 'uapi|core|base|dsp|io|ptt|card'
allow $lib/net 'uapi|core|base|net'
allow userspace/app/ui 'uapi|core|base|dsp|modes|card|net|program|ui'

if grep -rn '^#include <' fw/core | grep -vE '<(stdbool|stddef|stdint|limits)\.h>'; then
	echo "fw/core is freestanding" >&2
	status=1
fi
exit $status
