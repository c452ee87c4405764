// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/psk31/psk31.h"

#include "modes/narrow/modem.h"
#include "modes/psk31/detector.h"
#include "modes/psk31/reader.h"
#include "modes/psk31/varicode.h"

static bool can_send(const struct text_params *params, char c)
{
	(void)params;
	return (c >= ' ' && c <= '~') || c == '\n' || c == '\t';
}

static double unit_s(const struct text_params *params)
{
	(void)params;
	return 1 / PSK_BAUD;
}

static char *add_code(char *units, char c)
{
	unsigned int bits = (unsigned int)varicode[c & (VARICODE_CHARACTERS - 1)] << 2;

	for (unsigned int bit = 1U << 15; bit; bit >>= 1)
		if (bit <= bits)
			*units++ = bits & bit ? '1' : '0';
	return units;
}

static void spell(char c, bool *joined, char units[NARROW_MAX_UNITS])
{
	(void)joined;
	if (c == '\n')
		units = add_code(units, '\r');
	*add_code(units, c) = '\0';
}

static const struct narrow_code code = {
	.opening = "00000000000000000000000000000000",
	.idle = "0",
	.closing = "11111111111111111111111111111111",
	.unit_s = unit_s,
	.spell = spell,
};

static struct text_modem *create(const struct text_params *params, const struct text_events *events)
{
	static const struct narrow_design design = { true, &psk31_reader, &code };

	return narrow_create(&psk31_mode, &design, params, events);
}

const struct text_mode psk31_mode = {
	.name = "psk31",
	.defaults = { .center_hz = 1000, .baud = PSK_BAUD, .afc = true, .squelch = true },
	.can_send = can_send,
	.create = create,
	NARROW_OPERATIONS,
};
