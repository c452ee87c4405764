# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A sound device that programs share, as they do not share alsa:null.

# alsa:radio, and alsa:alias, record in.raw from its start at each opening; silence if there is none.
shared_device() {
	[ -e in.raw ] || ln -s /dev/zero in.raw
	cat >"$HOME/.asoundrc" <<-END
		pcm.radio {
			type file
			slave.pcm null
			infile "$PWD/in.raw"
			file "/dev/null"
			format raw
		}
		pcm.alias { type empty slave.pcm radio }
	END
}

# status_of FIELD [OPTION...]
status_of() {
	fxb status --card alsa:radio --json "${@:2}" | jq -r ".$1"
}

status_is() {
	[ "$(status_of "$1")" = "$2" ]
}
