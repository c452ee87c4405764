/* SPDX-License-Identifier: GPL-2.0-or-later */
/* PSK31's alphabet. Each code starts and ends with a one, and has no two zeros together. */
#ifndef FXB_MODES_PSK31_VARICODE_H
#define FXB_MODES_PSK31_VARICODE_H

#include <stdint.h>

#define VARICODE_CHARACTERS 128

/* By ASCII code. The highest one is sent first. */
extern const uint16_t varicode[VARICODE_CHARACTERS];

/* -1 if @code is no character. */
int varicode_decode(uint32_t code);

#endif
