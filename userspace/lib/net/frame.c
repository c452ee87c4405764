// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/frame.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/util.h"

/* In the last byte of an address. */
#define ADDRESS_LAST 0x01
#define ADDRESS_MARK 0x80 /* command/response, or has-been-repeated */

#define CONTROL_POLL 0x10
#define CONTROL_NS_SHIFT 1
#define CONTROL_NR_SHIFT 5

#define PATH_SEPARATORS ", \t"

static size_t flags_offset(size_t address)
{
	return address * CALLSIGN_WIRE_SIZE + CALLSIGN_LETTERS;
}

static bool is_marked(const uint8_t *data, size_t address)
{
	return data[flags_offset(address)] & ADDRESS_MARK;
}

/* Some senders never set the extension bit. An address has no odd letter, and no "x". */
static bool ends_unmarked(const uint8_t *data, size_t size, size_t addresses)
{
	size_t at = addresses * CALLSIGN_WIRE_SIZE;
	struct callsign call;

	if (!(data[at] & 1) && at + 1 < size && data[at + 1] != PID_TEXT)
		return false;
	for (size_t i = 0; i < addresses; i++)
		if (!callsign_unpack(&call, data + i * CALLSIGN_WIRE_SIZE))
			return false;
	return true;
}

/* 0 unless two to ten addresses are followed by a control byte. */
static size_t count_addresses(const uint8_t *data, size_t size)
{
	/* Some satellites set the extension bit of the destination too. */
	for (size_t i = 1; i < 2 + FRAME_MAX_VIA && flags_offset(i) + 1 < size; i++)
		if (data[flags_offset(i)] & ADDRESS_LAST || ends_unmarked(data, size, i + 1))
			return i + 1;
	return 0;
}

static bool unpack_route(struct route *route, const uint8_t *data, size_t addresses)
{
	bool valid = callsign_unpack(&route->destination, data);

	valid &= !(data[flags_offset(0)] & ADDRESS_LAST);
	valid &= data[flags_offset(addresses - 1)] & ADDRESS_LAST;
	valid &= callsign_unpack(&route->source, data + CALLSIGN_WIRE_SIZE);
	route->via_count = (uint8_t)(addresses - 2);
	for (size_t i = 0; i < route->via_count; i++) {
		valid &= callsign_unpack(&route->via[i], data + (2 + i) * CALLSIGN_WIRE_SIZE);
		if (is_marked(data, 2 + i))
			route->repeated = (uint8_t)(i + 1);
	}
	return valid;
}

static void unpack_control(struct frame *frame, uint8_t control)
{
	frame->poll = control & CONTROL_POLL;
	if (!(control & 1)) {
		frame->type = FRAME_I;
		frame->ns = (control >> CONTROL_NS_SHIFT) % FRAME_MODULUS;
		frame->nr = control >> CONTROL_NR_SHIFT;
	} else if (!(control & 2)) {
		frame->type = control % CONTROL_POLL;
		frame->nr = control >> CONTROL_NR_SHIFT;
	} else {
		frame->type = control & ~CONTROL_POLL;
	}
}

enum frame_form frame_unpack(struct frame *frame, const uint8_t *data, size_t size)
{
	size_t addresses = count_addresses(data, size);
	size_t at = addresses * CALLSIGN_WIRE_SIZE;
	bool valid;

	*frame = (struct frame){ 0 };
	if (!addresses)
		return FRAME_FOREIGN;

	valid = unpack_route(&frame->route, data, addresses);
	if (is_marked(data, 0) == is_marked(data, 1))
		frame->role = FRAME_UNMARKED;
	else
		frame->role = is_marked(data, 0) ? FRAME_COMMAND : FRAME_RESPONSE;

	unpack_control(frame, data[at++]);
	if (frame_has_pid(frame)) {
		valid &= at < size;
		frame->pid = at < size ? data[at++] : 0;
	}
	frame->info = data + at;
	frame->info_size = size - at;
	return valid ? FRAME_VALID : FRAME_ODD;
}

uint8_t frame_control(const struct frame *frame)
{
	return (uint8_t)(frame->type | (frame->poll ? CONTROL_POLL : 0) |
			 frame->ns << CONTROL_NS_SHIFT | frame->nr << CONTROL_NR_SHIFT);
}

void frame_mark_repeated(uint8_t *data, unsigned int index)
{
	data[flags_offset(2 + index)] |= ADDRESS_MARK;
}

size_t frame_pack(const struct frame *frame, uint8_t data[FXB_MAX_FRAME])
{
	const struct route *route = &frame->route;
	size_t at = (2 + route->via_count) * CALLSIGN_WIRE_SIZE;

	callsign_pack(&route->destination, data);
	callsign_pack(&route->source, data + CALLSIGN_WIRE_SIZE);
	for (unsigned int i = 0; i < route->via_count; i++) {
		callsign_pack(&route->via[i], data + (2 + i) * CALLSIGN_WIRE_SIZE);
		if (i < route->repeated)
			frame_mark_repeated(data, i);
	}
	if (frame->role != FRAME_UNMARKED)
		data[flags_offset(frame->role == FRAME_RESPONSE)] |= ADDRESS_MARK;
	data[at - 1] |= ADDRESS_LAST;

	data[at++] = frame_control(frame);
	if (frame_has_pid(frame))
		data[at++] = frame->pid;
	if (frame->info_size > FXB_MAX_FRAME - at)
		return 0;
	if (frame->info_size)
		memcpy(data + at, frame->info, frame->info_size);
	return at + frame->info_size;
}

struct frame frame_ui(const struct route *route, uint8_t pid, const void *info, size_t size)
{
	return (struct frame){
		.route = *route, .type = FRAME_UI, .pid = pid, .info = info, .info_size = size
	};
}

const char *frame_type_name(enum frame_type type)
{
	static const char *const names[] = {
		[FRAME_I] = "I",     [FRAME_RR] = "RR",	      [FRAME_RNR] = "RNR",
		[FRAME_REJ] = "REJ", [FRAME_SREJ] = "SREJ",   [FRAME_UI] = "UI",
		[FRAME_DM] = "DM",   [FRAME_SABM] = "SABM",   [FRAME_DISC] = "DISC",
		[FRAME_UA] = "UA",   [FRAME_SABME] = "SABME", [FRAME_FRMR] = "FRMR",
		[FRAME_XID] = "XID", [FRAME_TEST] = "TEST",
	};

	return type < ARRAY_SIZE(names) && names[type] ? names[type] : "U";
}

struct path_text route_format_path(const struct route *route)
{
	struct path_text out = { "" };

	append(out.text, sizeof(out.text), "%s", callsign_format(&route->destination).text);
	for (size_t i = 0; i < route->via_count; i++)
		append(out.text, sizeof(out.text), "%s%s", i ? "," : " via ",
		       callsign_format(&route->via[i]).text);
	return out;
}

struct route route_reverse(const struct route *route)
{
	struct route back = {
		.source = route->destination,
		.destination = route->source,
		.via_count = route->via_count,
	};

	for (size_t i = 0; i < route->via_count; i++)
		back.via[i] = route->via[route->via_count - 1 - i];
	return back;
}

static int add_digipeater(struct route *route, char *word, struct error *err)
{
	char *last = word + strlen(word) - 1;

	if (route->via_count == FRAME_MAX_VIA)
		return fail(err, "a path has at most %d digipeaters", FRAME_MAX_VIA);
	if (*last == '*') {
		*last = '\0';
		route->repeated = route->via_count + 1;
	}
	return callsign_parse(&route->via[route->via_count++], word, err);
}

int route_parse_path(struct route *route, const char *text, struct error *err)
{
	char copy[256], *rest, *word;

	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return fail(err, "the path is too long: write it like N0CALL,DIGI1,DIGI2");

	word = strtok_r(copy, PATH_SEPARATORS, &rest);
	if (callsign_parse(&route->destination, word ? word : "", err))
		return -1;

	route->via_count = 0;
	route->repeated = 0;
	/* After a comma, VIA and V are callsigns like any other. */
	word = strtok_r(NULL, PATH_SEPARATORS, &rest);
	if (word && !memchr(text, ',', word - copy) &&
	    (!strcasecmp(word, "via") || !strcasecmp(word, "v")))
		word = strtok_r(NULL, PATH_SEPARATORS, &rest);

	for (; word; word = strtok_r(NULL, PATH_SEPARATORS, &rest))
		if (add_digipeater(route, word, err))
			return -1;
	return 0;
}
