// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * On a circular orbit that turns at w, the square of the distance goes as
 * width^2 + chord^2, where chord = 2 sin(w t / 2) / w. The frequency follows the
 * distance's slope. A grid search finds the rough place of this curve, and
 * damped Gauss-Newton steps the rest, for each of a few orbits. Wild readings
 * are then dropped, the worst first.
 */
#include "modes/doppler/curve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define GRID_TIMES 48
#define GRID_WIDTHS 10
#define STEPS 40
#define MIN_WIDTH_S 0.5
#define MIN_SCATTER_HZ 1.0
#define WILD_DEVIATIONS 8
#define MAX_ROUNDS 12
#define FEW_READINGS 100 /* are dropped one at a time */
#define MIN_KEPT 8 /* fewer readings cannot tell which of them is wild */
#define MAX_ERROR_SHARE 0.08 /* of the readings' span */
#define MAX_SCATTER_SHARE 0.2 /* of the curve's swing */

enum {
	CENTER,
	SLOPE,
	WIDTH,
	TCA,
	UNKNOWNS
};

/* The first is the likeliest, and another must fit clearly better. */
static const double periods_min[] = { 100, 92, 115, INFINITY };
#define OTHER_ORBIT_VARIANCES 4

double curve_hz(const struct curve *curve, double time_s)
{
	double t = time_s - curve->tca_s, half_turn = curve->turn_rad_s * t / 2;
	double chord = half_turn ? t * sin(half_turn) / half_turn : t;

	return curve->center_hz +
	       curve->slope_hz_s * chord * cos(half_turn) / hypot(1, chord / curve->width_s);
}

static double misfit(const struct readings *readings, const struct curve *curve)
{
	double squares = 0;

	for (size_t i = 0; i < readings->count; i++)
		squares += pow(readings->item[i].hz - curve_hz(curve, readings->item[i].time_s), 2);
	return squares;
}

static struct curve moved(struct curve curve, const double change[UNKNOWNS])
{
	curve.center_hz += change[CENTER];
	curve.slope_hz_s += change[SLOPE];
	curve.width_s = MAX(curve.width_s + change[WIDTH], MIN_WIDTH_S);
	curve.tca_s += change[TCA];
	return curve;
}

/* Fills the normal equations of the first @count unknowns; the last column is their right side. */
static void linearise(const struct readings *readings, const struct curve *curve, int count,
		      double equations[UNKNOWNS][UNKNOWNS + 1])
{
	const double nudge = 1.0 / 64;

	for (size_t i = 0; i < readings->count; i++) {
		double time_s = readings->item[i].time_s, hz = curve_hz(curve, time_s);
		double row[UNKNOWNS + 1] = { [UNKNOWNS] = readings->item[i].hz - hz };

		for (int unknown = 0; unknown < count; unknown++) {
			double change[UNKNOWNS] = { 0 };
			struct curve nudged;

			change[unknown] = nudge;
			nudged = moved(*curve, change);
			row[unknown] = (curve_hz(&nudged, time_s) - hz) / nudge;
		}
		for (int j = 0; j < count; j++)
			for (int k = 0; k <= UNKNOWNS; k++)
				equations[j][k] += row[j] * row[k];
	}
}

/* A Gauss-Newton step in the first @count unknowns. Returns the weight of the last one. */
static double solve(const struct readings *readings, const struct curve *curve, int count,
		    double damping, double change[UNKNOWNS])
{
	double equations[UNKNOWNS][UNKNOWNS + 1] = { 0 };

	linearise(readings, curve, count, equations);
	for (int j = 0; j < count; j++)
		equations[j][j] = equations[j][j] * (1 + damping) + 1e-12;
	for (int pivot = 0; pivot < count; pivot++) {
		for (int j = 0; j < count; j++) {
			double factor = equations[j][pivot] / equations[pivot][pivot];

			for (int k = 0; k <= UNKNOWNS && j != pivot; k++)
				equations[j][k] -= factor * equations[pivot][k];
		}
	}
	for (int j = 0; j < UNKNOWNS; j++)
		change[j] = j < count ? equations[j][UNKNOWNS] / equations[j][j] : 0;
	return equations[count - 1][count - 1];
}

static double span_s(const struct readings *readings)
{
	return readings->item[readings->count - 1].time_s - readings->item[0].time_s;
}

static struct curve search_grid(const struct readings *readings)
{
	struct curve best = { .width_s = 1 };
	double least = INFINITY;

	for (int i = 0; i < GRID_TIMES * GRID_WIDTHS; i++) {
		int time = i / GRID_WIDTHS, width = i % GRID_WIDTHS;
		struct curve curve = {
			.tca_s = readings->item[0].time_s +
				 span_s(readings) * (time + 0.5) / GRID_TIMES,
			.width_s = MAX(span_s(readings) * pow(1.6, -width), MIN_WIDTH_S),
			.center_hz = readings->item[0].hz,
		};
		double change[UNKNOWNS], squares;

		solve(readings, &curve, SLOPE + 1, 0, change);
		curve = moved(curve, change);
		squares = misfit(readings, &curve);
		if (squares < least) {
			least = squares;
			best = curve;
		}
	}
	return best;
}

/* Returns the misfit. */
static double descend(const struct readings *readings, struct curve *curve)
{
	double least = misfit(readings, curve), damping = 1e-3;

	for (int step = 0; step < STEPS && damping < 1e3; step++) {
		double change[UNKNOWNS], squares;
		struct curve next;

		solve(readings, curve, UNKNOWNS, damping, change);
		next = moved(*curve, change);
		squares = misfit(readings, &next);
		damping *= squares < least ? 0.2 : 20;
		if (squares < least) {
			least = squares;
			*curve = next;
		}
	}
	return least;
}

static void fit_orbits(const struct readings *readings, struct curve *best)
{
	struct curve rough = search_grid(readings);
	double freedom = readings->count - UNKNOWNS, least = INFINITY, change[UNKNOWNS];

	*best = rough;
	for (size_t i = 0; i < ARRAY_SIZE(periods_min); i++) {
		struct curve curve = rough;
		double squares, handicap = i ? 1 + OTHER_ORBIT_VARIANCES / freedom : 1;

		curve.turn_rad_s = 2 * M_PI / (60 * periods_min[i]);
		squares = descend(readings, &curve);
		if (squares * handicap < least) {
			least = squares * handicap;
			*best = curve;
			best->scatter_hz = sqrt(squares / freedom);
		}
	}
	best->tca_error_s = best->scatter_hz / sqrt(solve(readings, best, UNKNOWNS, 0, change));
}

/* Drops the worst readings and fits again, if the rest agree far better. @spare and @errors are room. */
static bool drop_wild(struct readings *readings, struct curve *curve, struct reading *spare,
		      float *errors)
{
	struct readings rest = { spare };
	float worst, typical;
	struct curve refit;

	for (size_t i = 0; i < readings->count; i++)
		errors[i] = fabs(readings->item[i].hz - curve_hz(curve, readings->item[i].time_s));
	worst = quantile(errors, readings->count, 1);
	typical = quantile(errors, readings->count, MEDIAN) / MEDIAN_DEVIATIONS;
	for (size_t i = 0; i < readings->count; i++)
		if (errors[i] < (readings->count > FEW_READINGS ? worst / 2 : worst))
			rest.item[rest.count++] = readings->item[i];
	if (rest.count < MIN_KEPT || rest.count <= readings->count / 2)
		return false;

	fit_orbits(&rest, &refit);
	if (!(worst > WILD_DEVIATIONS * MAX(MIN(typical, refit.scatter_hz), MIN_SCATTER_HZ)))
		return false;
	memcpy(readings->item, rest.item, rest.count * sizeof(*rest.item));
	readings->count = rest.count;
	*curve = refit;
	return true;
}

static int check_curve(const struct readings *readings, const struct curve *curve,
		       struct error *err)
{
	double first_s = readings->item[0].time_s, last_s = first_s + span_s(readings);
	double swing_hz = fabs(curve_hz(curve, first_s) - curve_hz(curve, last_s));

	if (!(curve->scatter_hz < MAX_SCATTER_SHARE * swing_hz) || swing_hz < 1)
		return fail(err, "the readings do not follow a Doppler curve");
	if (!(curve->tca_s > first_s && curve->tca_s < last_s &&
	      curve->tca_error_s < MAX_ERROR_SHARE * span_s(readings) &&
	      curve->width_s < 4 * span_s(readings)))
		return fail(
			err,
			"the readings do not show the steepest part of the curve: they must reach well to both sides of it");
	return 0;
}

int curve_fit(const struct readings *readings, struct curve *curve, struct error *err)
{
	size_t count = readings->count;
	struct readings kept = { .count = count };
	int result;

	if (readings->no_memory)
		return fail_memory(err);
	if (readings->count < CURVE_MIN_READINGS)
		return fail(err, "a curve needs at least %d readings, and there are %zu",
			    CURVE_MIN_READINGS, readings->count);
	kept.item = calloc(count, 2 * sizeof(*kept.item) + sizeof(float));
	if (!kept.item)
		return fail_memory(err);
	memcpy(kept.item, readings->item, readings->count * sizeof(*kept.item));
	fit_orbits(&kept, curve);
	for (int round = 0; round < MAX_ROUNDS; round++)
		if (!drop_wild(&kept, curve, kept.item + count, (float *)(kept.item + 2 * count)))
			break;
	curve->outliers = readings->count - kept.count;
	result = check_curve(&kept, curve, err);
	free(kept.item);
	return result;
}
