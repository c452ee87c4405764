// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/doppler/readings.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"

void readings_add(struct readings *readings, double time_s, double hz)
{
	if (readings->count == readings->capacity) {
		size_t capacity = 2 * readings->capacity + 16;
		struct reading *more = reallocarray(readings->item, capacity, sizeof(*more));

		readings->no_memory |= !more;
		if (!more)
			return;
		readings->item = more;
		readings->capacity = capacity;
	}
	readings->item[readings->count++] = (struct reading){ time_s, hz };
}

static int compare_times(const void *left, const void *right)
{
	const struct reading *a = left, *b = right;

	return (a->time_s > b->time_s) - (a->time_s < b->time_s);
}

void readings_condense(struct readings *readings, size_t most)
{
	size_t count = readings->count;

	if (count)
		qsort(readings->item, count, sizeof(struct reading), compare_times);
	if (count <= most)
		return;
	for (size_t i = 0; i < most; i++) {
		size_t first = count * i / most, end = count * (i + 1) / most;
		struct reading sum = { 0 };

		for (size_t j = first; j < end; j++) {
			sum.time_s += readings->item[j].time_s;
			sum.hz += readings->item[j].hz;
		}
		readings->item[i] =
			(struct reading){ sum.time_s / (end - first), sum.hz / (end - first) };
	}
	readings->count = most;
}

int readings_check_time(const struct readings *readings, struct timestamp *stamp, struct error *err)
{
	double first;

	if (!readings->count)
		return 0;
	first = readings->item[0].time_s;
	if (stamp->kind != readings->kind)
		return fail(err, "this time is not written like those before it");
	if (stamp->kind == TIME_OF_DAY)
		stamp->seconds = first + remainder(stamp->seconds - first, DAY_S);
	if (fabs(stamp->seconds - first) > MAX_PASS_S)
		return fail(err,
			    "this time is over %d hours from the first: give one pass at a time",
			    MAX_PASS_S / 3600);
	return 0;
}
