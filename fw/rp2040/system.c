// SPDX-License-Identifier: GPL-2.0-or-later
#include "rp2040/system.h"

#include <hardware/structs/io_qspi.h>
#include <hardware/structs/psm.h>
#include <hardware/structs/ssi.h>
#include <hardware/structs/watchdog.h>

#include "rp2040/chip.h"
#include "rp2040/pins.h"

#define WATCHDOG_US 250000
#define WATCHDOG_COUNTS_PER_US 2 /* erratum E1 */

/* The boot ROM keeps 16-bit pointers at these addresses. */
#define ROM_FUNCTION_TABLE 0x14
#define ROM_TABLE_LOOKUP 0x18
#define ROM_RESET_TO_USB_BOOT ('U' | 'B' << 8)

#define FLASH_READ_UNIQUE_ID 0x4b
#define FLASH_ID_DUMMY_BYTES 4
#define FLASH_SELECT_PIN 1 /* in the QSPI bank */

typedef void rom_usb_boot_fn(uint32_t activity_pins, uint32_t disabled_interfaces);
typedef rom_usb_boot_fn *rom_lookup_fn(uintptr_t table, uint32_t code);

/* All but the oscillators. That takes in the pins, so PTT drops with the reset. */
static void choose_what_watchdog_resets(void)
{
	psm_hw->wdsel = PSM_WDSEL_BITS & ~(PSM_WDSEL_ROSC_BITS | PSM_WDSEL_XOSC_BITS);
}

void watchdog_start(void)
{
	choose_what_watchdog_resets();
	watchdog_feed();
	/* This also clears the bits that would let a debugger pause it with PTT on. */
	watchdog_hw->ctrl = WATCHDOG_CTRL_ENABLE_BITS;
}

void watchdog_feed(void)
{
	watchdog_hw->load = WATCHDOG_US * WATCHDOG_COUNTS_PER_US;
}

void system_fault(void)
{
	pin_set(PIN_PTT, false);
	choose_what_watchdog_resets();
	watchdog_hw->ctrl = WATCHDOG_CTRL_TRIGGER_BITS;
	for (;;)
		;
}

/* In assembly, because the compiler takes so low an address for a null pointer. */
static uintptr_t rom_pointer(uintptr_t address)
{
	uintptr_t value;

	__asm__("ldrh %0, [%1]" : "=l"(value) : "l"(address));
	return value;
}

void system_enter_bootloader(void)
{
	rom_lookup_fn *lookup = (rom_lookup_fn *)rom_pointer(ROM_TABLE_LOOKUP);

	pin_set(PIN_PTT, false);
	lookup(rom_pointer(ROM_FUNCTION_TABLE), ROM_RESET_TO_USB_BOOT)(0, 0);
	system_fault();
}

/* Left to itself, the controller would deselect the chip between bytes. */
static void flash_select(uint32_t level)
{
	io_rw_32 *control = &io_qspi_hw->io[FLASH_SELECT_PIN].ctrl;

	*control = level << IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_LSB;
	(void)*control; /* or the first clock could overtake the write, on its faster bus */
}

static uint8_t flash_exchange(uint8_t byte)
{
	ssi_hw->dr0 = byte;
	while (!(ssi_hw->sr & SSI_SR_RFNE_BITS))
		;
	return ssi_hw->dr0;
}

/* Our boot2 reads with the plain 03h command, so the chip is ready for another. */
void system_read_serial(char serial[SERIAL_DIGITS + 1])
{
	static const char digits[] = "0123456789ABCDEF";

	ssi_hw->ssienr = 0;
	ssi_hw->ctrlr0 = (8 - 1) << SSI_CTRLR0_DFS_32_LSB;
	ssi_hw->ssienr = 1;

	flash_select(IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_VALUE_LOW);
	flash_exchange(FLASH_READ_UNIQUE_ID);
	for (int i = 0; i < FLASH_ID_DUMMY_BYTES; i++)
		flash_exchange(0);
	for (int i = 0; i < SERIAL_DIGITS; i += 2) {
		uint8_t byte = flash_exchange(0);

		serial[i] = digits[byte >> 4];
		serial[i + 1] = digits[byte & 0xf];
	}
	serial[SERIAL_DIGITS] = '\0';
	flash_select(IO_QSPI_GPIO_QSPI_SS_CTRL_OUTOVER_VALUE_NORMAL);
}
