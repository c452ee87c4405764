/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keyboard modes by name, and the settings that stations commonly use. */
#ifndef FXB_MODES_TEXT_MODES_H
#define FXB_MODES_TEXT_MODES_H

#include "modes/text_modem.h"

extern const struct text_mode rtty_mode; /* "rtty" */
extern const struct text_mode ascii_mode; /* "ascii" */
extern const struct text_mode amtor_fec_mode; /* "amtor-fec" */
extern const struct text_mode navtex_mode; /* "navtex": FEC with maritime settings */

/* "amtor-arq". Until TEXT_START it transmits only to answer a call for own_selcall. */
extern const struct text_mode amtor_arq_mode;

/* "amtor-listen": copies an ARQ contact between others, and never transmits. */
extern const struct text_mode amtor_listen_mode;

/* Ends with NULL. */
extern const struct text_mode *const text_modes[];

/* In any case. NULL if there is none. */
const struct text_mode *text_mode_find(const char *name);

/* Events for a host that only sends, or only receives. */
void text_ignore(void *context, char c);
int text_nothing_to_send(void *context);

/* Baudot settings. They leave the centre and the polarity alone. */
struct text_preset {
	const char *name;
	double baud;
	double shift_hz;
	bool us_figures;
	bool unshift_on_space;
};

#define TEXT_PRESET_NAMES "amateur|amateur-75|weather|weather-lf|commercial"

/* In the order of TEXT_PRESET_NAMES, ending with an empty entry. */
extern const struct text_preset text_presets[];

void text_preset_apply(const struct text_preset *preset, struct text_params *params);

/* The standard Baudot speeds and shifts, rising, each list ending with 0. */
extern const double rtty_bauds[];
extern const double rtty_shifts_hz[];

/* Takes four letters in any case as they are, and derives them from a callsign. */
bool selcall_parse(const char *text, char selcall[SELCALL_LENGTH + 1]);

#endif
