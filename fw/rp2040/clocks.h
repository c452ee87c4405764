/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_RP2040_CLOCKS_H
#define FXB_RP2040_CLOCKS_H

/* The nearest to the stock 125 MHz that gives a sample a whole number of cycles. */
#define SYSTEM_HZ 124800000

/* Also starts the 48 MHz for USB and the ADC, and the microsecond tick. */
void clocks_start(void);

#endif
