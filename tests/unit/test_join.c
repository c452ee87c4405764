// SPDX-License-Identifier: GPL-2.0-or-later
/* Where the text of one receiver meets that of another. */
#include "port/join.h"

#include "base/util.h"
#include "unit/unit.h"

static const struct {
	const char *old, *next;
	bool sure;
	int lead;
} meetings[] = {
	{ "", "", true, 0 },
	{ "", "CQ", true, 2 },
	{ "THE QUICK BROWN", "QUICK BROWN FOX", true, 4 },
	{ "THE QUICK BROWN FOX", "THE QUICK BROWN", true, -4 },
	{ "THE QUICK BROWN", "LAZY DOG SLEEPS", false, 0 },
	{ "UR RST 599 599 599 ", "UR RST 599 599 599 599 ", true, 4 },
	{ "TEST RYRYRYRYRYRYRY", "TEST RYRYRYRYRYRY", true, -2 },
	{ "TEST RYRYRYRYRYRYRYRYRY", "RYRYRYRYRYRY", false, 0 },
};

static struct join join_of(const char *text)
{
	struct join join = { 0 };

	while (*text)
		join_add(&join, *text++);
	return join;
}

START_TEST(a_lead_is_found_or_else_doubted)
{
	struct join old = join_of(meetings[_i].old), next = join_of(meetings[_i].next);
	int lead;

	ck_assert_int_eq(join_meet(&old, &next, &lead), meetings[_i].sure);
	ck_assert_int_eq(lead, meetings[_i].lead);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_lead_is_found_or_else_doubted, 0, ARRAY_SIZE(meetings));
}
