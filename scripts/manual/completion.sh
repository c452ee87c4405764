# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Bash completion for fxb. The build appends _fxb_words, which lists what may
# follow a command: modes, "@file", "--flag", "--option=" and "--option=a|b".

_fxb_offer() {
	mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_fxb_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "$1")
}

_fxb_cards() {
	_fxb_offer "usb alsa: serial: unix: file: $(compgen -G '/dev/faxboard[0-9]*')" "$1"
	[[ ${COMPREPLY[0]:-} != *: ]] || compopt -o nospace 2>/dev/null
}

_fxb() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local path=fxb words word i options=() modes=()

	# Bash makes words of the "=" in --mode=rtty and of the ":" in file:PATH.
	if [[ $current == [=:] ]]; then
		previous=${current/=/$previous}
		current=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi
	for ((i = 1; i < COMP_CWORD; i++)); do
		[[ $(_fxb_words "$path ${COMP_WORDS[i]}") ]] || break
		path+=" ${COMP_WORDS[i]}"
	done
	read -ra words < <(_fxb_words "$path")

	COMPREPLY=()
	if [[ $previous == --card ]]; then
		_fxb_cards "$current"
		return 0
	fi
	for word in "${words[@]}"; do
		case $word in
		"$previous=@file") _fxb_files "$current" ;;
		"$previous="*)
			word=${word#*=}
			_fxb_offer "${word//|/ }" "$current"
			;;
		*)
			[[ $word != --* ]] || options+=("${word%%=*}")
			[[ $word == -* ]] || modes+=("$word")
			continue
			;;
		esac
		return 0
	done

	if [[ $previous == : || ($current != -* && ${modes[*]} == @file) ]]; then
		_fxb_files "$current"
	elif [[ $current == -* || ! ${modes[*]} ]]; then
		_fxb_offer "${options[*]}" "$current"
	else
		_fxb_offer "${modes[*]}" "$current"
	fi
}

complete -F _fxb fxb
