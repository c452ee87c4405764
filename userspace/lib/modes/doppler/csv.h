/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Readings from a table of times and frequencies, as any spreadsheet saves it. */
#ifndef FXB_MODES_DOPPLER_CSV_H
#define FXB_MODES_DOPPLER_CSV_H

#include "base/text.h"
#include "modes/doppler/readings.h"

#define CSV_MAX_READINGS 1000000

/*
 * Adds to @readings, which are empty. A line that cannot be read is an error that names it.
 * With @counted, a plain number such as 1509 is never a time of day.
 */
int csv_read_readings(struct text_reader *reader, bool counted, struct readings *readings,
		      struct error *err);

#endif
