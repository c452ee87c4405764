/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The link to the ISA card's 16C550. */
#ifndef FXB_RP2040_UART_H
#define FXB_RP2040_UART_H

#include "rp2040/port.h"

struct port *uart_start(void);
void uart_interrupt(void);

#endif
