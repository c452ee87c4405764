#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# How the units end: killed outright, at shutdown, in an upgrade and when removed.
# shellcheck disable=SC2016 # for the guest's shell
# shellcheck source=tests/lib/units.sh
. "$(dirname "$0")/../lib/units.sh"

# The package's scripts as debhelper completes them, in /package, with systemctl for Debian's wrapper.
package_scripts() {
	mkdir -p source/debian/faxboard/lib/systemd/system
	cp -rL "$ROOT/debian" source
	cp root/lib/systemd/system/faxboard* source/debian/faxboard/lib/systemd/system
	(cd source && MAKEFLAGS='' debian/rules override_dh_installsystemd && dh_installdeb -p faxboard)
	guest_file source/debian/faxboard/DEBIAN /package
	ln -s systemctl root/bin/deb-systemd-invoke
}

# uninstall_script NAME PREFIX: the guest has no make.
uninstall_script() {
	MAKEFLAGS='' make -sn -C "$ROOT" BUILD="$PWD/build" PREFIX="$2" uninstall >"root/$1"
}

# These run in the guest.

# kill_and_stop UNIT: the stop forestalls the restart, which would unkey too.
kill_and_stop() {
	systemctl kill --signal=STOP "$1"
	systemctl kill --signal=KILL "$1"
	wait_until unit_is "$1" auto-restart
	systemctl stop "$1"
}

# property UNIT NAME
property() {
	systemctl show --value -p "$2" "$1"
}

# stop_with_rigctld UNIT: in one transaction, as at shutdown.
stop_with_rigctld() {
	systemctl stop rigctld "$1"
	(($(property "$1" InactiveEnterTimestampMonotonic) <= $(property rigctld ActiveExitTimestampMonotonic))) ||
		fail "rigctld was stopped before $1"
	expect_equal "$(</run/last-ptt)" 0
}

key_interface() {
	wait_until test -e /dev/faxboard/fxb0
	station_up 1 fxb0
	keep_sending
	wait_until line_is "$1" 1
	kill "$(<sender.pid)"
}

test_killing_every_process_of_a_unit_leaves_nothing_keyed() {
	systemd_root
	guest_functions kill_and_stop key_interface
	boot
	guest a 'hid_adapter 0d8c:000c >cm108.txt &
		wait_until test -c /dev/hidraw0; udevadm settle; start_rigctld'
	guest a 'store_ptt cm108:/dev/hidraw0; systemctl start faxboard-tnc; key_tnc cm108
		kill_and_stop faxboard-tnc; line_is cm108 0'
	guest a 'store_ptt vox; echo "TNC_OPTIONS=--ptt rig:2:127.0.0.1 --kiss 8001" >/etc/default/faxboard
		systemctl start faxboard-tnc; key_tnc rig
		kill_and_stop faxboard-tnc; line_is rig 0'
	guest a 'echo "ATTACH_OPTIONS=--ptt=cm108:/dev/hidraw0" >/etc/default/faxboard
		systemctl start faxboard-attach; key_interface cm108
		kill_and_stop faxboard-attach; line_is cm108 0'
	guest_stop a
}

test_rigctld_outlasts_the_units_that_key_through_it() {
	systemd_root
	guest_functions property stop_with_rigctld key_interface
	cat >root/etc/systemd/system/rigctld.service <<-END
		[Service]
		ExecStart=rigctld --model 1 --ptt-type RIG --listen-addr 127.0.0.1
		ExecStop=sh -c 'rigctl --model 2 --rig-file 127.0.0.1 get_ptt >/run/last-ptt'
	END
	# systemd forgets the times of a stopped unit that nothing refers to.
	printf '%s\n' '[Unit]' 'Before=rigctld.service faxboard-tnc.service faxboard-attach.service' \
		>root/etc/systemd/system/remember.target
	boot
	guest a 'store_ptt rig:2:127.0.0.1; systemctl start remember.target rigctld; wait_until line_is rig 0
		systemctl start faxboard-tnc; key_tnc rig; stop_with_rigctld faxboard-tnc'
	guest a 'systemctl start rigctld; wait_until line_is rig 0
		systemctl start faxboard-attach; key_interface rig; stop_with_rigctld faxboard-attach'
	guest_stop a
}

test_a_unit_refuses_a_path_in_its_private_tmp() {
	systemd_root
	printf '%s\n' 'TNC_OPTIONS=--pty /tmp/tnc' 'WEFAX_OPTIONS=--card alsa:null --dir /var/tmp/charts' \
		>root/etc/default/faxboard
	boot
	guest a 'store_ptt vox; systemctl start faxboard-tnc faxboard-wefax'
	wait_for a.log '/tmp/tnc.*Read-only'
	wait_for a.log '/var/tmp/charts.*Read-only'
	guest_stop a
}

test_an_upgrade_restarts_what_runs_and_a_removal_stops_it() {
	systemd_root
	package_scripts
	uninstall_script uninstall /usr
	uninstall_script uninstall-other /opt/other
	guest_functions property
	boot
	guest a 'store_ptt vox; systemctl enable --quiet --now faxboard-tnc; wait_until tnc_listens
		systemctl enable --quiet faxboard-port@fxb1
		before=$(property faxboard-tnc MainPID)
		/package/prerm upgrade 2; [ ! -e /package/preinst ] || /package/preinst upgrade 1 2
		/package/postinst configure 1
		wait_until tnc_listens; (($(property faxboard-tnc MainPID) != before))
		unit_is faxboard-wefax inactive; unit_is faxboard-attach inactive
		/package/prerm remove; unit_is faxboard-tnc inactive'

	guest a 'systemctl start faxboard-tnc; wait_until tnc_listens
		sh -e /uninstall-other; unit_is faxboard-tnc running
		sh -e /uninstall; unit_is faxboard-tnc inactive
		expect_equal "$(find /etc/systemd /usr/libexec -name "faxboard*")" ""'
	guest_stop a
}

run_tests "$@"
