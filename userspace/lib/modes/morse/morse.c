// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/morse/morse.h"

#include <string.h>

#include "modes/morse/alphabet.h"
#include "modes/morse/grid.h"
#include "modes/morse/reader.h"
#include "modes/narrow/modem.h"

#define TONE_HZ 800

static bool can_send(const struct text_params *params, char c)
{
	(void)params;
	return morse_elements(c) || (c && strchr(" \n<>", c));
}

static double cw_dot_s(const struct text_params *params)
{
	return MORSE_DOT_S / params->wpm;
}

static double ccw_dot_s(const struct text_params *params)
{
	(void)params;
	return 1.0 / GRID_CELL_HZ;
}

/* An element ends with a gap of one dot, a letter with two more, and a word with four more. */
static void spell(char c, bool *joined, char units[NARROW_MAX_UNITS])
{
	const char *elements = morse_elements(c);
	bool space = c == ' ' || c == '\n';

	*units = '\0';
	for (const char *element = elements; element && *element; element++)
		units = stpcpy(units, *element == '-' ? "1110" : "10");
	if (elements ? !*joined : *joined)
		units = stpcpy(units, "00");
	if (space)
		stpcpy(units, "0000");
	if (!elements)
		*joined = c == '<';
}

static const struct narrow_code cw_code = {
	.opening = "000", /* while the transmitter comes up */
	.idle = "0",
	.closing = "000",
	.unit_s = cw_dot_s,
	.spell = spell,
};

static const struct narrow_code ccw_code = {
	.opening = "0010101010101010101010101010101010000000",
	.idle = "0",
	.closing = "00",
	.unit_s = ccw_dot_s,
	.spell = spell,
};

static struct text_modem *create_cw(const struct text_params *params,
				    const struct text_events *events)
{
	static const struct narrow_design design = { false, &cw_reader, &cw_code };

	return narrow_create(&cw_mode, &design, params, events);
}

static struct text_modem *create_ccw(const struct text_params *params,
				     const struct text_events *events)
{
	static const struct narrow_design design = { false, &ccw_reader, &ccw_code };

	return narrow_create(&ccw_mode, &design, params, events);
}

const struct text_mode cw_mode = {
	.name = "cw",
	.defaults = { .center_hz = TONE_HZ, .wpm = 20, .afc = true, .squelch = true },
	.can_send = can_send,
	.create = create_cw,
	NARROW_OPERATIONS,
};

const struct text_mode ccw_mode = {
	.name = "ccw",
	.defaults = { .center_hz = TONE_HZ,
		      .wpm = MORSE_DOT_S * GRID_CELL_HZ,
		      .afc = true,
		      .squelch = true },
	.can_send = can_send,
	.create = create_ccw,
	NARROW_OPERATIONS,
};
