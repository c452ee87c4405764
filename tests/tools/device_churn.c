// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * device_churn files|cards SEED
 *
 * For the soak: opens, uses and closes /dev/faxboardN, or short-lived virtual
 * cards, at random. Errors are expected. When stopped it prints how many opens worked.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "program/stop.h"
#include "support/virtual_card.h"

#define DEVICES 4
#define MAX_STEPS 12
#define MAX_PAUSE_MS 40

static void act_as_user(int fd, unsigned int *seed)
{
	switch (rand_r(seed) % 6) {
	case 0:
		put_mask(fd, FXB_CMD_SUBSCRIBE, (uint32_t)rand_r(seed));
		break;
	case 1:
		put_mask(fd, FXB_CMD_QUERY, (uint32_t)rand_r(seed));
		break;
	case 2:
		put_frame(fd, (uint32_t)rand_r(seed), rand_r(seed) % 100);
		break;
	case 3:
		put_audio(fd, FXB_CMD_TX_AUDIO, (uint32_t)rand_r(seed));
		break;
	case 4:
		put_bare(fd, FXB_CMD_ABORT);
		break;
	default:
		ioctl(fd, FIONREAD, &(int){ 0 });
	}
}

static void act_as_card(int fd, unsigned int *seed)
{
	struct fxb_identity identity = virtual_identity();
	union fxb_message msg;

	random_message(&msg, 0, seed);
	if (rand_r(seed) % 4 && fxb_length(&msg.header) <= sizeof(msg))
		put(fd, &msg);
	else
		put(fd, &identity);
}

static bool use_once(bool as_card, unsigned int *seed)
{
	union fxb_message msg;
	char path[32] = "/dev/faxboard-virtual";
	int fd;

	if (!as_card)
		snprintf(path, sizeof(path), "/dev/faxboard%d", rand_r(seed) % DEVICES);
	fd = open(path, O_RDWR | O_NONBLOCK);
	if (fd < 0)
		return false;

	for (int steps = rand_r(seed) % MAX_STEPS; steps > 0; steps--) {
		(as_card ? act_as_card : act_as_user)(fd, seed);
		poll(&(struct pollfd){ fd, POLLIN }, 1, rand_r(seed) % MAX_PAUSE_MS);
		if (read(fd, &msg, sizeof(msg)) > 0 && msg.header.type == FXB_CMD_TX_FRAME)
			put_done(fd, fxb_le32(msg.tx_frame.id));
	}
	close(fd);
	return true;
}

int main(int argc, char **argv)
{
	unsigned int seed, opens = 0;

	if (argc != 3) {
		fputs("Usage: device_churn files|cards SEED\n", stderr);
		return 2;
	}

	seed = (unsigned int)strtoul(argv[2], NULL, 10);
	stop_catch_signals();
	while (!stop_requested()) {
		opens += use_once(strcmp(argv[1], "cards") == 0, &seed);
		poll(NULL, 0,
		     rand_r(&seed) % MAX_PAUSE_MS); /* the module can go only between opens */
	}
	printf("%u\n", opens);
	return 0;
}
