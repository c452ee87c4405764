// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/place.h"

#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"
#include "card/peer.h"
#include "card/server.h"

#define DOOR 0 /* the seats follow */

const char *place_channel_name(enum audio_channel channel)
{
	return channel == AUDIO_CHANNEL_LEFT  ? "left" :
	       channel == AUDIO_CHANNEL_RIGHT ? "right" :
						"both";
}

static int use_name(const struct place *place, enum audio_channel channel, int number, bool own)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	const struct sockaddr *address = (const struct sockaddr *)&name;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	socklen_t size;

	append(name.sun_path + 1, sizeof(name.sun_path) - 1, "faxboard-card/%d/%s/%s", number,
	       place_channel_name(channel), place->device.text);
	size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + strlen(name.sun_path + 1));
	if (fd >= 0 &&
	    (own ? bind(fd, address, size) || listen(fd, SOMAXCONN) : connect(fd, address, size))) {
		close(fd);
		return -1;
	}
	return fd;
}

int place_call(const struct place *place, enum audio_channel channel)
{
	return use_name(place, channel, DOOR, false);
}

int place_take_door(const struct place *place)
{
	return use_name(place, place->channel, DOOR, true);
}

int place_take_seat(const struct place *place)
{
	int fd = -1;

	for (int seat = 1; fd < 0 && seat <= SERVER_MAX_CLIENTS; seat++)
		fd = use_name(place, place->channel, seat, true);
	return fd;
}

bool place_is_taken(const struct place *place, enum audio_channel channel)
{
	int fd = place_call(place, channel);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

static bool has_listener(const struct place *place, enum audio_channel channel)
{
	bool found = false;

	for (int seat = 1; !found && seat <= SERVER_MAX_CLIENTS; seat++) {
		int fd = use_name(place, channel, seat, false);

		if (fd < 0)
			continue;
		found = peer_may_serve(fd, place->radio_group) && !peer_is_stopped(fd);
		close(fd);
	}
	return found;
}

bool place_has_heir(const struct place *place)
{
	for (enum audio_channel side = AUDIO_CHANNEL_AUTO; side <= AUDIO_CHANNEL_RIGHT; side++)
		if (has_listener(place, side) &&
		    (side == place->channel || !place_is_taken(place, side)))
			return true;
	return false;
}
