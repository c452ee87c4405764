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

# no_circles ROOT [FOLDER]: no file needs, by any chain of includes, one that needs it.
no_circles() {
	grep -r --include='*.[ch]' '^#include "' "$1${2:+/$2}" |
		sed -E "s|^$1/(.*)\.[ch]:#include \"(.*)\.h\".*|\1 \2|" | tsort >/dev/null || status=1
}

# no_call_circles FOLDER: the same for the module, whose core shares one header, so that calls
# count too. An fxb_ name belongs to the file that defines it; a header's prototypes use nothing.
no_call_circles() {
	awk '
		{ sub(/\/\*.*|^[ \t]*\*( .*|\/)?$/, ""); gsub(/struct fxb_[a-z0-9_]+/, "struct") }
		FNR == 1 { file = FILENAME; sub(/.*\//, "", file) }
		/^#include "/ { split($0, quoted, "\""); print file, quoted[2] }
		/^[a-z]/ && match($0, /fxb_[a-z0-9_]+([(;[]| =)/) {
			if (file ~ /\.h$/ ? /^static/ : !/^static/) {
				name = substr($0, RSTART, RLENGTH)
				sub(/[^a-z0-9_].*/, "", name)
				home[name] = file
			}
			next
		}
		{ for (n = split($0, words, /[^a-z0-9_]+/); n; n--) uses[file " " words[n]] }
		END {
			for (use in uses)
				if (split(use, pair, " ") == 2 && pair[2] in home)
					print pair[1], home[pair[2]]
		}' "$1"/*.[ch] | tsort >/dev/null || status=1
}

allow fw/core/math 'core/math'
allow fw/core/link 'uapi|core/(math|link)'
allow fw/core/modem 'core/(math|link|modem)'
allow fw/core/card 'core'
allow fw/rp2040 'uapi|core|rp2040|hardware|pico'
no_circles fw
no_call_circles kernel

lib=userspace/lib
allow $lib/base 'base'
allow $lib/dsp 'base|dsp'
allow $lib/io 'base|dsp|scan|io'
allow $lib/scan 'base|dsp|scan'
allow $lib/modes 'uapi|core|base|dsp|scan|modes'
allow $lib/ptt 'uapi|core|base|ptt'
allow $lib/card 'uapi|core|base|dsp|io|ptt|card'
allow $lib/net 'uapi|core|base|net'
allow $lib/port 'uapi|core|base|dsp|scan|io|modes|card|net|port'
allow $lib/api 'base|modes|io|net|port|api'
allow userspace/app/program 'uapi|core|base|card|port|program'
allow userspace/app/ui 'uapi|core|base|dsp|modes|card|net|port|program|ui'
no_circles $lib
no_circles userspace/app

if grep -rn '^#include <' fw/core | grep -vE '<(stdbool|stddef|stdint|limits)\.h>'; then
	echo "fw/core is freestanding" >&2
	status=1
fi
exit $status
