/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FX.25's Reed-Solomon code: GF(256) on 0x11d, with roots from alpha^1 up. */
#ifndef FXB_CORE_LINK_REED_SOLOMON_H
#define FXB_CORE_LINK_REED_SOLOMON_H

#include <stdint.h>

#define FXB_RS_SIZE 255
#define FXB_RS_MAX_CHECK 64

/* Fills the last @check bytes of @block. */
void fxb_rs_encode(uint8_t block[FXB_RS_SIZE], unsigned int check);

/* Returns the number of bytes corrected, or -1 with @block spoiled. */
int fxb_rs_decode(uint8_t block[FXB_RS_SIZE], unsigned int check);

#endif
