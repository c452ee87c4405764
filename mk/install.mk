# SPDX-License-Identifier: GPL-2.0-or-later
# Installing, and the Debian packages. "make install" needs only what the tools need.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
# DKMS looks here whatever the prefix.
DKMSDIR ?= /usr/src/faxboard-$(VERSION)

MANDIR = $(DATADIR)/man
DOCDIR = $(DATADIR)/doc/faxboard
COMPLETION = $(DATADIR)/bash-completion/completions/fxb
FIRMWARE_IMAGE = $(DATADIR)/faxboard/faxboard.uf2
UNITS := $(notdir $(basename $(wildcard systemd/*.service.in)))
RULES := $(notdir $(wildcard udev/*.rules))

DEB_PACKAGES = $(TOOL_PACKAGES) debhelper dh-dkms fakeroot \
	$(if $(findstring nofirmware,$(DEB_BUILD_PROFILES)),,$(FIRMWARE_PACKAGES))
DEB_TREE := $(BUILD)/deb/faxboard-$(VERSION)

TEST_PACKAGES += man-db systemd
TEST_SUITES += package

.PHONY: install install-dkms install-firmware uninstall deb test-packages
install: $(BUILD)/fxb manual ## install the tools; PREFIX and DESTDIR say where
	$(call say,INSTALL,$(DESTDIR)$(PREFIX))
	$(Q)install -D -t '$(DESTDIR)$(BINDIR)' $(BUILD)/fxb
	$(Q)install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man1' $(MANUAL)/*.1
	$(Q)install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man5' $(MANUAL)/*.5
	$(Q)install -D -m 644 $(MANUAL)/fxb.bash '$(DESTDIR)$(COMPLETION)'
	$(Q)install -D -m 644 -t '$(DESTDIR)$(UDEVDIR)' $(RULES:%=udev/%)
	$(Q)for unit in $(UNITS); do \
		sed 's|@BINDIR@|$(BINDIR)|' systemd/$$unit.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(UNITDIR)'/$$unit || exit; \
	done
	$(Q)for page in $(wildcard README.md) $$(find docs -type f); do \
		install -D -m 644 $$page '$(DESTDIR)$(DOCDIR)'/$$page || exit; \
	done

install-dkms: ## install the driver's source for DKMS
	$(call say,INSTALL,$(DESTDIR)$(DKMSDIR))
	$(Q)install -D -m 644 -t '$(DESTDIR)$(DKMSDIR)' kernel/Kbuild kernel/dkms.conf kernel/*.[ch]
	$(Q)install -D -m 644 -t '$(DESTDIR)$(DKMSDIR)/uapi' kernel/uapi/*.h

install-firmware: $(BUILD)/faxboard.uf2 ## install the firmware image
	$(call say,INSTALL,$(DESTDIR)$(FIRMWARE_IMAGE))
	$(Q)install -D -m 644 $< '$(DESTDIR)$(FIRMWARE_IMAGE)'

# The pages are told by their footer, so that this builds nothing and spares others' pages.
uninstall: ## remove what "make install" and "make install-firmware" put there
	$(call say,REMOVE,$(DESTDIR)$(PREFIX))
	$(Q)for page in '$(DESTDIR)$(MANDIR)'/man1/fxb*.1; do \
		! grep -qs '^\.TH .*"faxboard ' "$$page" || rm "$$page" || exit; \
	done
	$(Q)rm -f '$(DESTDIR)$(BINDIR)/fxb' '$(DESTDIR)$(MANDIR)/man5/faxboard.conf.5' \
		'$(DESTDIR)$(COMPLETION)' '$(DESTDIR)$(FIRMWARE_IMAGE)' \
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
