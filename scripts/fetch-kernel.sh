#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fetch-kernel.sh 6.1|6.12|6.12-cloud|checkpatch
#
# Unpacks one of Debian's kernels into the cache, installing nothing, and prints
# its folder: vmlinux, release, build/ (for KDIR) and lib/modules/. "checkpatch"
# gives a folder with checkpatch.pl. Any number of these may run at once.
set -euo pipefail

cache=${FXB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/faxboard}/kernels
name=${1:-}
folder=$cache/$name
work=$folder.partial
PATH=$PATH:/usr/sbin:/sbin

die() {
	echo "$*" >&2
	exit 1
}

# dependencies PACKAGE PATTERN
dependencies() {
	apt-cache depends "$1" 2>/dev/null | sed -n 's/^ *Depends: //p' | grep -E "$2" ||
		die "apt knows no $1: this needs Debian 12 on amd64, after \"apt-get update\"."
}

download() {
	apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$@" ||
		die "Cannot download $*: check the network, and run \"apt-get update\"."
}

# An emulator takes seconds to decompress a bzImage, so it is done here, once.
extract_vmlinux() {
	local offset

	offset=$(LC_ALL=C grep -aboP '\xfd7zXZ\x00|\x28\xb5\x2f\xfd|\x02\x21\x4c\x18' "$1" | cut -d: -f1)
	for offset in $offset; do
		for tool in xz zstd lz4; do
			tail -c "+$((offset + 1))" "$1" | "$tool" -dc >vmlinux 2>/dev/null || true
			[ ! -s vmlinux ] || return 0
		done
	done
	die "Cannot decompress $1: install xz-utils, zstd and lz4."
}

fetch_kernel() {
	local image headers parts release deb

	image=$(dependencies "linux-image-$1" '^linux-image-')
	release=${image#linux-image-}
	headers=linux-headers-$release
	mapfile -t parts < <(dependencies "$headers" '^linux-(headers|kbuild)-')
	download "$image" "$headers" "${parts[@]}"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done

	echo "$release" >release
	extract_vmlinux "boot/vmlinuz-$release"
	[ -d lib/modules ] || { mkdir -p lib && mv usr/lib/modules lib; }
	depmod -b . "$release"

	# The headers expect to be in /usr/src, and a vmlinux among them asks for pahole.
	sed -i "s|/usr/src/|$folder/usr/src/|" "usr/src/$headers/Makefile"
	rm -f "usr/src/$headers/vmlinux"
	ln -s "usr/src/$headers" build
	ln -sfn ../../../build "lib/modules/$release/build"
}

fetch_checkpatch() {
	download linux-source-6.12
	dpkg-deb --fsys-tarfile ./*.deb | tar -xO --wildcards '*/linux-source-6.12.tar.xz' | xz -dc -T0 |
		tar -x --strip-components=2 --wildcards '*/scripts/checkpatch.pl' \
			'*/scripts/spelling.txt' '*/scripts/const_structs.checkpatch'
	rm ./*.deb
}

case $name in
6.1) fetch=(fetch_kernel amd64) ;;
6.12 | 6.12-cloud) fetch=(fetch_kernel "$name-amd64") ;;
checkpatch) fetch=(fetch_checkpatch) ;;
*) die "Usage: $0 6.1|6.12|6.12-cloud|checkpatch" ;;
esac

mkdir -p "$cache"
exec 9>"$folder.lock"
flock 9
if [ ! -d "$folder" ]; then
	echo "Fetching Linux $name into $cache" >&2
	rm -rf "$work"
	mkdir "$work"
	cd "$work"
	"${fetch[@]}" >&2
	mv "$work" "$folder"
fi
echo "$folder"
