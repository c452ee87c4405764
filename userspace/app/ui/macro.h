/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Text for the function keys. In it {call}, {name}, {qth} and {locator} are
 * ours, {dxcall}, {dxname} and {rst} belong to the contact, {time} and {date}
 * are UTC, {nl} is a new line, and {{ is a brace.
 */
#ifndef FXB_UI_MACRO_H
#define FXB_UI_MACRO_H

#include <time.h>

#include "base/error.h"

/* Any of the strings may be NULL or empty. */
struct macro_fields {
	const char *call;
	const char *dx_call;
	const char *dx_name;
	const char *rst;
	time_t now;
};

struct macro {
	char *text; /* UTF-8; the caller frees it */
	bool transmit; /* it held {tx}: start sending */
	bool receive; /* it held {rx}: stop once the text has gone */
};

/* The text of key F@number in the settings, or NULL. */
const char *macro_setting(int number);

/* Fails on a field that is unknown or empty, so that nothing half filled in is sent. */
int macro_expand(const char *text, const struct macro_fields *fields, struct macro *macro,
		 struct error *err);

#endif
