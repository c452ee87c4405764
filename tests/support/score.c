// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/score.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"

#define GROUP_LETTERS 5

char *random_groups(struct rng *rng, size_t groups)
{
	char *text = xcalloc(groups * (GROUP_LETTERS + 1) + 1, 1);
	char *end = text;

	for (size_t group = 0; group < groups; group++) {
		if (group)
			*end++ = ' ';
		for (int i = 0; i < GROUP_LETTERS; i++)
			*end++ = (char)('A' + rng_below(rng, 'Z' - 'A' + 1));
	}
	return text;
}

/* Each @wild in @a stands for any part of @b, at no cost. */
static size_t distance_with(char wild, const char *a, const char *b)
{
	size_t length = strlen(b), distance;
	size_t *row = xcalloc(length + 1, sizeof(*row));

	for (size_t j = 0; j <= length; j++)
		row[j] = j;
	for (; *a; a++) {
		size_t diagonal = row[0];

		if (*a == wild) {
			for (size_t j = 1; j <= length; j++)
				row[j] = MIN(row[j], row[j - 1]);
			continue;
		}
		row[0]++;
		for (size_t j = 1; j <= length; j++) {
			size_t replaced = diagonal + (*a != b[j - 1]);

			diagonal = row[j];
			row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
		}
	}
	distance = row[length];
	free(row);
	return distance;
}

size_t edit_distance(const char *a, const char *b)
{
	return distance_with('\0', a, b);
}

size_t unmarked_errors(const char *sent, const char *received)
{
	return distance_with('*', received, sent);
}

double character_error_rate(const char *sent, const char *received)
{
	char *sent_copy = xstrdup(sent), *received_copy = xstrdup(received);
	const char *wanted = text_trim(sent_copy);
	size_t errors = edit_distance(wanted, text_trim(received_copy));
	size_t length = strlen(wanted);

	free(sent_copy);
	free(received_copy);
	return (double)errors / (double)MAX(length, 1);
}

double cpu_seconds(void)
{
	struct timespec used;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
	return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}

double peak_memory_mb(void)
{
	struct rusage usage;

	getrusage(RUSAGE_SELF, &usage);
	return (double)usage.ru_maxrss / 1024;
}
