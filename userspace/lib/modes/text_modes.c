// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/text_modes.h"

#include <ctype.h>
#include <string.h>

#include "modes/morse/morse.h"
#include "modes/psk31/psk31.h"

#define LONGEST_CALL 8

const struct text_mode *const text_modes[] = {
	&rtty_mode,	    &ascii_mode, &amtor_fec_mode, &navtex_mode, &amtor_arq_mode,
	&amtor_listen_mode, &cw_mode,	 &ccw_mode,	  &psk31_mode,	NULL,
};

const struct text_preset text_presets[] = {
	{ "amateur", 45.45, 170, .us_figures = true, .unshift_on_space = true },
	{ "amateur-75", 75, 170, .us_figures = true, .unshift_on_space = true },
	{ "weather", 50, 450 },
	{ "weather-lf", 50, 85 },
	{ "commercial", 75, 850 },
	{ 0 },
};

const double rtty_bauds[] = { 45.45, 50, 57, 74, 75, 100, 0 };
const double rtty_shifts_hz[] = { 85, 170, 200, 425, 450, 850, 0 };

const struct text_mode *text_mode_find(const char *name)
{
	for (const struct text_mode *const *mode = text_modes; *mode; mode++)
		if (!strcasecmp((*mode)->name, name))
			return *mode;
	return NULL;
}

void text_ignore(void *context, char c)
{
	(void)context;
	(void)c;
}

int text_nothing_to_send(void *context)
{
	(void)context;
	return -1;
}

void text_preset_apply(const struct text_preset *preset, struct text_params *params)
{
	params->baud = preset->baud;
	params->shift_hz = preset->shift_hz;
	params->us_figures = preset->us_figures;
	params->unshift_on_space = preset->unshift_on_space;
}

/* The callsign itself in DL/G3PLX/P or G3PLX-7: the longest part ahead of any SSID. */
static const char *home_call(const char *text, size_t *size)
{
	const char *longest = text;

	*size = 0;
	do {
		size_t part = strcspn(text, "/-");

		if (part > *size) {
			longest = text;
			*size = part;
		}
		text += part;
	} while (*text++ == '/');
	return longest;
}

/* By custom, the first letter and the last three: W1XY is WWXY, and KA1XYZ is KXYZ. */
bool selcall_parse(const char *text, char selcall[SELCALL_LENGTH + 1])
{
	size_t size, count = 0;
	const char *call = home_call(text, &size);
	char letters[LONGEST_CALL];

	if (size > LONGEST_CALL)
		return false;
	for (size_t i = 0; i < size; i++) {
		if (!isascii(call[i]) || !isalnum(call[i]))
			return false;
		if (isalpha(call[i]))
			letters[count++] = (char)toupper(call[i]);
	}
	if (count < 2 || (count == size && count != SELCALL_LENGTH))
		return false;

	for (size_t i = 0; i < SELCALL_LENGTH; i++)
		selcall[i] =
			letters[i && count + i > SELCALL_LENGTH ? count + i - SELCALL_LENGTH : 0];
	selcall[SELCALL_LENGTH] = '\0';
	return true;
}
