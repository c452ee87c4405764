/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Dates and times as people and spreadsheets write them. They are UTC unless they name an offset. */
#ifndef FXB_MODES_DOPPLER_TIMESTAMP_H
#define FXB_MODES_DOPPLER_TIMESTAMP_H

#include "base/error.h"

#define DIGITS "0123456789"
#define DAY_S 86400
#define TIMESTAMP_SIZE 48

/* What its seconds count from. */
enum time_kind {
	TIME_ELAPSED,
	TIME_OF_DAY,
	TIME_DATED, /* 1970 */
};

struct timestamp {
	enum time_kind kind;
	double seconds;
};

/* A time of day, with or without a date before it. */
int timestamp_parse(const char *text, struct timestamp *stamp, struct error *err);

/* To @decimals places of a second. Returns @text. */
const char *timestamp_format(struct timestamp stamp, int decimals, char text[TIMESTAMP_SIZE]);

#endif
