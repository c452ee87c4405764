// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * audio_patch A_SENDS A_HEARS B_SENDS B_HEARS
 *
 * Two simplex radios between four FIFOs of raw 16-bit audio at 48 kHz, in real
 * time. A station hears nothing while it sends, and need write nothing otherwise.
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
	size_t filled; /* bytes */
	bool started;
	bool steady; /* it writes silence too, so a pause means only that it is late */
	bool keyed;
};

static int open_fifo(const char *path)
{
	int fd = open(path, O_RDWR | O_NONBLOCK);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static bool fill_block(struct radio *radio)
{
	static const int16_t silence[BLOCK];
	ssize_t size;

	if (!radio->filled)
		memset(radio->block, 0, sizeof(radio->block));
	size = read(radio->sends, (char *)radio->block + radio->filled,
		    sizeof(silence) - radio->filled);
	if (size > 0)
		radio->filled += size;
	if (radio->steady && radio->filled < sizeof(silence))
		return false;

	radio->keyed = memcmp(radio->block, silence, sizeof(silence)) != 0;
	if (!radio->started && size > 0) {
		radio->started = true;
		radio->steady = !radio->keyed;
	}
	radio->filled = 0;
	return size > 0;
}

/*
 * False if the station is late in mid-transmission: its listener then waits, and
 * hears no hole. Silence that has piled up is skipped, so that it adds no delay.
 */
static bool take_block(struct radio *radio)
{
	while (fill_block(radio))
		if (radio->keyed)
			return true;
	return !radio->keyed;
}

static void give_block(const struct radio *to, const struct radio *from, struct rng *rng)
{
	int16_t block[BLOCK];

	for (size_t i = 0; i < BLOCK; i++)
		block[i] = (int16_t)((to->keyed || !from->keyed ? 0 : from->block[i] / 2) +
				     rng_uniform(rng, -HISS, HISS));

	/* A station that is not reading misses it. */
	if (write(to->hears, block, sizeof(block)) < 0)
		return;
}

int main(int argc, char **argv)
{
	struct radio radios[2] = { 0 };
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

		for (int i = 0; i < 2; i++)
			if (take_block(&radios[i]) || radios[!i].keyed)
				give_block(&radios[!i], &radios[i], &rng);
	}
}
