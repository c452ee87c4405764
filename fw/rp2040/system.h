/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The watchdog, the ways of restarting, and the serial number. */
#ifndef FXB_RP2040_SYSTEM_H
#define FXB_RP2040_SYSTEM_H

#define SERIAL_DIGITS 16

/* From here on, a quarter of a second with no watchdog_feed() resets the chip. */
void watchdog_start(void);
void watchdog_feed(void);

/* Both unkey first. */
_Noreturn void system_fault(void);
_Noreturn void system_enter_bootloader(void);

/* The flash chip's unique id. Flash cannot be read as memory afterwards. */
void system_read_serial(char serial[SERIAL_DIGITS + 1]);

#endif
