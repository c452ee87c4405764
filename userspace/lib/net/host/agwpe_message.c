// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <time.h>

#include "base/util.h"
#include "core/link/wire.h"
#include "net/host/agwpe.h"

#define MONITOR_HEADING_SIZE 192

struct agwpe_header agwpe_header(char kind, const struct callsign *from, const struct callsign *to)
{
	struct agwpe_header header = { .kind = kind };

	append(header.from, sizeof(header.from), "%s", callsign_format(from).text);
	append(header.to, sizeof(header.to), "%s", callsign_format(to).text);
	return header;
}

void agwpe_put(struct buffer *out, struct agwpe_header header, const void *data, size_t size)
{
	header.size = fxb_le32((uint32_t)size);
	buffer_add(out, &header, sizeof(header));
	buffer_add(out, data, size);
}

/* Clients parse this, down to the spaces. */
static void describe(char *text, size_t size, const struct frame *frame)
{
	const struct route *route = &frame->route;
	time_t now = time(NULL);
	struct tm local;

	append(text, size, " 1:Fm %s To %s", callsign_format(&route->source).text,
	       callsign_format(&route->destination).text);
	for (size_t i = 0; i < route->via_count; i++)
		append(text, size, "%s%s%s", i ? "," : " Via ",
		       callsign_format(&route->via[i]).text, i + 1 == route->repeated ? "*" : "");

	append(text, size, " <%s", frame_type_name(frame->type));
	if (frame->type == FRAME_I)
		append(text, size, " S%u", frame->ns);
	if (frame->type == FRAME_I || frame_is_supervisory(frame))
		append(text, size, " R%u", frame->nr);
	if (frame_has_pid(frame))
		append(text, size, " pid=%02X Len=%zu", frame->pid, frame->info_size);

	localtime_r(&now, &local);
	append(text, size, " %c=%d >[%02d:%02d:%02d]\r", frame->role == FRAME_RESPONSE ? 'F' : 'P',
	       frame->poll, local.tm_hour, local.tm_min, local.tm_sec);
}

static char monitor_kind(const struct frame *frame)
{
	if (frame->type == FRAME_UI)
		return 'U';
	return frame->type == FRAME_I ? 'I' : 'S';
}

void agwpe_put_monitor(struct buffer *out, const struct frame *frame, bool own)
{
	struct agwpe_header header = agwpe_header(own ? 'T' : monitor_kind(frame),
						  &frame->route.source, &frame->route.destination);
	char text[MONITOR_HEADING_SIZE + FXB_MAX_FRAME + sizeof("\r")] = "", *end;

	describe(text, MONITOR_HEADING_SIZE, frame);
	end = text + strlen(text);
	if (frame_has_pid(frame))
		end = stpcpy(mempcpy(end, frame->info, frame->info_size), "\r");

	header.pid = frame->pid;
	agwpe_put(out, header, text, end + 1 - text);
}
