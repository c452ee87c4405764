// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/params.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define BAUDOT_PRESET_COUNT 5
#define LONGEST_CALL 8
#define SAME_NUMBER 0.005

const struct fsk_params amtor_defaults = { TELEPRINTER_DEFAULTS, .baud = 100 };

const double rtty_bauds[] = { 45.45, 50, 57, 74, 75, 100, 0 };
const double rtty_shifts_hz[] = { 85, 170, 200, 425, 450, 850, 0 };

/* In the order of PRESET_NAMES. */
static const struct {
	double baud;
	double shift_hz;
	bool amateur; /* US figures, and unshift on space */
	bool weather;
} presets[PRESET_COUNT] = {
	{ 45.45, 170, true },
	{ 75, 170, true },
	{ 50, 450, .weather = true },
	{ 50, 85, .weather = true },
	{ 75, 850 },
	{ 45.45, 170, true },
	{ 100, 170 },
};

int preset_in_use(const void *params)
{
	const struct fsk_params *fsk = params;

	for (size_t i = 0; i < BAUDOT_PRESET_COUNT; i++)
		if (fabs(presets[i].baud - fsk->baud) < SAME_NUMBER &&
		    fabs(presets[i].shift_hz - fsk->shift_hz) < SAME_NUMBER &&
		    presets[i].amateur == fsk->us_figures &&
		    presets[i].amateur == fsk->unshift_on_space)
			return (int)i;
	return -1;
}

void preset_apply(void *params, int position)
{
	struct fsk_params *fsk = params;

	fsk->baud = presets[position].baud;
	fsk->shift_hz = presets[position].shift_hz;
	fsk->us_figures = fsk->unshift_on_space = presets[position].amateur;
}

bool preset_is_weather(int position)
{
	return presets[position].weather;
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
