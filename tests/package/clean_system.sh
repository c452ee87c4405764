#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# clean_system.sh [TARGET...]
#
# As root, makes a minimal Debian 12 with debootstrap and tries the product there.
# With no TARGET it tries the packages in build/deb. Otherwise it clones this
# repository there and runs "make TARGET" for each: "clean_system.sh demo test".
# FXB_MIRROR names a Debian mirror other than the host's.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
debs=${FXB_BUILD:-$root/build}/deb
PATH=$PATH:/usr/sbin:/sbin

# The mounts belong to a namespace of this run's own, and so cannot outlive it.
inside() {
	# shellcheck disable=SC2016 # for the inner shell
	unshare --mount --pid --fork --kill-child bash -ec '
		mount --rbind "$0" "$0"
		mount -t proc proc "$0/proc"
		mount --rbind /dev "$0/dev"
		mount --rbind /sys "$0/sys"
		cd "$0"
		pivot_root . mnt
		umount --lazy /mnt
		export HOME=/root LC_ALL=C.UTF-8 DEBIAN_FRONTEND=noninteractive INITRD=No
		exec bash -eo pipefail -c "$1"
	' "$tree" "$1"
}

check() {
	if "${@:2}" >"$tree.log" 2>&1; then
		echo "ok $1"
	else
		echo "FAIL $1"
		tail -n 60 "$tree.log"
		exit 1
	fi
}

make_tree() {
	local mirror

	# shellcheck disable=SC2016 # apt's own field name
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' | sed -n 1p)
	debootstrap --variant=minbase --include=ca-certificates bookworm "$tree" "${FXB_MIRROR:-$mirror}" || return

	# Linux 6.12 is in the security archive.
	# shellcheck disable=SC2016
	apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' 'Codename: bookworm-security' |
		sort -u >>"$tree/etc/apt/sources.list"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$tree/usr/sbin/policy-rc.d"
	echo force-unsafe-io >"$tree/etc/dpkg/dpkg.cfg.d/throwaway"
	inside 'apt-get update'
}

try_packages() {
	local install='apt-get -y --no-install-recommends install' kernel

	check 'lintian finds no error' lintian --allow-root --fail-on error "$debs"/*.changes
	cp "$debs"/*.deb "$tree/tmp"
	check 'the tools install with no compiler' inside "$install /tmp/faxboard_*.deb; ! command -v cc"
	check 'they work' inside 'cd /tmp; echo CQ DE N0CALL | fxb encode rtty -o cq.flac
		fxb decode rtty cq.flac | grep -x "CQ DE N0CALL"'
	check 'Hamlib came with them' inside 'ldconfig -p | grep libhamlib.so.4'
	check 'no service is enabled' inside 'test -e /lib/systemd/system/faxboard-tnc.service
		! find /etc/systemd -name "faxboard*" | grep .'
	check 'the group gpio was made' inside 'getent group gpio'
	check 'the firmware installs' inside "$install /tmp/faxboard-firmware_*.deb
		head -c 3 /usr/share/faxboard/faxboard.uf2 | grep UF2"

	check 'the library installs' inside "$install /tmp/libfaxboard*.deb gcc libc6-dev pkg-config"
	# shellcheck disable=SC2016 # for the inner shell
	check 'its example builds and works' inside 'cd /tmp
		cc /usr/share/doc/libfaxboard-dev/examples/decode.c -o decode $(pkg-config --cflags --libs libfaxboard)
		./decode rtty cq.flac | grep -x "CQ DE N0CALL"'

	check 'kernel headers install' inside "$install linux-headers-amd64 linux-headers-6.12-amd64"
	check 'the driver installs' inside "$install /tmp/faxboard-dkms_*.deb"
	for kernel in 6.1 6.12; do
		check "DKMS builds it for $kernel" inside "release=\$(basename /lib/modules/$kernel.*)
			dkms autoinstall -k \$release
			modinfo -F vermagic /lib/modules/\$release/updates/dkms/faxboard.ko* | grep ^\$release"
	done
	check 'purging leaves nothing' inside 'apt-get -y purge faxboard faxboard-dkms faxboard-firmware libfaxboard1 libfaxboard-dev
		! find /etc /usr /var/lib/dkms -name "*faxboard*" -o -name "fxb*" | grep .'
}

try_targets() {
	local target

	if command -v npm >/dev/null; then
		npm_config_registry=$(npm config get registry)
		export npm_config_registry NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt
	fi
	# A local mirror may be signed by an authority that the host was told to trust.
	cp -rL /usr/local/share/ca-certificates "$tree/usr/local/share"
	check "it trusts the host's authorities" inside update-ca-certificates
	git clone --quiet --no-hardlinks "$root" "$tree/root/faxboard"
	if [ -d "${FXB_RECORDINGS:-}" ]; then
		cp -rL "$FXB_RECORDINGS" "$tree/root/recordings"
		export FXB_RECORDINGS=/root/recordings
	fi
	check 'make installs' inside 'apt-get -y --no-install-recommends install make'
	for target; do
		inside "make -C /root/faxboard $target"
		echo "ok make $target"
	done
}

if ((EUID)); then
	echo 'This makes a Debian system in a temporary folder, which needs root.' >&2
	exit 1
fi
tree=$(mktemp -d /var/tmp/faxboard-clean.XXXXXX)
trap 'rm -rf --one-file-system "$tree" "$tree.log"' EXIT
chmod 755 "$tree"
check 'a clean system is made' make_tree
if (($#)); then
	try_targets "$@"
else
	try_packages
fi
