# SPDX-License-Identifier: GPL-2.0-or-later
# Installing, and the Debian packages. "make install" needs only what the tools need.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBEXECDIR ?= $(PREFIX)/libexec
DATADIR ?= $(PREFIX)/share
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
# DKMS looks here whatever the prefix.
DKMSDIR ?= /usr/src/faxboard-$(VERSION)

MANDIR = $(DATADIR)/man
DOCDIR = $(DATADIR)/doc/faxboard
COMPLETION = $(DATADIR)/bash-completion/completions/fxb
FIRMWARE_IMAGE = $(DATADIR)/faxboard/faxboard.uf2
UNITS := $(notdir $(basename $(wildcard systemd/*.service.in)))
RULES := $(notdir $(wildcard udev/*.rules))
UNIT_STEPS = $(LIBEXECDIR)/faxboard-unit
GROUPS_FILE = $(SYSUSERSDIR)/faxboard.conf

# $(call set_attribute,NAME,NUMBER): sed's command, in the form that sysfs gives.
set_attribute = $(if $(2),s/{$(1)}=="[0-9a-f]*"/{$(1)}=="$(shell printf %04x $(2))"/;)
SET_USB_ID = /GOTO="faxboard_usb"/{$(call set_attribute,idVendor,$(USB_VENDOR))$(call set_attribute,idProduct,$(USB_PRODUCT))}

INSTALL_RULES = for rules in $(RULES); do \
		sed '$(SET_USB_ID)' udev/$$rules | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(UDEVDIR)'/$$rules || exit; \
	done; \
	install -D -m 644 systemd/faxboard.sysusers '$(DESTDIR)$(GROUPS_FILE)'

# systemd starts no unit whose groups are missing, and udev looks groups up as it reads its rules.
ACTIVATE = [ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || [ ! -d /run/systemd/system ] || \
	{ systemd-sysusers '$(abspath $(GROUPS_FILE))' && systemctl daemon-reload && udevadm control --reload && \
	udevadm trigger --subsystem-match=gpio --subsystem-match=hidraw --subsystem-match=faxboard; } || \
	echo 'Installed, but restart the machine before using the units and the udev rules.' >&2

# A beacon must not outlive its program. Units of another installation are left alone.
DEACTIVATE = [ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || [ ! -d /run/systemd/system ] || \
	for unit in $(UNITS); do \
		[ ! "$$(systemctl show --value -p FragmentPath "$$(echo $$unit | sed s/@/@fxb0/)")" -ef '$(UNITDIR)'/$$unit ] || \
		{ systemctl disable --quiet $$unit && systemctl stop "$$(echo $$unit | sed 's/@/@*/')"; } || exit; \
	done

DEB_PACKAGES = $(TOOL_PACKAGES) debhelper dh-dkms fakeroot \
	$(if $(findstring nofirmware,$(DEB_BUILD_PROFILES)),,$(FIRMWARE_PACKAGES))
DEB_TREE := $(BUILD)/deb/faxboard-$(VERSION)

TEST_PACKAGES += man-db systemd
TEST_SUITES += package

.PHONY: install install-tools install-udev install-dkms install-firmware uninstall deb test-packages
install: install-tools install-library ## install the tools and the library; PREFIX and DESTDIR say where

install-tools: $(BUILD)/fxb manual
	$(call say,INSTALL,$(DESTDIR)$(PREFIX))
	$(Q)install -D -t '$(DESTDIR)$(BINDIR)' $(BUILD)/fxb
	$(Q)install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man1' $(MANUAL)/*.1
	$(Q)install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man5' $(MANUAL)/*.5
	$(Q)install -D -m 644 $(MANUAL)/fxb.bash '$(DESTDIR)$(COMPLETION)'
	$(Q)$(INSTALL_RULES)
	$(Q)sed 's|@BINDIR@|$(BINDIR)|' systemd/faxboard-unit.sh | install -D /dev/stdin '$(DESTDIR)$(UNIT_STEPS)'
	$(Q)for unit in $(UNITS); do \
		sed 's|@BINDIR@|$(BINDIR)|; s|@LIBEXECDIR@|$(LIBEXECDIR)|' systemd/$$unit.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(UNITDIR)'/$$unit || exit; \
	done
	$(Q)for page in $(wildcard README.md) $$(find docs -type f); do \
		install -D -m 644 $$page '$(DESTDIR)$(DOCDIR)'/$$page || exit; \
	done
	$(Q)$(ACTIVATE)

install-udev: ## install only the udev rules, and their groups
	$(call say,INSTALL,$(DESTDIR)$(UDEVDIR))
	$(Q)$(INSTALL_RULES)
	$(Q)$(ACTIVATE)

install-dkms: ## install the driver's source for DKMS
	$(call say,INSTALL,$(DESTDIR)$(DKMSDIR))
	$(Q)install -D -m 644 -t '$(DESTDIR)$(DKMSDIR)' kernel/Kbuild kernel/dkms.conf kernel/*.[ch]
	$(Q)install -D -m 644 -t '$(DESTDIR)$(DKMSDIR)/uapi' kernel/uapi/*.h
	$(Q)$(if $(USB_ID_FLAGS),echo 'ccflags-y += $(USB_ID_FLAGS)' >>'$(DESTDIR)$(DKMSDIR)/Kbuild')

install-firmware: $(BUILD)/faxboard.uf2 ## install the firmware image
	$(call say,INSTALL,$(DESTDIR)$(FIRMWARE_IMAGE))
	$(Q)install -D -m 644 $< '$(DESTDIR)$(FIRMWARE_IMAGE)'

# The pages are told by their footer, so that this builds nothing and spares others' pages.
uninstall: ## remove what "make install" and "make install-firmware" put there
	$(call say,REMOVE,$(DESTDIR)$(PREFIX))
	$(Q)$(DEACTIVATE)
	$(Q)for page in '$(DESTDIR)$(MANDIR)'/man1/fxb*.1; do \
		! grep -qs '^\.TH .*"faxboard ' "$$page" || rm "$$page" || exit; \
	done
	$(Q)rm -f '$(DESTDIR)$(BINDIR)/fxb' '$(DESTDIR)$(MANDIR)/man5/faxboard.conf.5' '$(DESTDIR)$(UNIT_STEPS)' \
		'$(DESTDIR)$(COMPLETION)' '$(DESTDIR)$(FIRMWARE_IMAGE)' '$(DESTDIR)$(GROUPS_FILE)' \
		$(foreach rules,$(RULES),'$(DESTDIR)$(UDEVDIR)/$(rules)') \
		$(foreach unit,$(UNITS),'$(DESTDIR)$(UNITDIR)/$(unit)')
	$(Q)rm -rf '$(DESTDIR)$(DOCDIR)'
	$(Q)rmdir '$(DESTDIR)$(DATADIR)/faxboard' 2>/dev/null || true

# In a copy, since dpkg-buildpackage cleans its tree and writes beside it.
deb: ## build the Debian packages, in build/deb/
	@$(NEED) $(DEB_PACKAGES)
	$(Q)rm -rf $(BUILD)/deb && mkdir -p $(DEB_TREE)
	$(Q)tar -c --exclude=node_modules $(filter-out build $(BUILD),$(wildcard *)) | tar -x -C $(DEB_TREE)
	$(Q)cd $(DEB_TREE) && MAKEFLAGS= dpkg-buildpackage --build=binary --no-sign --jobs=$(JOBS)
	$(Q)rm -rf $(DEB_TREE)
	@ls $(BUILD)/deb/*.deb

test-packages: deb ## as root: install the packages on a clean Debian, and build the module there
	@$(NEED) debootstrap lintian
	FXB_BUILD=$(abspath $(BUILD)) tests/package/clean_system.sh
