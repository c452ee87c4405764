// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: core_frames MODE-NUMBER <SAMPLES
 * The host's build of the card's receiver, with nothing ahead of it. Prints each
 * frame's level, twist, offset and bytes, for comparison with the firmware's.
 */
#include <stdio.h>
#include <stdlib.h>

#include "core/card/card.h"

static void print_frame(void *context, const struct fxb_frame *frame)
{
	fprintf(context, "%d %d %d ", frame->level, frame->twist, frame->offset);
	for (size_t i = 0; i < frame->size; i++)
		fprintf(context, "%02x", frame->data[i]);
	fputc('\n', context);
}

int main(int argc, char **argv)
{
	static struct fxb_receiver receiver;
	struct fxb_modem_config modem;
	struct fxb_config config;
	int16_t block[FXB_BLOCK];

	if (argc != 2)
		return 2;
	fxb_config_init(&config);
	config.value[FXB_SET_MODE] = atoi(argv[1]);
	modem = fxb_config_modem(&config);
	fxb_receiver_init(&receiver, &modem, print_frame, stdout);

	while (fread(block, sizeof(block), 1, stdin))
		fxb_receiver_run(&receiver, block, FXB_BLOCK);
	return 0;
}
