// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>

#include "unit/unit.h"

#define HANG_TIMEOUT_S 300

int main(int argc, char **argv)
{
	Suite *suite = suite_create(argc ? argv[0] : "unit");
	TCase *tests = tcase_create("all");
	TestResult **results;
	SRunner *runner;
	int failed;

	tcase_set_timeout(tests, HANG_TIMEOUT_S);
	add_tests(tests);
	suite_add_tcase(suite, tests);
	runner = srunner_create(suite);
	srunner_run_all(runner, CK_SILENT);

	results = srunner_results(runner);
	for (int i = 0; i < srunner_ntests_run(runner); i++)
		printf("%s %s:%d: %s\n", tr_rtype(results[i]) == CK_PASS ? "ok" : "FAIL",
		       tr_lfile(results[i]), tr_lno(results[i]), tr_msg(results[i]));

	failed = srunner_ntests_failed(runner);
	free(results);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
