/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HDLC frame check sequence: CRC-16, reflected polynomial 0x8408. */
#ifndef FXB_CORE_LINK_FCS_H
#define FXB_CORE_LINK_FCS_H

#include <stddef.h>
#include <stdint.h>

#define FXB_FCS_INIT 0xffff
#define FXB_FCS_GOOD 0xf0b8 /* what data followed by its FCS leaves */

/* A byte at a time with no table: the polynomial's three taps, folded. */
static inline uint16_t fxb_fcs_byte(uint16_t crc, uint8_t byte)
{
	uint32_t x = (crc ^ byte) & 0xff;

	x = (x ^ (x << 4)) & 0xff;
	return (uint16_t)((crc >> 8) ^ (x << 8) ^ (x << 3) ^ (x >> 4));
}

/* The FCS to send after @data, low byte first. */
static inline uint16_t fxb_fcs(const uint8_t *data, size_t size)
{
	uint16_t crc = FXB_FCS_INIT;

	while (size--)
		crc = fxb_fcs_byte(crc, *data++);
	return (uint16_t)~crc;
}

#endif
