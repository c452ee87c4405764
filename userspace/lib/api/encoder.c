// SPDX-License-Identifier: GPL-2.0-or-later
/* Each transmission has a port of its own, which lasts until its last sample is pulled. */
#include <stdlib.h>
#include <string.h>

#include "api/public.h"
#include "api/request.h"
#include "base/text.h"
#include "base/util.h"
#include "io/png_file.h"
#include "modes/text_spelling.h"
#include "net/frame_text.h"
#include "port/on_file.h"
#include "port/on_samples.h"

struct faxboard_encoder {
	struct request request;
	struct port *port;
	char *text; /* spelt for the mode */
	const char *next;
	char news[1024];
};

static const struct option_spec rate_options[] = {
	{ "rate", OPTION_INTEGER, "HZ", NULL, OUTPUT_MIN_HZ, AUDIO_MAX_HZ },
	{ 0 },
};

struct faxboard_encoder *faxboard_encoder_new(void)
{
	static const struct option_spec *const shared[] = { rate_options, NULL };
	struct faxboard_encoder *encoder = calloc(1, sizeof(*encoder));

	if (!encoder || request_init(&encoder->request, MODE_ENCODE, shared))
		return encoder;
	faxboard_encoder_free(encoder);
	return NULL;
}

static void end_transmission(struct faxboard_encoder *encoder)
{
	port_close(encoder->port);
	free(encoder->text);
	encoder->port = NULL;
	encoder->text = NULL;
	encoder->request.frozen = NULL;
}

void faxboard_encoder_free(struct faxboard_encoder *encoder)
{
	if (!encoder)
		return;
	end_transmission(encoder);
	request_release(&encoder->request);
	free(encoder);
}

const char *faxboard_encoder_error(const struct faxboard_encoder *encoder)
{
	return encoder->request.err.text;
}

const char *faxboard_encoder_news(const struct faxboard_encoder *encoder)
{
	return encoder->news;
}

int faxboard_encoder_set_mode(struct faxboard_encoder *encoder, const char *mode)
{
	return request_set_mode(&encoder->request, mode);
}

int faxboard_encoder_set_option(struct faxboard_encoder *encoder, const char *name,
				const char *value)
{
	return request_set_option(&encoder->request, name, value);
}

static void take_news(void *context, const struct event *event)
{
	struct faxboard_encoder *encoder = context;

	if (event->kind != EVENT_NEWS)
		return;
	append(encoder->news, sizeof(encoder->news), "%s%s", *encoder->news ? "; " : "",
	       event->words);
	text_make_safe(encoder->news);
}

static int next_char(void *context)
{
	struct faxboard_encoder *encoder = context;

	return encoder->text && *encoder->next ? *encoder->next++ : -1;
}

static int start_text(struct faxboard_encoder *encoder, const char *text, struct error *err)
{
	struct port *port = encoder->port;
	struct respelling changes = { 0 };
	size_t size = strlen(text);
	char *lines;

	if (!size)
		return fail(err, "there is no text to send");
	if (size > OUTPUT_MAX_TEXT)
		return fail(err, "the text is over the limit of %d bytes; send it in parts",
			    OUTPUT_MAX_TEXT);
	if (asprintf(&lines, "%s%s", text, text[size - 1] == '\n' ? "" : "\n") < 0)
		return fail_memory(err);
	encoder->next = encoder->text = text_spell(&port->setup, lines, &changes);
	free(lines);
	if (!encoder->text)
		return fail_memory(err);
	if (port_start(port, err))
		return -1;
	port_command(port, MODEM_FINISH);
	if (changes.count)
		append(encoder->news, sizeof(encoder->news), RESPELLING_NEWS,
		       encoder->request.mode->name, changes.count, changes.list);
	return 0;
}

static int start_frame(struct port *port, const uint8_t *data, size_t size, struct error *err)
{
	struct fxb_frame frame = { data, (uint16_t)MIN(size, UINT16_MAX) };

	return port_send(port, &(struct event){ EVENT_FRAME, .frame = &frame }, err);
}

static int start_line(struct port *port, const char *line, struct error *err)
{
	uint8_t data[FXB_MAX_FRAME];
	int size = frame_from_text(data, line, err);

	return size < 0 ? -1 : start_frame(port, data, (size_t)size, err);
}

static int start_picture(struct port *port, const uint8_t *pixels, size_t width, size_t height,
			 struct error *err)
{
	struct drawing drawing = { 0 };
	int result;

	if (!width || !height || MAX(width, height) > PICTURE_MAX_SIDE ||
	    width > PICTURE_MAX_PIXELS / height)
		return fail(err, "a picture has 1 to %d pixels a side, and at most %d million",
			    PICTURE_MAX_SIDE, PICTURE_MAX_PIXELS / 1000000);
	drawing.picture = picture_create(width, height);
	if (!drawing.picture)
		return fail_memory(err);
	memcpy(drawing.picture->pixels, pixels, width * height);
	result = port_send(port, &(struct event){ EVENT_PICTURE, .drawing = &drawing }, err);
	free(drawing.picture);
	return result;
}

/* @size is a picture's width. */
static int start(struct faxboard_encoder *encoder, enum mode_content content, const void *item,
		 size_t size, size_t height)
{
	static const char *const words[] = {
		[MODE_NOTHING] = "nothing",
		[MODE_TEXT] = "text",
		[MODE_FRAMES] = "frames",
		[MODE_PICTURES] = "pictures",
	};
	const struct mode *mode = encoder->request.mode;
	struct error *err = &encoder->request.err;

	if (!item)
		return fail(err, "there is nothing to send");
	if (content == MODE_TEXT && mode->content == MODE_FRAMES)
		return start_line(encoder->port, item, err);
	if (content != mode->content)
		return fail(err, "%s carries %s, not %s", mode->name, words[mode->content],
			    words[content]);
	if (content == MODE_TEXT)
		return start_text(encoder, item, err);
	if (content == MODE_FRAMES)
		return start_frame(encoder->port, item, size, err);
	return start_picture(encoder->port, item, size, height, err);
}

static int put(struct faxboard_encoder *encoder, enum mode_content content, const void *item,
	       size_t size, size_t height)
{
	struct request *request = &encoder->request;
	int rate_hz = args_integer(request->args, "rate", OUTPUT_DEFAULT_HZ);
	struct sink sink = { encoder, take_news, next_char };
	struct setup setup;

	request_enter(request);
	if (request_setup(request, &setup))
		return request_leave(request, -1);
	*encoder->news = '\0';
	encoder->port = port_to_samples((unsigned int)rate_hz, &setup, &sink, &request->err);
	if (!encoder->port || start(encoder, content, item, size, height)) {
		end_transmission(encoder);
		return request_leave(request, -1);
	}
	request->frozen = "a transmission is under way: pull it to its end first";
	return request_leave(request, 0);
}

int faxboard_encoder_put_text(struct faxboard_encoder *encoder, const char *text)
{
	return put(encoder, MODE_TEXT, text, 0, 0);
}

int faxboard_encoder_put_frame(struct faxboard_encoder *encoder, const uint8_t *data, size_t size)
{
	return put(encoder, MODE_FRAMES, data, size, 0);
}

int faxboard_encoder_put_picture(struct faxboard_encoder *encoder, const uint8_t *pixels,
				 size_t width, size_t height)
{
	return put(encoder, MODE_PICTURES, pixels, width, height);
}

int faxboard_encoder_pull(struct faxboard_encoder *encoder, float *samples, size_t max,
			  size_t *count)
{
	ssize_t pulled = 0;

	request_enter(&encoder->request);
	if (encoder->port)
		pulled = port_pull(encoder->port, samples, max, &encoder->request.err);
	*count = (size_t)MAX(pulled, 0);
	if (*count < max)
		end_transmission(encoder);
	return request_leave(&encoder->request, pulled < 0 ? -1 : 0);
}
