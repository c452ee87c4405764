// SPDX-License-Identifier: GPL-2.0-or-later
/* arq_trials COUNT [FIRST]: the contacts of support/arq_trial.h, for that many seeds. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/arq_trial.h"
#include "support/figure.h"

int main(int argc, char **argv)
{
	uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 0;
	uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
	unsigned int slips = 0, feasible = 0, complete = 0, faults = 0;

	if (!count) {
		fprintf(stderr, "usage: arq_trials COUNT [FIRST]\n");
		return EXIT_FAILURE;
	}
	for (uint64_t seed = first; seed < first + count; seed++) {
		struct arq_trial trial = arq_trial_run(seed, USUAL_WARPS);

		slips += trial.slips;
		feasible += trial.feasible;
		complete += trial.complete;
		if (*trial.fault) {
			printf("seed %" PRIu64 ": %s\n", seed, trial.fault);
			faults++;
		}
	}
	printf("%" PRIu64 " contacts, %u slips: %u had to be complete, %u were; %u faults\n", count,
	       slips, feasible, complete, faults);
	figure(100.0 * complete / (double)count, "text/ARQ trials/complete, %%");
	return faults ? EXIT_FAILURE : EXIT_SUCCESS;
}
