// SPDX-License-Identifier: GPL-2.0-or-later
/* Any bytes as IQ, at many rates and offsets: the audio is finite, and no longer than the input. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/files.h"
#include "io/input.h"

#define AUDIO_HZ 12000
#define LOWEST_HZ 24000 /* with these two a run takes milliseconds */
#define MAX_SIZE 512
#define SLACK 8 /* samples */

struct choices {
	uint16_t rate;
	int8_t offset;
	uint8_t format, demod, width, reach, for_card;
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_all(struct audio_input *input)
{
	double due = audio_input_seconds(input) * AUDIO_HZ;
	float samples[1024];
	struct error err;
	ssize_t count;

	while ((count = audio_input_read(input, samples, 1024, &err)) > 0) {
		for (ssize_t i = 0; i < count; i++)
			if (!isfinite(samples[i]))
				abort();
		due -= (double)count;
	}
	if (audio_input_seconds(input) > 0 && due < -SLACK)
		abort();
	audio_input_advise(input);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const unsigned int widths[] = { 0, 12500, 40000 };
	struct audio_source source = { .iq = true };
	struct audio_input *input;
	struct choices choices;
	struct error err;
	char path[32];
	int fd;

	if (size < sizeof(choices) || size > MAX_SIZE)
		return 0;
	memcpy(&choices, data, sizeof(choices));
	fd = memfd_create("iq", 0);
	if (fd < 0 || write_all(fd, data + sizeof(choices), size - sizeof(choices)))
		abort();
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);

	source.path = path;
	source.raw_hz = (unsigned int)(LOWEST_HZ *
				       pow((double)IQ_MAX_HZ / LOWEST_HZ, choices.rate / 65535.0));
	source.offset_hz = choices.offset / 250.0 * source.raw_hz;
	source.offset_given = choices.offset;
	source.format = IQ_CU8 + choices.format % 3;
	source.demod = choices.demod % 4;
	source.fm_width_hz = widths[choices.width % 3];
	source.reach_hz = 10 * choices.reach;
	source.for_card = choices.for_card % 2;

	input = audio_input_open(&source, AUDIO_HZ, &err);
	if (input)
		read_all(input);
	audio_input_close(input);
	close(fd);
	return 0;
}
