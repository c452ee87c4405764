# SPDX-License-Identifier: GPL-2.0-or-later
# "make USB_VENDOR=0x1234 USB_PRODUCT=0x5678" sets the id in tools, driver, firmware and udev
# rules. The build folder remembers it, so that a later plain "make install" agrees with the card.

USB_ID_FILE := $(BUILD)/usb-id
STORED_USB_ID := $(file <$(USB_ID_FILE))
stored_number = $(patsubst -DFXB_$(1)=%,%,$(filter -DFXB_$(1)=%,$(STORED_USB_ID)))
USB_VENDOR ?= $(call stored_number,USB_VENDOR)
USB_PRODUCT ?= $(call stored_number,USB_PRODUCT)
export USB_VENDOR USB_PRODUCT

# The compiler and sed would each make something else of a bad one.
check_number = $(if $($(1)),$(if $(shell printf '%s' '$($(1))' | grep -xE '0[xX][0-9a-fA-F]{1,4}' || \
	[ '$($(1))' -le 65535 ] 2>/dev/null && echo ok),,$(error $(1)=$($(1)) is no 16-bit number: write it like 0x1a2b)))
warn_of_decimal = $(if $(filter-out 0x% 0X%,$($(1))),$(warning $(1)=$($(1)) is taken as decimal; lsusb's ids need 0x))
$(foreach name,USB_VENDOR USB_PRODUCT,$(call check_number,$(name))$(call warn_of_decimal,$(name)))

USB_ID_FLAGS := $(strip $(USB_VENDOR:%=-DFXB_USB_VENDOR=%) $(USB_PRODUCT:%=-DFXB_USB_PRODUCT=%))

# What is compiled with the id depends on this.
USB_ID_STAMP := $(if $(USB_ID_FLAGS)$(wildcard $(USB_ID_FILE)),$(USB_ID_FILE))

ifneq ($(USB_ID_FLAGS),$(STORED_USB_ID))
.PHONY: $(USB_ID_FILE)
$(USB_ID_FILE):
	@mkdir -p $(@D) && echo '$(USB_ID_FLAGS)' >$@
endif

kernel firmware install-udev install-dkms deb $(wildcard $(BUILD)/kernel/*/faxboard.ko): $(USB_ID_STAMP)
