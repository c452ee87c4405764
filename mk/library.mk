# SPDX-License-Identifier: GPL-2.0-or-later
# libfaxboard: the shared library, its header and manual page, and installing them.

LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include

# The number changes only if a program built against an earlier release would break.
SONAME := libfaxboard.so.1
SHARED_FILE := $(SONAME).$(VERSION)
SHARED_OBJECTS := $(filter $(BUILD)/obj/fw/% $(BUILD)/obj/userspace/lib/%,$(LIB_OBJECTS))
EXPORTS := userspace/lib/api/libfaxboard.map
LIBRARY_PAGE := $(BUILD)/libfaxboard.3

# The loader finds a library in /usr/local/lib only through its cache.
LDCONFIG = [ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || \
	( PATH="$$PATH:/sbin"; ! command -v ldconfig >/dev/null || ldconfig )

TEST_PACKAGES += g++ locales
TEST_BUILDS += library
LINTERS += lint-library

.PHONY: library install-library uninstall-library lint-library
all: library
uninstall: uninstall-library
lint-tidy: $(BUILD)/tidy/docs/examples/decode.ok

library: $(BUILD)/libfaxboard.so $(LIBRARY_PAGE) ## build only the shared library

# From an archive, or the libraries of objects that it never reaches would count as needed.
$(BUILD)/libshared.a: $(SHARED_OBJECTS)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

# It is never unloaded, since ALSA and SoapySDR keep pointers to its quiet handlers.
$(BUILD)/$(SHARED_FILE): $(filter $(BUILD)/obj/userspace/lib/api/%,$(SHARED_OBJECTS)) $(BUILD)/libshared.a $(EXPORTS)
	$(call say,LD,$@)
	$(Q)$(call link,-shared -Xlinker -soname=$(SONAME) -Xlinker --version-script=$(EXPORTS) \
		-Xlinker --gc-sections -Xlinker --no-undefined -z nodelete)

$(BUILD)/libfaxboard.so: $(BUILD)/$(SHARED_FILE)
	$(Q)ln -sf $(SHARED_FILE) $(BUILD)/$(SONAME) && ln -sf $(SONAME) $@

$(LIBRARY_PAGE): userspace/include/faxboard.h scripts/manual/library.awk debian/changelog
	$(call say,MAN,$@)
	@mkdir -p $(@D)
	$(Q)awk -v version=$(VERSION) -v date=$(RELEASE_DATE) -f scripts/manual/library.awk $< >$@

install-library: library ## install only the library; LIBDIR and INCLUDEDIR say where
	$(call say,INSTALL,$(DESTDIR)$(LIBDIR))
	$(Q)install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(BUILD)/$(SHARED_FILE)
	$(Q)ln -sf $(SHARED_FILE) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	$(Q)ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libfaxboard.so'
	$(Q)install -D -m 644 -t '$(DESTDIR)$(INCLUDEDIR)' userspace/include/faxboard.h
	$(Q)install -D -m 644 -t '$(DESTDIR)$(MANDIR)/man3' $(LIBRARY_PAGE)
	$(Q)sed 's|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@VERSION@|$(VERSION)|; /dir=/s/ /\\ /g' \
		userspace/lib/api/libfaxboard.pc.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/libfaxboard.pc'
	$(Q)$(LDCONFIG)

uninstall-library:
	$(Q)rm -f '$(DESTDIR)$(LIBDIR)'/libfaxboard.so '$(DESTDIR)$(LIBDIR)/$(SONAME)' \
		'$(DESTDIR)$(LIBDIR)/$(SONAME)'.* '$(DESTDIR)$(LIBDIR)/pkgconfig/libfaxboard.pc' \
		'$(DESTDIR)$(INCLUDEDIR)/faxboard.h' '$(DESTDIR)$(MANDIR)/man3/libfaxboard.3'
	$(Q)$(LDCONFIG)

lint-library: $(SHARED_OBJECTS)
	$(call say,CHECK,libfaxboard)
	$(Q)scripts/check-library.sh $^
