#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A guest's first process: it runs what guest.sh sends to the port named "shell".
export PATH=/bin HOME=/root TERM=screen
ports=${ports:-}

/bin/busybox mkdir -p /dev /proc /sys /tmp /root /run /sbin /var/run /var/lock
/bin/busybox --install -s /bin
ln -s /bin/busybox /sbin/modprobe
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
mkdir /dev/pts
mount -t devpts pts /dev/pts
ln -s /proc/self/fd /dev/fd
chmod 1777 /tmp
chmod 755 /
dmesg -n 7
modprobe -qa virtio_pci virtio_console
ifconfig lo up
cd /tmp || exit
# shellcheck source=/dev/null
. /etc/functions

# Ports get their names a moment after they appear. The kernel's command line lists them.
name_ports() {
	local port name

	for port in /sys/class/virtio-ports/*; do
		[ ! -e "$port/name" ] || { read -r name <"$port/name" && ln -sf "${port##*/}" "/dev/$name"; }
	done
	for name in ${ports//,/ }; do
		[ -e "/dev/$name" ] || return 1
	done
}

serve_terminal() {
	stty rows 24 cols 80
	while true; do
		LC_ALL=C.UTF-8 PS1='guest# ' setsid -c bash --norc -i
	done
}

run() (
	set -eEu -o pipefail
	trap 'echo "in the guest: failed: $BASH_COMMAND" >&2' ERR
	eval "$1"
)

# answer STATUS: background jobs may still be writing, so the sizes are fixed first.
answer() {
	local sizes

	mapfile -t sizes < <(stat -c %s /run/out /run/err)
	echo "answer $1 ${sizes[*]}"
	((sizes[0] == 0)) || head -c "${sizes[0]}" /run/out
	((sizes[1] == 0)) || head -c "${sizes[1]}" /run/err
	rm /run/out /run/err
}

# On resuming, Linux 7.3 asks which ports are open before it has a buffer for the answer, which
# QEMU then drops, and every write waits for ever. A new probe asks again, and closes all ports.
reconnect_ports() {
	local driver=/sys/bus/virtio/drivers/virtio_console device name

	device=$(basename "$driver"/virtio[0-9]*)
	exec 3>&-
	echo "$device" >"$driver/unbind"
	# A port's node appears before it can be opened, and only its name says that it is ready.
	for name in ${ports//,/ }; do
		rm "/dev/$name"
	done
	echo "$device" >"$driver/bind"
	wait_until name_ports
	exec 3<>/dev/shell
	rm /run/resumed
}

wait_until name_ports
[ ! -e /dev/hvc0 ] || serve_terminal <>/dev/hvc0 >&0 2>&0 &
exec 3<>/dev/shell
echo "answer 0 0 0" >&3
while IFS= read -rd '' -u 3 command; do
	run "$command" </dev/null >/run/out 2>/run/err 3>&-
	outcome=$?
	[ ! -e /run/resumed ] || reconnect_ports
	answer "$outcome" >&3
done
