// SPDX-License-Identifier: GPL-2.0-or-later
/* Draws a chart of invented weather, or clouds, for tests and the demonstration. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/png_file.h"
#include "support/chart.h"

int main(int argc, char **argv)
{
	struct picture_notes notes = { .description = "invented weather" };
	struct picture *picture;
	size_t width, height;
	struct error err;
	int result;

	if (argc != 6) {
		fputs("usage: draw_chart chart|clouds WIDTH HEIGHT SEED OUT.png\n", stderr);
		return 2;
	}
	width = strtoul(argv[2], NULL, 10);
	height = strtoul(argv[3], NULL, 10);
	picture = (strcmp(argv[1], "clouds") ? chart_draw : clouds_draw)(
		width, height, strtoul(argv[4], NULL, 10));
	result = picture_save(picture, &notes, argv[5], &err);
	if (result)
		fprintf(stderr, "draw_chart: %s\n", err.text);
	free(picture);
	return result ? 1 : 0;
}
