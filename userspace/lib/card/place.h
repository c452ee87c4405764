/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Where the programs at a sound card find one another: abstract sockets that are named for the
 * capture device and the channel. Binding one is atomic, needs no folder that all users may write
 * to, and ends with its process. The owner has the door, and each program that listens a seat.
 */
#ifndef FXB_CARD_PLACE_H
#define FXB_CARD_PLACE_H

#include "io/device_id.h"
#include "io/source.h"

struct place {
	struct device_id device;
	enum audio_channel channel;
	gid_t radio_group;
};

const char *place_channel_name(enum audio_channel channel);

/* None of these waits. Each gives a descriptor, or -1. */
int place_call(const struct place *place, enum audio_channel channel);
int place_take_door(const struct place *place);
int place_take_seat(const struct place *place);

bool place_is_taken(const struct place *place, enum audio_channel channel);

/* Our door is vacant. Is a running program about to take the device back? */
bool place_has_heir(const struct place *place);

#endif
