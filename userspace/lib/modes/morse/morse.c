// SPDX-License-Identifier: GPL-2.0-or-later
/* Morse and coherent CW as text modes. */
#include <string.h>

#include "modes/morse/odds.h"
#include "modes/morse/reader.h"
#include "modes/narrow/modem.h"
#include "modes/table.h"

#define TONE_HZ 800
#define PROSIGNS "Letters between < and > are run together, as in <SK>."

static bool can_send(const void *params, char c)
{
	(void)params;
	return morse_elements(c) || (c && strchr(" \n<>", c));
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

static const struct narrow_design cw_design = {
	.wanders = true,
	.size = sizeof(struct morse_reader),
	.init = morse_init_cw,
	.put = morse_put_cw,
	.reading = morse_reading,
	.foresee = morse_foresee,
	.opening = "000", /* while the transmitter comes up */
	.closing = "000",
	.spell = spell,
};

static const struct narrow_design ccw_design = {
	.size = sizeof(struct morse_reader),
	.init = morse_init_ccw,
	.put = morse_put_ccw,
	.reading = morse_reading,
	.foresee = morse_foresee,
	.opening = "0010101010101010101010101010101010000000",
	.closing = "00",
	.unit_s = 1.0 / GRID_CELL_HZ,
	.spell = spell,
};

static const struct option_spec likely_speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N",
	  "the speed to assume where the signal leaves it in doubt (default 20)", MORSE_SLOWEST_WPM,
	  MORSE_FASTEST_WPM },
	{ 0 },
};

static const struct option_spec speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N", "words a minute of Morse to send (default 20)",
	  MORSE_SLOWEST_WPM, MORSE_FASTEST_WPM },
	{ 0 },
};

static const struct knob wpm_knob = { "wpm",
				      "Sending speed, wpm",
				      KNOB_NUMBER,
				      offsetof(struct narrow_params, wpm),
				      .min = MORSE_SLOWEST_WPM,
				      MORSE_FASTEST_WPM,
				      1 };
static const struct knob *const cw_knobs[] = { &center_knob,  &wpm_knob,  &afc_knob,
					       &squelch_knob, &find_knob, NULL };

static const struct narrow_params defaults = { TUNED_TO(TONE_HZ), .wpm = 20 };

const struct mode cw_mode = {
	.name = "cw",
	.usage[MODE_DECODE] = { .summary = "Morse at 5 to 60 words a minute",
				.details = NARROW_FINDING
				" It follows the speed. A code that means nothing is shown as *.",
				.example = "fxb decode cw recording.wav",
				.options = { narrow_listen_options, likely_speed_options,
					     receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "Morse",
				.details = PROSIGNS,
				.example =
					"echo 'CQ CQ DE N0CALL K' | fxb encode cw --wpm 25 -o cq.wav",
				.options = { narrow_tone_options, speed_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, speed_options, receiver_options },
	.knobs = cw_knobs,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.abilities = MODE_WARY,
	.can_send = can_send,
	.odds = morse_odds,
	.design = &cw_design,
};

const struct mode ccw_mode = {
	.name = "ccw",
	.kind_of = &cw_mode,
	.usage[MODE_DECODE] = { .summary = "coherent CW: Morse on a 100 ms grid",
				.details =
					NARROW_FINDING " The opening run of dots is not printed.",
				.example = "fxb decode ccw recording.wav",
				.options = { narrow_listen_options, receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "coherent CW: Morse on a 100 ms grid",
				.details = "Sixteen dots go first, to show the grid. " PROSIGNS,
				.example = "echo 'CQ DE N0CALL K' | fxb encode ccw -o cq.wav",
				.options = { narrow_tone_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, receiver_options },
	.knobs = narrow_knobs,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.abilities = MODE_WARY,
	.can_send = can_send,
	.odds = morse_odds,
	.design = &ccw_design,
};
