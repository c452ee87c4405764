// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes a band of tests/support/scene.h as a file, and prints what is in it. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/scene.h"

int main(int argc, char **argv)
{
	struct scene *scene;

	if (argc != 6)
		errx(2, "usage: make_scene KIND SEED SNR_DB SECONDS OUT.wav");
	scene = scene_make(argv[1], strtoull(argv[2], NULL, 10), strtod(argv[3], NULL),
			   strtod(argv[4], NULL));
	mix_save(&scene->mix, argv[5]);
	for (size_t i = 0; i < scene->count; i++) {
		char *words = emission_describe(&scene->signals[i]);

		printf("# %s; %.1f dB from %.1f s\n", words, scene->snr_db[i], scene->start_s[i]);
		if (scene->signals[i].text)
			puts(scene->signals[i].text);
		free(words);
	}
	scene_free(scene);
	return 0;
}
