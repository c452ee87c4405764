// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/narrow/options.h"
#include "modes/table.h"
#include "modes/narrow/modem.h"
#include "modes/psk31/detector.h"
#include "modes/psk31/reader.h"
#include "modes/psk31/varicode.h"

static bool can_send(const void *params, char c)
{
	(void)params;
	return (c >= ' ' && c <= '~') || c == '\n' || c == '\t';
}

static double unit_s(const struct narrow_params *params)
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

static struct modem *create(const void *params, const struct sink *sink)
{
	static const struct narrow_design design = { true, &psk31_reader, &code };

	return narrow_create(&psk31_mode, &design, params, sink);
}

static const struct narrow_params defaults = { 1000, .afc = true, .squelch = true };

const struct mode psk31_mode = {
	.name = "psk31",
	.usage[MODE_DECODE] = { .summary = "PSK31",
				.details = NARROW_FINDING
				" Of several signals it takes the strongest.",
				.example =
					"fxb decode psk31 recording.wav\nfxb decode psk31 --center 1450 band.wav",
				.options = { narrow_listen_options, receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "PSK31",
				.example =
					"echo 'CQ CQ de N0CALL pse k' | fxb encode psk31 -o cq.wav",
				.options = { narrow_tone_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, receiver_options },
	.knobs = narrow_knobs,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.can_send = can_send,
	.create = create,
	NARROW_OPERATIONS,
};
