// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/figure.h"

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *open_figures(void)
{
	const char *path = getenv("FXB_FIGURES");
	FILE *file = fopen(path && *path ? path : "/dev/null", "a");

	if (!file)
		err(1, "cannot open $FXB_FIGURES");
	return file;
}

double figure(double value, const char *name_format, ...)
{
	FILE *file = open_figures();
	va_list arguments;

	va_start(arguments, name_format);
	vfprintf(file, name_format, arguments);
	va_end(arguments);
	fprintf(file, " = %.6g\n", value);
	fclose(file);
	return value;
}

void figures_skipped(const char *group, const char *reason)
{
	FILE *file = open_figures();

	printf("%s skipped: %s\n", group, reason);
	fprintf(file, "%s skipped: %s\n", group, reason);
	fclose(file);
}
