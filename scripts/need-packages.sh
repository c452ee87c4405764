#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Installs those of the named Debian packages that are missing. Where there is
# no apt it lists them, and trusts that their equivalents are installed.
set -eu

if ! command -v apt-get >/dev/null; then
	echo "This needs the equivalents of these Debian packages: $*" >&2
	exit 0
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
missing=$(printf '%s\n' "$@" | sort -u | grep -vxF "$installed" | xargs)
[ -n "$missing" ] || exit 0

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		env "$@"
	elif command -v sudo >/dev/null; then
		sudo env "$@"
	else
		echo "Packages are missing. As root, run: apt-get install $missing" >&2
		exit 1
	fi
}

echo "Installing $missing"
as_root apt-get -qq update
# shellcheck disable=SC2086 # a list of words
as_root DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
	-o Dpkg::Use-Pty=0 install --no-install-recommends $missing >/dev/null
