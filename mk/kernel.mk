# SPDX-License-Identifier: GPL-2.0-or-later
# faxboard.ko, its linters, and all that runs it in guests.

KDIR ?= /lib/modules/$(shell uname -r)/build
GUEST_KERNELS := 6.1 6.12 6.12-cloud
GUEST_MODULES := $(GUEST_KERNELS:%=$(BUILD)/kernel/%/faxboard.ko)
ARM_MODULES := $(BUILD)/kernel/6.12-arm64/faxboard.ko $(BUILD)/kernel/6.12-armhf/faxboard.ko
NO_AX25_MODULE := $(BUILD)/kernel/6.12/no-ax25/faxboard.ko
MODULE_SOURCES := kernel/Kbuild $(wildcard kernel/*.[ch] kernel/uapi/*.h)
DEMO_BUILDS := $(BUILD)/fxb $(BUILD)/tests/tools/draw_chart $(BUILD)/kernel/6.12/faxboard.ko
IN_BUILD := FXB_BUILD=$(abspath $(BUILD))

MODULE_PACKAGES := build-essential libelf1 kmod xz-utils zstd lz4
GUEST_PACKAGES := $(UNIT_PACKAGES) $(MODULE_PACKAGES) qemu-system-x86 busybox-static cpio \
	iproute2 iputils-ping net-tools ax25-tools ax25-apps socat sox ncurses-base
GUEST_TEST_PACKAGES := $(GUEST_PACKAGES) $(HOST_PACKAGES) libusbredirparser-dev udev
ARM_PACKAGES := gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-arm-linux-gnueabihf qemu-system-arm
KASAN_PACKAGES := flex bison bc libelf-dev
LINT_PACKAGES += $(MODULE_PACKAGES) sparse perl
TEST_PACKAGES += $(GUEST_TEST_PACKAGES)
TEST_BUILDS += guest-modules $(NO_AX25_MODULE)
TEST_SUITES += guest
LINTERS += lint-checkpatch lint-sparse
BENCHES += bench-goodput

# $(call kbuild,FOLDER,KDIR,ARGUMENTS). Kbuild writes beside the sources, so it gets links to them.
kbuild = mkdir -p $(1) && ln -sf $(abspath $(filter-out kernel/uapi/%,$(MODULE_SOURCES)) kernel/uapi) $(1) && \
	$(MAKE) $(if $(V),,-s) -C $(2) M=$(abspath $(1)) CONFIG_DEBUG_INFO_BTF_MODULES= \
		KCFLAGS='$(strip $(USB_ID_FLAGS) $(if $(WERROR),-Werror))' $(3)

.PHONY: kernel guest-modules lint-checkpatch lint-sparse test-kernel test-kernel-7 test-kernel-arm
.PHONY: demo soak soak-kasan bench-goodput
ifneq ($(wildcard $(KDIR)/Makefile),)
kernel: ## build the driver, as build/faxboard.ko; KDIR=FOLDER for another kernel
	$(call say,KBUILD,$(BUILD)/faxboard.ko)
	+$(Q)$(call kbuild,$(BUILD)/kernel/local,$(KDIR),modules)
	$(Q)cp $(BUILD)/kernel/local/faxboard.ko $(BUILD)
else ifeq ($(origin KDIR),file)
kernel:
	@echo "The running kernel, $$(uname -r), has no headers: install linux-headers-$$(uname -r), or set KDIR."
	@echo "Building for Debian's kernels instead, as $(BUILD)/kernel/VERSION/faxboard.ko."
	@$(NEED) $(MODULE_PACKAGES)
	@$(SUBMAKE) guest-modules
else
kernel:
	@echo 'No kernel headers in $(KDIR): set KDIR to a folder like /lib/modules/VERSION/build.' >&2; exit 1
endif

guest-modules: $(GUEST_MODULES)

$(BUILD)/kernel/%/faxboard.ko: $(MODULE_SOURCES)
	$(call say,KBUILD,$@)
	+$(Q)cached=$$(scripts/fetch-kernel.sh $*) && $(call kbuild,$(@D),$$cached/build,modules)
	$(Q)touch $@

$(NO_AX25_MODULE): $(MODULE_SOURCES)
	$(call say,KBUILD,$@)
	+$(Q)cached=$$(scripts/fetch-kernel.sh 6.12) && \
		$(call kbuild,$(@D),$$cached/build,CONFIG_FAXBOARD_AX25=n modules)
	$(Q)strip --strip-debug $@

# The version test is for hrtimer_setup(), and goes when the driver joins a kernel tree.
lint-checkpatch:
	$(call say,CHECK,kernel style)
	$(Q)cached=$$(scripts/fetch-kernel.sh checkpatch) && $$cached/checkpatch.pl --no-tree --quiet \
		--terse --no-summary --show-types --ignore LINUX_VERSION_CODE --file $(filter %.c %.h,$(MODULE_SOURCES)) Kconfig

# On the two kernels that between them compile every line.
lint-sparse: $(BUILD)/kernel/6.12/sparse.ok $(BUILD)/kernel/6.12-cloud/sparse.ok

$(BUILD)/kernel/%/sparse.ok: $(BUILD)/kernel/%/faxboard.ko
	$(call say,SPARSE,Linux $*)
	+$(Q)cached=$$(scripts/fetch-kernel.sh $*) && \
		$(call kbuild,$(@D),$$cached/build,C=2 CF=-Wsparse-error faxboard.o)
	$(Q)touch $@

$(BUILD)/tests/tools/usb_bridge: EXTRA_LIBS = -lusbredirparser

# Check programs like the unit tests, but run in a guest.
CHECK_NAMES := check_chardev check_settings check_netdev
GUEST_CHECKS := $(CHECK_NAMES:%=$(BUILD)/tests/tools/%)
$(GUEST_CHECKS): $(BUILD)/obj/tests/unit/main.o
SOAK_TOOLS := $(addprefix $(BUILD)/tests/tools/,device_churn brief_card card_traffic)
$(GUEST_CHECKS) $(SOAK_TOOLS): EXTRA_LIBS = $(shell pkg-config --libs check)

$(BUILD)/arm64/check_%: tests/tools/check_%.c tests/unit/main.c tests/support/virtual_card.c \
		tests/support/interface.c userspace/lib/base/util.c fw/core/link/wire.c kernel/uapi/faxboard.h
	$(call say,CC,$@)
	@mkdir -p $(@D)
	$(Q)usr=$$(scripts/fetch-kernel.sh 6.12-arm64)/guest/usr && \
		aarch64-linux-gnu-gcc -std=c11 -D_GNU_SOURCE $(WARNINGS) $(INCLUDES) -Itests -isystem $$usr/include \
		-static -o $@ $(filter %.c,$^) -L$$usr/lib/aarch64-linux-gnu -lcheck_pic -lsubunit -lm

# $(call run_cases,WORD): the guest cases whose names begin with WORD, not "test".
run_cases = FXB_CASES=$(1) $(RUN_TESTS) $$(grep -l '^$(1)_' $(call suite_scripts,guest))

test-kernel: ## run the driver's tests, in QEMU guests
	@$(NEED) $(GUEST_TEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(TEST_TOOLS) guest-modules $(NO_AX25_MODULE)
	@$(RUN_TESTS) $(call suite_scripts,guest)

test-kernel-7: ## run the driver's tests on Debian's Linux 7, which has no AX.25
	@$(NEED) $(GUEST_TEST_PACKAGES) patchelf
	@$(SUBMAKE) $(BUILD)/fxb $(TEST_TOOLS) $(BUILD)/kernel/7/faxboard.ko
	@$(call run_cases,linux7)

test-kernel-arm: ## build the driver for arm64 and armhf, and test it on arm64
	@$(NEED) $(GUEST_TEST_PACKAGES) $(ARM_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(TEST_TOOLS) $(ARM_MODULES) $(CHECK_NAMES:%=$(BUILD)/arm64/%)
	@$(call run_cases,arm64)

demo: ## two stations in a throwaway guest: ping, TCP, RTTY and a weather chart
	@$(NEED) $(GUEST_PACKAGES)
	@$(SUBMAKE) $(DEMO_BUILDS)
	@$(IN_BUILD) scripts/demo.sh

.PHONY: test-console
test-console: ## every screen on a Linux console in a guest, with pictures in build/console
	@$(NEED) $(GUEST_TEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(BUILD)/tests/tools/draw_chart
	@$(IN_BUILD) tests/drill/console.sh

soak: ## churn the driver in a guest for SOAK_SECONDS (600), on SOAK_KERNEL (6.12)
	@$(NEED) $(GUEST_TEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(addprefix $(BUILD)/tests/tools/,usb_bridge device_churn)
	@$(IN_BUILD) SOAK_SECONDS=$(or $(SOAK_SECONDS),600) SOAK_REPORT=$(abspath $(BUILD))/soak.txt \
		tests/guest/test_soak.sh test_soak && cat $(BUILD)/soak.txt

soak-kasan: ## remove cards REMOVALS (10000) times under traffic, with KASAN and lockdep
	@$(NEED) $(GUEST_TEST_PACKAGES) $(KASAN_PACKAGES)
	@$(SUBMAKE) $(BUILD)/tests/tools/usb_bridge $(SOAK_TOOLS) $(GUEST_CHECKS) $(BUILD)/kernel/6.12-kasan/faxboard.ko
	@$(IN_BUILD) tests/guest/test_device.sh kasan_interfaces
	@echo 'Progress is in $(BUILD)/soak-kasan.txt.'; rm -f $(BUILD)/soak-kasan.txt
	@$(IN_BUILD) REMOVALS=$(or $(REMOVALS),10000) SOAK_REPORT=$(abspath $(BUILD))/soak-kasan.txt \
		tests/guest/test_removals.sh kasan_removals_under_traffic && cat $(BUILD)/soak-kasan.txt

bench-goodput: ## TCP through the driver, at 1200 and 9600 baud in real time
	@$(NEED) $(GUEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb
	@$(IN_BUILD) tests/bench/goodput.sh
