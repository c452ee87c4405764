#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# check-library.sh OBJECT...: the library never exits, prints or forks, and has no globals.
set -eu

forbidden='_?exit|_Exit|abort|__assert_fail|errx?|stdout|stderr|(__)?v?printf(_chk)?|puts|putchar|perror'
forbidden="$forbidden|v?fork|daemon|system|popen|posix_spawnp?|signal|sigaction|setlocale|setenv"
# The program's own ways of doing those.
forbidden="$forbidden|xcheck|xcalloc|xreallocarray|xstrdup|xasprintf|notice|stop_(requested|fd|catch_signals)"

faults=$(nm --print-file-name --format=sysv "$@" | tr -d ' ' | awk -F'|' -v forbidden=":($forbidden)\$" '
	$3 == "U" && $1 ~ forbidden { print $1 " is not for the library" }
	$4 ~ /OBJECT|TLS/ && $7 ~ /^\.t?(data|bss)/ && $7 !~ /^\.data\.rel\.ro/ { print $1 " is a global" }')
[ -z "$faults" ] || { echo "$faults" >&2; exit 1; }
