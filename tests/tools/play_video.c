// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * play_video PORT <BYTES
 *
 * For guests: stands in for the analogue side of a 1988 FaxBoard, by writing a
 * satellite's pixels at their true rate to an I/O port that holds what it is given.
 */
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "modes/fax/format.h"

#define PIXEL_HZ (SATELLITE_WIDTH * SATELLITE_LPM / 60)
#define NS_A_SECOND 1000000000LL

int main(int argc, char **argv)
{
	int ports = open("/dev/port", O_WRONLY), pixel;
	struct timespec start;

	if (argc != 2 || ports < 0 ||
	    sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 })) {
		fputs("usage, as root in a guest: play_video PORT <BYTES\n", stderr);
		return 2;
	}
	clock_gettime(CLOCK_MONOTONIC, &start);
	for (long long i = 0; (pixel = getchar()) != EOF; i++) {
		long long ns = start.tv_nsec + i * NS_A_SECOND / PIXEL_HZ;
		struct timespec due = { start.tv_sec + ns / NS_A_SECOND, ns % NS_A_SECOND };
		unsigned char byte = pixel;

		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
		if (pwrite(ports, &byte, 1, strtol(argv[1], NULL, 0)) != 1) {
			perror("play_video");
			return 1;
		}
	}
	return 0;
}
