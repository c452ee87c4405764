// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/heard_list.h"

#include <string.h>

#include "base/util.h"
#include "core/link/wire.h"

static struct heard_station *move_to_top(struct heard_list *list, const struct callsign *call,
					 time_t now)
{
	struct heard_station station = { .call = *call };
	unsigned int at = 0;

	while (at < list->count && !callsign_equal(&list->stations[at].call, call))
		at++;
	if (at < list->count)
		station = list->stations[at];
	else if (list->count < HEARD_LIST_SIZE)
		list->count++;

	station.time = now;
	station.frames++;
	memmove(list->stations + 1, list->stations, MIN(at, list->count - 1) * sizeof(station));
	list->stations[0] = station;
	return list->stations;
}

static float from_tenths(__le16 value)
{
	return (int16_t)fxb_le16(value) / 10.0f;
}

void heard_list_add(struct heard_list *list, const struct route *route,
		    const struct fxb_rx_frame *report, time_t now)
{
	struct heard_station *station = move_to_top(list, &route->source, now);

	if (route->repeated)
		station = move_to_top(list, &route->via[route->repeated - 1], now);
	station->direct = true;
	station->level_db = from_tenths(report->level);
	station->twist_db = from_tenths(report->twist);
}
