# SPDX-License-Identifier: GPL-2.0-or-later
# build/fxb, and the library of everything in it but main(), which tests link.

TOOL_PACKAGES := build-essential pkg-config libsndfile1-dev libsoxr-dev libpng-dev \
	libasound2-dev libncurses-dev libusb-1.0-0-dev libhamlib-dev libfftw3-dev \
	libpcap-dev libsoapysdr-dev
LIBRARIES := sndfile soxr libpng alsa ncursesw libusb-1.0 fftw3f libpcap

# Asked once, and only when needed: the packages may be installed during this run.
once = $(eval $(1) := $$(shell $(2)))$($(1))
LIBRARY_CFLAGS = $(call once,LIBRARY_CFLAGS,pkg-config --cflags $(LIBRARIES) hamlib SoapySDR | sed 's/-I/-isystem /g')
LIBRARY_LIBS = $(call once,LIBRARY_LIBS,pkg-config --libs $(LIBRARIES))

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-missing-field-initializers -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wold-style-definition -Wformat-security -Wundef -Wvla $(if $(WERROR),-Werror)
INCLUDES := -Ikernel -Ifw -Iuserspace/lib -Iuserspace/app -Iuserspace/include
TOOL_FLAGS = -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DFXB_VERSION='"$(VERSION)"' \
	$(USB_ID_FLAGS) $(INCLUDES) $(LIBRARY_CFLAGS)
# Our DSP reads no errno and meets no infinity, so loops may be vectorised.
DSP_FLAGS := -fno-math-errno -fno-trapping-math -fcx-limited-range -ftree-vectorize
# One set of objects serves fxb and the shared library, which keeps only what it reaches.
SHARED_FLAGS := -fPIC -fno-semantic-interposition -fvisibility=hidden -ffunction-sections \
	-fdata-sections
TOOL_LIBS = -Wl,--as-needed -lfftw3f_threads $(LIBRARY_LIBS) -lm -ldl -pthread

CORE_SOURCES := $(sort $(wildcard fw/core/*/*.c))
TOOL_SOURCES := $(CORE_SOURCES) $(sort $(shell find userspace -name '*.c'))
MAIN_SOURCE := userspace/app/cmd/main.c
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(MAIN_SOURCE),$(TOOL_SOURCES)))

# The packet modems pass each bit through several of the core's files. Optimised as a whole, they
# take a tenth less time. That is done once, into a plain object, so that no other link is slower.
ifneq ($(and $(filter -O2,$(CFLAGS)),$(findstring Free Software,$(shell $(CC) --version))),)
CORE_OBJECTS := $(CORE_SOURCES:%.c=$(BUILD)/obj/%.o)
WHOLE_CORE := $(BUILD)/obj/fw/whole_core.o
LIB_OBJECTS := $(WHOLE_CORE) $(filter-out $(CORE_OBJECTS),$(LIB_OBJECTS))

$(CORE_OBJECTS) $(WHOLE_CORE): private override CFLAGS += -O3 -flto
$(CORE_OBJECTS): mk/tools.mk

$(WHOLE_CORE): $(CORE_OBJECTS)
	$(call say,LD,$@)
	$(Q)$(CC) $(SHARED_FLAGS) $(CFLAGS) -r -flto-partition=one -flinker-output=nolto-rel -o $@ $^
endif

link = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o %.a,$^) $(1) $(TOOL_LIBS)

$(BUILD)/obj/fw/core/%.o $(BUILD)/obj/userspace/lib/%.o: CODE_FLAGS = $(SHARED_FLAGS)

$(BUILD)/obj/%.o: %.c $(USB_ID_STAMP) | libraries
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(TOOL_FLAGS) $(WARNINGS) $(DSP_FLAGS) $(CODE_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/libfxb.a: $(LIB_OBJECTS)
	$(Q)rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/fxb: $(BUILD)/obj/$(MAIN_SOURCE:.c=.o) $(LIB_OBJECTS)
	$(call say,LD,$@)
	$(Q)$(call link)

.PHONY: deps libraries
deps: ## install what the tools are built with
	@$(NEED) $(TOOL_PACKAGES)

libraries:
	@pkg-config --exists $(LIBRARIES) hamlib SoapySDR 2>/dev/null || \
		{ echo 'Some libraries are missing: run "make deps".' >&2; exit 1; }

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
