# SPDX-License-Identifier: GPL-2.0-or-later
# faxboard.ko, its linters, and all that runs it in guests.

KDIR ?= /lib/modules/$(shell uname -r)/build
GUEST_KERNELS := 6.1 6.12 6.12-cloud
GUEST_MODULES := $(GUEST_KERNELS:%=$(BUILD)/kernel/%/faxboard.ko)
MODULE_SOURCES := kernel/Kbuild $(wildcard kernel/*.[ch] kernel/uapi/*.h)
DEMO_BUILDS := $(BUILD)/fxb $(BUILD)/tests/tools/draw_chart $(BUILD)/kernel/6.12/faxboard.ko
IN_BUILD := FXB_BUILD=$(abspath $(BUILD))

MODULE_PACKAGES := build-essential libelf1 kmod xz-utils zstd lz4
GUEST_PACKAGES := $(UNIT_PACKAGES) $(MODULE_PACKAGES) qemu-system-x86 busybox-static cpio \
	iproute2 iputils-ping net-tools ax25-tools ax25-apps socat sox ncurses-base
GUEST_TEST_PACKAGES := $(GUEST_PACKAGES) $(HOST_PACKAGES) libusbredirparser-dev udev
LINT_PACKAGES += $(MODULE_PACKAGES) sparse perl
TEST_PACKAGES += $(GUEST_TEST_PACKAGES)
TEST_BUILDS += guest-modules
TEST_SUITES += guest
LINTERS += lint-checkpatch lint-sparse
BENCHES += bench-goodput

# $(call kbuild,FOLDER,KDIR,ARGUMENTS). Kbuild writes beside the sources, so it gets links to them.
kbuild = mkdir -p $(1) && ln -sf $(abspath $(filter-out kernel/uapi/%,$(MODULE_SOURCES)) kernel/uapi) $(1) && \
	$(MAKE) $(if $(V),,-s) -C $(2) M=$(abspath $(1)) CONFIG_DEBUG_INFO_BTF_MODULES= \
		KCFLAGS='$(strip $(USB_ID_FLAGS) $(if $(WERROR),-Werror))' $(3)

.PHONY: kernel guest-modules lint-checkpatch lint-sparse test-kernel demo soak bench-goodput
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
GUEST_CHECKS := $(BUILD)/tests/tools/check_chardev $(BUILD)/tests/tools/check_netdev
$(GUEST_CHECKS): $(BUILD)/obj/tests/unit/main.o
$(GUEST_CHECKS) $(BUILD)/tests/tools/device_churn: EXTRA_LIBS = $(shell pkg-config --libs check)

test-kernel: ## run the driver's tests, in QEMU guests
	@$(NEED) $(GUEST_TEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(TEST_TOOLS) guest-modules
	@$(RUN_TESTS) $(call suite_scripts,guest)

demo: ## two stations in a throwaway guest: ping, TCP, RTTY and a weather chart
	@$(NEED) $(GUEST_PACKAGES)
	@$(SUBMAKE) $(DEMO_BUILDS)
	@$(IN_BUILD) scripts/demo.sh

soak: ## churn the driver in a guest for SOAK_SECONDS (600), on SOAK_KERNEL (6.12)
	@$(NEED) $(GUEST_TEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb $(addprefix $(BUILD)/tests/tools/,usb_bridge device_churn)
	@$(IN_BUILD) SOAK_SECONDS=$(or $(SOAK_SECONDS),600) SOAK_REPORT=$(abspath $(BUILD))/soak.txt \
		tests/guest/test_soak.sh test_soak && cat $(BUILD)/soak.txt

bench-goodput: ## TCP through the driver, at 1200 and 9600 baud in real time
	@$(NEED) $(GUEST_PACKAGES)
	@$(SUBMAKE) $(BUILD)/fxb
	@$(IN_BUILD) tests/bench/goodput.sh
