#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

PREFIX='stage here/opt/radio'

staged() {
	MAKEFLAGS='' flock "$FXB_BUILD" make -s -C "$ROOT" BUILD="${FXB_BUILD#"$ROOT"/}" \
		DESTDIR="$PWD/stage here" PREFIX=/opt/radio "$@" >/dev/null
}

commands() {
	fxb --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'
}

# completions WORD...: for the last word.
completions() (
	COMP_WORDS=(fxb "$@") COMP_CWORD=$#
	set +e
	trap - ERR
	_fxb
	printf '%s\n' "${COMPREPLY[@]}" | sort | xargs
)

test_uninstall_removes_all_that_was_installed_and_no_more() {
	mkdir -p "$PREFIX/share/man/man1"
	echo '.TH FXB-OTHER 1' >"$PREFIX/share/man/man1/fxb-other.1"
	(umask 077 && staged install)
	expect_equal "$(find 'stage here' -type f ! -path "$PREFIX/*")" ''
	expect_equal "$(find 'stage here' ! -perm -o=r)" ''
	expect_match "$PREFIX/lib/udev/rules.d/70-faxboard.rules" SUBSYSTEM
	expect_match "$PREFIX/lib/systemd/system/faxboard-tnc.service" '^ExecStart=/opt/radio/bin/fxb tnc'
	staged uninstall
	expect_equal "$(find 'stage here' -type f -printf %f)" fxb-other.1
}

test_the_installed_program_works_by_itself() {
	staged install
	echo 'CQ DE N0CALL' | env -i "$PREFIX/bin/fxb" encode rtty -o cq.wav
	expect_equal "$(env -i "$PREFIX/bin/fxb" decode rtty cq.wav 2>/dev/null)" 'CQ DE N0CALL'
}

test_installing_needs_no_kernel_headers_cross_compiler_or_node() {
	MAKEFLAGS='' make -n -C "$ROOT" BUILD="$PWD/fresh" DESTDIR="$PWD/stage" install >plan.txt
	expect_match plan.txt 'userspace/app/cmd/main.c'
	expect_no_match plan.txt 'arm-none-eabi|\bnpm\b|\bnode\b|lib/modules|fetch-kernel'
}

test_every_command_has_a_page_with_all_its_options() {
	local command option page

	staged install
	for page in fxb faxboard.conf $(commands | sed 's/^/fxb-/'); do
		MANWIDTH=80 man --warnings=w -M "$PREFIX/share/man" "$page" >"$page.txt" 2>warnings.txt
		expect_equal "$page: $(<warnings.txt)" "$page: "
	done
	for command in $(commands); do
		expect_match fxb.txt "^ +$command\b"
		for option in $(fxb "$command" --help | sed -n 's/^  \(-., \)\?\(--[a-z0-9-]*\).*/\2/p'); do
			expect_match "fxb-$command.txt" "$option"
		done
	done
	expect_match fxb-decode.txt 'fxb decode navtex'
	expect_match faxboard.conf.txt '\[macros\]'
}

test_completion_offers_commands_modes_options_and_values() {
	staged install
	# shellcheck source=/dev/null
	. "$PREFIX/share/bash-completion/completions/fxb"
	touch 'chart.wav'
	expect_equal "$(completions '')" "$(commands | sort | xargs)"
	expect_equal "$(completions decode afsk)" 'afsk1200 afsk300'
	expect_equal "$(completions decode rtty --rev)" --reverse
	expect_equal "$(completions decode rtty --reverse ch)" chart.wav
	expect_equal "$(completions encode rtty -o ch)" chart.wav
	expect_equal "$(completions rtty --mode amtor-f)" amtor-fec
	expect_equal "$(completions rtty --sideband =)" 'lsb usb'
	expect_equal "$(completions rtty --sideband = u)" usb
	expect_equal "$(completions rtty --baud '')" ''
	expect_equal "$(completions tune --card al)" alsa:
	expect_equal "$(completions tune --card file : ch)" chart.wav
}

test_systemd_accepts_the_units() {
	staged install BINDIR="$FXB_BUILD" LIBEXECDIR="$PWD"
	cp "stage here$PWD/faxboard-unit" .
	cp "$PREFIX"/lib/systemd/system/* .
	systemd-analyze verify --man=no ./*.service 2>&1 | grep faxboard >complaints.txt || true
	expect_equal "$(<complaints.txt)" ''
	sed -i 's/^Restart=/Restrat=/' ./*.service
	systemd-analyze verify --man=no ./*.service >complaints.txt 2>&1 || true
	expect_match complaints.txt 'faxboard.*Restrat'
}

test_every_group_of_the_units_and_rules_is_made_where_it_is_missing() {
	local group groups

	staged install
	mkdir -p system/etc
	systemd-sysusers --root="$PWD/system" "$PWD/$PREFIX/lib/sysusers.d/faxboard.conf" 2>sysusers.log
	groups=$(sed -n 's/^SupplementaryGroups=//p; s/.*GROUP="\([a-z]*\)".*/\1/p' \
		"$PREFIX"/lib/{systemd/system,udev/rules.d}/* | xargs -n 1 | sort -u | xargs)
	expect_equal "$groups" 'audio dialout gpio'
	for group in $groups; do
		expect_match system/etc/group "^$group:"
	done
}

# own_make ARGUMENT...: in a build folder of the case's own.
own_make() {
	env -u USB_VENDOR -u USB_PRODUCT MAKEFLAGS='' make -s -C "$ROOT" BUILD="$PWD/own" DESTDIR="$PWD/own/stage" "$@"
}

test_a_usb_id_rebuilds_the_tools_and_is_remembered_for_installing() {
	local object=$PWD/own/obj/userspace/lib/card/usb.o rules=own/stage/usr/local/lib/udev/rules.d

	own_make "$object" install-udev
	diff -r "$ROOT/udev" $rules
	cp "$object" default.o
	own_make USB_VENDOR=0xAB1 USB_PRODUCT=0x5678 "$object"
	! cmp -s "$object" default.o || fail 'the tools kept the old id'

	own_make -q "$object" -o libraries
	own_make install-udev
	expect_match $rules/70-faxboard.rules 'idVendor}=="0ab1", ATTRS.idProduct}=="5678"'
	cmp "$ROOT/udev/55-faxboard-keying.rules" $rules/55-faxboard-keying.rules

	own_make USB_VENDOR= USB_PRODUCT= "$object" install-udev
	cmp "$object" default.o
	diff -r "$ROOT/udev" $rules
	expect_error 2 'USB_VENDOR=1d50 is no 16-bit number' own_make USB_VENDOR=1d50 install-udev
	expect_error 2 'USB_PRODUCT=0x12345 is no 16-bit number' own_make USB_PRODUCT=0x12345 install-udev
}

test_program_packages_and_driver_have_one_version() {
	local version

	version=$(fxb --version)
	expect_match "$ROOT/debian/changelog" "^faxboard \(${version#fxb }\)"
	staged install-dkms
	expect_match "stage here/usr/src/faxboard-${version#fxb }/dkms.conf" "VERSION=\"${version#fxb }\""
}

run_tests "$@"
