// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/search/finding.h"

#include <math.h>

#include "base/util.h"

#define SAME_SHIFT_BAUDS 0.18
#define SAME_SHIFT 0.12

const double standard_bauds[] = { 45.45, 50, 57, 75, 74, 100, 110, 150, 200, 300, 600, 0 };

bool is_close(double value, double other, double share)
{
	return fabs(value - other) <= share * other;
}

/* The nearest of @standards within @slack, or 0. */
static double snap(double value, const double *standards, double slack)
{
	double nearest = 0;

	for (; *standards; standards++) {
		if (fabs(*standards - value) <= slack) {
			slack = fabs(*standards - value);
			nearest = *standards;
		}
	}
	return nearest;
}

double standard_baud(double baud)
{
	return snap(baud, standard_bauds, SAME_SPEED * baud);
}

double usual_shift_hz(double shift_hz, double baud)
{
	double usual = snap(shift_hz, rtty_shifts_hz,
			    fmin(SAME_SHIFT_BAUDS * baud, SAME_SHIFT * shift_hz));

	return usual ? usual : shift_hz;
}

/* Weather stations use ITA2 and stay in figures; amateurs do neither. */
bool guess_habits(struct fsk_params *params)
{
	bool weather = params->baud == 50 && (params->shift_hz > 400 || params->shift_hz < 100);

	if (weather)
		params->us_figures = params->unshift_on_space = false;
	return weather;
}

void append_format(char *words, size_t size, const struct fsk_finding *finding)
{
	static const char *const parities[] = { "no", "even", "odd" };

	if (finding->kind == &ascii_receiver)
		append(words, size, ", %u bits, %s parity", finding->params.data_bits,
		       parities[finding->params.parity]);
}
