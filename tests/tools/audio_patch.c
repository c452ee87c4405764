// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * audio_patch A_SENDS A_HEARS B_SENDS B_HEARS
 *
 * Two simplex radios between four FIFOs of raw 16-bit audio at 48 kHz, in real
 * time. A station may write only while it sends, and hears nothing meanwhile.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "dsp/noise.h"

#define BLOCK 480 /* samples */
#define BLOCK_NS 10000000
#define NS_PER_S 1000000000
#define HISS 30 /* peak */

struct radio {
	int sends;
	int hears;
	int16_t block[BLOCK];
	bool keyed;
};

static int open_fifo(const char *path)
{
	int fd = open(path, O_RDWR | O_NONBLOCK);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

/* Silence that has piled up is skipped, so that it adds no delay. */
static void take_block(struct radio *radio)
{
	static const int16_t silence[BLOCK];
	ssize_t size;

	do {
		memset(radio->block, 0, sizeof(radio->block));
		size = read(radio->sends, radio->block, sizeof(radio->block));
		radio->keyed = memcmp(radio->block, silence, sizeof(silence)) != 0;
	} while (size > 0 && !radio->keyed);
}

static void give_block(const struct radio *to, const struct radio *from, struct rng *rng)
{
	int16_t block[BLOCK];

	for (size_t i = 0; i < BLOCK; i++)
		block[i] = (int16_t)((to->keyed ? 0 : from->block[i] / 2) +
				     rng_uniform(rng, -HISS, HISS));

	/* A station that is not reading misses it. */
	if (write(to->hears, block, sizeof(block)) < 0)
		return;
}

int main(int argc, char **argv)
{
	struct radio radios[2];
	struct rng rng = { 1 };
	struct timespec due;

	if (argc != 5)
		errx(2, "usage: audio_patch A_SENDS A_HEARS B_SENDS B_HEARS");
	for (int i = 0; i < 2; i++) {
		radios[i].sends = open_fifo(argv[1 + 2 * i]);
		radios[i].hears = open_fifo(argv[2 + 2 * i]);
	}

	for (clock_gettime(CLOCK_MONOTONIC, &due);; due.tv_nsec += BLOCK_NS) {
		due.tv_sec += due.tv_nsec / NS_PER_S;
		due.tv_nsec %= NS_PER_S;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);

		take_block(&radios[0]);
		take_block(&radios[1]);
		give_block(&radios[0], &radios[1], &rng);
		give_block(&radios[1], &radios[0], &rng);
	}
}
