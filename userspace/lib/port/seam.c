// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/seam.h"

#include <string.h>

#define OVERLAP 8 /* characters that must agree */

bool seam_add(struct seam *seam, char c)
{
	char last = seam->text[SEAM_CHARACTERS - 1];

	if (!c || c == '\a' || c == '\r' || (c == '\n' && (!last || last == '\n')))
		return false;
	memmove(seam->text, seam->text + 1, SEAM_CHARACTERS - 1);
	seam->text[SEAM_CHARACTERS - 1] = c;
	return true;
}

static bool leads_by(const struct seam *ahead, const struct seam *behind, int count)
{
	int last = SEAM_CHARACTERS - OVERLAP;

	return !memcmp(ahead->text + last - count, behind->text + last, OVERLAP);
}

bool seam_meet(const struct seam *old, const struct seam *next, int *lead)
{
	for (int count = 0; count <= SEAM_CHARACTERS - OVERLAP; count++) {
		*lead = leads_by(next, old, count) ? count : -count;
		if (*lead > 0 || leads_by(old, next, count))
			return true;
	}
	*lead = 0;
	return false;
}
