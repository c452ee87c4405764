// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/desk_tnc.h"

#include <stdlib.h>
#include <string.h>

#include "program/alloc.h"

static bool take(void *context, const uint8_t *bytes, size_t size)
{
	struct desk_tnc *desk = context;

	if (desk->client_full || size > sizeof(desk->heard) - desk->heard_size)
		return false;
	memcpy(desk->heard + desk->heard_size, bytes, size);
	desk->heard_size += size;
	return true;
}

struct desk_tnc *desk_tnc_create(void)
{
	struct desk_tnc *desk = xcalloc(1, sizeof(*desk));
	struct desk_card *plain = desk_card_create("tnc");

	desk->host.board = plain->board;
	desk->host.board.context = desk;
	free(plain);
	fxb_tnc_init(&desk->tnc, &desk->host.core, &desk->host.board, take);
	desk_set(&desk->host, FXB_SET_PERSIST, UINT8_MAX);
	return desk;
}

void desk_tnc_command(struct desk_tnc *desk, const struct fxb_header *msg)
{
	union fxb_message copy;

	memcpy(&copy, msg, fxb_length(msg));
	fxb_tnc_host_command(&desk->tnc, &copy);
}

void desk_tnc_write(struct desk_tnc *desk, const void *bytes, size_t size)
{
	desk->unsent = bytes;
	for (desk->unsent_size = size; desk->unsent_size && fxb_tnc_has_room(&desk->tnc);
	     desk->unsent_size--)
		fxb_tnc_put(&desk->tnc, *desk->unsent++);
}

bool desk_tnc_step(struct desk_tnc *desk)
{
	desk_tnc_write(desk, desk->unsent, desk->unsent_size);
	fxb_tnc_tick(&desk->tnc);
	return desk_step(&desk->host, desk->host.out);
}
