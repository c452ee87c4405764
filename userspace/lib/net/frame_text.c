// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/frame_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"

#define ESCAPE_LENGTH (sizeof("<0x00>") - 1)
#define ADDRESS_TEXT_SIZE (CALLSIGN_LETTERS * ESCAPE_LENGTH + sizeof("-15*"))
#define CONTROL_TEXT_SIZE 64

static bool is_escape(const uint8_t *text, size_t size)
{
	return size >= ESCAPE_LENGTH && !memcmp(text, "<0x", 3) && isxdigit(text[3]) &&
	       isxdigit(text[4]) && text[5] == '>';
}

static char *put_byte(char *out, uint8_t byte, bool escape)
{
	if (escape || byte < ' ' || byte > '~')
		return out + sprintf(out, "<0x%02x>", byte);
	*out++ = (char)byte;
	*out = '\0';
	return out;
}

static void put_payload(char *out, const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		out = put_byte(out, data[i], is_escape(data + i, size - i));
}

/* From the bytes, so that an invalid address is still shown as it was sent. */
static char *put_address(char *out, const uint8_t *data, size_t index, bool star)
{
	const uint8_t *wire = data + index * CALLSIGN_WIRE_SIZE;
	size_t length = CALLSIGN_LETTERS;
	struct callsign call;

	while (length && (wire[length - 1] >> 1 == ' ' || !(wire[length - 1] >> 1)))
		length--;
	for (size_t i = 0; i < length; i++)
		out = put_byte(out, wire[i] >> 1, strchr("<>,:*", wire[i] >> 1));

	callsign_unpack(&call, wire);
	if (call.ssid)
		out += sprintf(out, "-%u", call.ssid);
	return stpcpy(out, star ? "*" : "");
}

static char *put_control(char *out, const struct frame *frame)
{
	static const char *const roles[] = { " cmd", " res", "" };
	char text[CONTROL_TEXT_SIZE] = "";

	if (frame->type == FRAME_UI && frame->pid == PID_TEXT)
		return out;

	append(text, sizeof(text), "%s%s", frame_type_name(frame->type), roles[frame->role]);
	if (!strcmp(frame_type_name(frame->type), "U"))
		append(text, sizeof(text), ", control=0x%02x", frame_control(frame));
	if (frame->type == FRAME_I)
		append(text, sizeof(text), ", n(s)=%u", frame->ns);
	if (frame->type == FRAME_I || frame_is_supervisory(frame))
		append(text, sizeof(text), ", n(r)=%u", frame->nr);
	append(text, sizeof(text), ", %c=%d", frame->role == FRAME_RESPONSE ? 'f' : 'p',
	       frame->poll);
	if (frame_has_pid(frame))
		append(text, sizeof(text), ", pid=0x%02x", frame->pid);
	return out + sprintf(out, "(%s)", text);
}

char *frame_to_text(char line[FRAME_TEXT_SIZE], const uint8_t *data, size_t size)
{
	struct frame frame;
	char *out;

	size = MIN(size, FXB_MAX_FRAME);
	if (frame_unpack(&frame, data, size) == FRAME_FOREIGN) {
		put_payload(stpcpy(line, "?>?:"), data, size);
		return line;
	}

	out = put_address(line, data, 1, false);
	out = put_address(stpcpy(out, ">"), data, 0, false);
	for (size_t i = 0; i < frame.route.via_count; i++)
		out = put_address(stpcpy(out, ","), data, 2 + i, i + 1 == frame.route.repeated);
	out = put_control(stpcpy(out, ":"), &frame);
	put_payload(out, frame.info, frame.info_size);
	return line;
}

static int parse_route(struct route *route, const char *text, size_t length, struct error *err)
{
	char *copy = strndup(text, length), *path;
	int status;

	if (!copy)
		return fail_memory(err);
	path = strchr(copy, '>');
	*path++ = '\0';
	status = callsign_parse(&route->source, text_trim(copy), err);
	if (!status)
		status = route_parse_path(route, path, err);
	free(copy);
	return status;
}

int frame_from_text(uint8_t data[FXB_MAX_FRAME], const char *line, struct error *err)
{
	const char *colon = strchr(line, ':'), *end = line + strlen(line);
	struct frame frame = { .type = FRAME_UI, .pid = PID_TEXT };
	size_t header, size;

	if (!colon || !memchr(line, '>', colon - line))
		return fail(err, "not a frame: write it like N0CALL>CQ,WIDE1-1:text");
	if (parse_route(&frame.route, line, colon - line, err))
		return -1;

	header = frame_pack(&frame, data);
	size = header;
	for (const char *at = colon + 1; at < end; size++) {
		if (size == FXB_MAX_FRAME)
			return fail(err,
				    "the payload is too long: this frame holds at most %zu bytes",
				    FXB_MAX_FRAME - header);
		if (is_escape((const uint8_t *)at, end - at)) {
			data[size] = (uint8_t)strtoul(at + 1, NULL, 16);
			at += ESCAPE_LENGTH;
		} else {
			data[size] = (uint8_t)*at++;
		}
	}
	return (int)size;
}

static void put_json_address(FILE *out, const char *before, const uint8_t *data, size_t index,
			     bool star)
{
	char text[ADDRESS_TEXT_SIZE];

	fputs(before, out);
	json_put_string(out, text, put_address(text, data, index, star) - text);
}

static void put_json_fields(FILE *out, const struct frame *frame, const uint8_t *data)
{
	static const char *const roles[] = { "command", "response", "unmarked" };

	put_json_address(out, "\"source\":", data, 1, false);
	put_json_address(out, ",\"destination\":", data, 0, false);
	fputs(",\"path\":[", out);
	for (size_t i = 0; i < frame->route.via_count; i++)
		put_json_address(out, i ? "," : "", data, 2 + i, i + 1 == frame->route.repeated);
	fprintf(out, "],\"type\":\"%s\",\"role\":\"%s\",\"poll\":%s,", frame_type_name(frame->type),
		roles[frame->role], frame->poll ? "true" : "false");
	if (frame->type == FRAME_I)
		fprintf(out, "\"ns\":%u,", frame->ns);
	if (frame->type == FRAME_I || frame_is_supervisory(frame))
		fprintf(out, "\"nr\":%u,", frame->nr);
	if (frame_has_pid(frame))
		fprintf(out, "\"pid\":%u,", frame->pid);
	fputs("\"payload\":", out);
	json_put_string(out, frame->info, frame->info_size);
	fputc(',', out);
}

void frame_put_json(FILE *out, const uint8_t *data, size_t size)
{
	char line[FRAME_TEXT_SIZE];
	struct frame frame;

	if (frame_unpack(&frame, data, size) != FRAME_FOREIGN)
		put_json_fields(out, &frame, data);

	frame_to_text(line, data, size);
	fputs("\"text\":", out);
	json_put_string(out, line, strlen(line));
	fputs(",\"hex\":\"", out);
	for (size_t i = 0; i < size; i++)
		fprintf(out, "%02x", data[i]);
	fputc('"', out);
}
