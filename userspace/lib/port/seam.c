// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/seam.h"

#include <stdbool.h>
#include <string.h>

#define OVERLAP 8 /* characters that must agree */

void seam_add(struct seam *seam, char c)
{
	memmove(seam->text, seam->text + 1, SEAM_CHARACTERS - 1);
	seam->text[SEAM_CHARACTERS - 1] = c;
}

static bool leads_by(const struct seam *ahead, const struct seam *behind, int count)
{
	int last = SEAM_CHARACTERS - OVERLAP;

	return !memcmp(ahead->text + last - count, behind->text + last, OVERLAP);
}

int seam_lead(const struct seam *old, const struct seam *next)
{
	for (int count = 0; count <= SEAM_CHARACTERS - OVERLAP; count++) {
		if (leads_by(next, old, count))
			return count;
		if (leads_by(old, next, count))
			return -count;
	}
	return 0;
}
