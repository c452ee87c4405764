// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * letters draw SEED GROUPS: prints random five-letter groups.
 * letters score SENT READ: prints the errors in all, and those that no * marks.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/score.h"

int main(int argc, char **argv)
{
	if (argc == 4 && !strcmp(argv[1], "draw")) {
		struct rng rng = { strtoull(argv[2], NULL, 10) };
		char *text = random_groups(&rng, strtoul(argv[3], NULL, 10));

		puts(text);
		free(text);
	} else if (argc == 4 && !strcmp(argv[1], "score")) {
		printf("%zu %zu\n", edit_distance(argv[2], argv[3]),
		       unmarked_errors(argv[2], argv[3]));
	} else {
		errx(2, "usage: letters draw SEED GROUPS, or letters score SENT READ");
	}
	return 0;
}
