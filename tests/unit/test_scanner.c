// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "base/util.h"
#include "program/alloc.h"
#include "scan/scanner.h"
#include "unit/unit.h"

#define KEPT 90
#define INTERVAL 30
#define LENGTH 1000
#define FOUND_AT 600

/* Each sample is its own place. */
struct owner {
	struct scanner scanner;
	uint64_t looks;
	uint64_t next; /* to be heard */
};

static void look(void *context)
{
	struct owner *owner = context;
	const struct history *history = owner->scanner.history;

	ck_assert_uint_eq(history->now, ++owner->looks * INTERVAL);
	ck_assert_uint_ge(history->now - history->first, MIN(history->now, KEPT));
	for (uint64_t place = history->first; place < history->now; place++)
		ck_assert(*history_at(history, place) == place);
	if (history->now == FOUND_AT) {
		owner->next = FOUND_AT - KEPT;
		scanner_replay(&owner->scanner, owner->next);
	}
}

static void hear(void *context, const float *samples, size_t count)
{
	struct owner *owner = context;

	ck_assert_uint_ge(owner->scanner.history->now, FOUND_AT);
	for (size_t i = 0; i < count; i++)
		ck_assert(samples[i] == owner->next++);
}

START_TEST(a_replay_runs_on_unbroken_however_the_audio_is_cut)
{
	static const size_t pieces[] = { 1, 7, INTERVAL, LENGTH };
	struct owner owner = { { xcheck(history_create(KEPT)), INTERVAL, look, hear, &owner } };
	float samples[LENGTH];

	for (size_t i = 0; i < LENGTH; i++)
		samples[i] = i;
	for (size_t at = 0; at < LENGTH; at += pieces[_i])
		scanner_receive(&owner.scanner, samples + at, MIN(LENGTH - at, pieces[_i]));
	ck_assert_uint_eq(owner.looks, LENGTH / INTERVAL);
	ck_assert_uint_eq(owner.next, LENGTH);
	free(owner.scanner.history);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_replay_runs_on_unbroken_however_the_audio_is_cut, 0, 4);
}
