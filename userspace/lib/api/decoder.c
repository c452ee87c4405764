// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A file or card is read by a thread, so that one descriptor serves for every
 * source, and a card is tended however slowly its events are read. From its
 * start until it is joined, that thread alone has the port and the reporter.
 */
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "api/reporter.h"
#include "api/request.h"
#include "base/thread.h"
#include "port/on_card.h"
#include "port/on_file.h"
#include "port/on_samples.h"
#include "port/source_options.h"

#define WAIT_MS 100
#define SOURCE_OPTIONS input_options, iq_options, sdr_options, speed_options

struct faxboard_decoder {
	struct request request;
	struct mailbox mailbox;
	struct reporter reporter;
	struct sink sink;
	struct host host;
	int stop_fd;
	struct faxboard_event *event; /* the one last read */

	struct audio_input *input;
	struct card *card;
	struct port *port;
	bool pushed;
	bool running; /* @thread is yet to be joined */
	pthread_t thread;
};

static void take_notice(void *context, const char *text)
{
	reporter_news(&((struct faxboard_decoder *)context)->reporter, text);
}

static int give_stop_fd(void *context)
{
	return ((struct faxboard_decoder *)context)->stop_fd;
}

struct faxboard_decoder *faxboard_decoder_new(void)
{
	static const struct option_spec *const shared[] = { SOURCE_OPTIONS, NULL };
	struct faxboard_decoder *decoder = calloc(1, sizeof(*decoder));
	bool whole;

	if (!decoder)
		return NULL;
	whole = request_init(&decoder->request, MODE_DECODE, shared);
	whole &= mailbox_init(&decoder->mailbox);
	decoder->stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	decoder->reporter.mailbox = &decoder->mailbox;
	decoder->sink = (struct sink){ &decoder->reporter, reporter_take };
	decoder->host = (struct host){ decoder, take_notice, give_stop_fd };
	if (whole && decoder->stop_fd >= 0)
		return decoder;
	faxboard_decoder_free(decoder);
	return NULL;
}

static void close_source(struct faxboard_decoder *decoder)
{
	decoder->reporter.port = NULL;
	port_close(decoder->port);
	card_close(decoder->card);
	audio_input_close(decoder->input);
	decoder->port = NULL;
	decoder->card = NULL;
	decoder->input = NULL;
}

static void stop_thread(struct faxboard_decoder *decoder)
{
	if (!decoder->running)
		return;
	eventfd_write(decoder->stop_fd, 1);
	mailbox_hurry(&decoder->mailbox);
	pthread_join(decoder->thread, NULL);
	decoder->running = false;
}

void faxboard_decoder_free(struct faxboard_decoder *decoder)
{
	if (!decoder)
		return;
	stop_thread(decoder);
	close_source(decoder);
	lines_release(&decoder->reporter.lines);
	free(decoder->event);
	mailbox_release(&decoder->mailbox);
	request_release(&decoder->request);
	if (decoder->stop_fd >= 0)
		close(decoder->stop_fd);
	free(decoder);
}

const char *faxboard_decoder_error(const struct faxboard_decoder *decoder)
{
	return decoder->request.err.text;
}

int faxboard_decoder_set_mode(struct faxboard_decoder *decoder, const char *mode)
{
	return request_set_mode(&decoder->request, mode);
}

int faxboard_decoder_set_option(struct faxboard_decoder *decoder, const char *name,
				const char *value)
{
	return request_set_option(&decoder->request, name, value);
}

/* @failure is NULL if the source came to a good end. */
static void conclude(struct faxboard_decoder *decoder, const struct error *failure)
{
	port_finish(decoder->port);
	if (!failure && decoder->port->failed)
		failure = &decoder->port->failure;
	if (!failure && decoder->input && !decoder->reporter.found)
		audio_input_advise(decoder->input);
	reporter_finish(&decoder->reporter, failure);
}

static void *drain(void *context)
{
	struct faxboard_decoder *decoder = context;
	enum card_result result = CARD_IDLE;
	struct error err;

	uselocale(decoder->request.plain);
	/* An input that is told to stop still gives up what it holds, which may be seconds. */
	while (result >= CARD_IDLE && (mailbox_await_room(&decoder->mailbox) ||
				       (decoder->input && host_stopping(&decoder->host))))
		result = port_run(decoder->port, WAIT_MS, &err);
	conclude(decoder, result == CARD_FAILED ? &err : NULL);
	return NULL;
}

/* Takes over @port, which is NULL if it could not be made. */
static int begin(struct faxboard_decoder *decoder, struct port *port, bool pushed)
{
	decoder->reporter.port = decoder->port = port;
	if (port && port_vet(port, &decoder->request.err))
		port = NULL;
	if (port && !pushed && thread_start(&decoder->thread, drain, decoder)) {
		fail(&decoder->request.err, "cannot start a thread: %m");
		port = NULL;
	}
	if (!port) {
		close_source(decoder);
		return -1;
	}
	decoder->pushed = pushed;
	decoder->running = !pushed;
	decoder->request.frozen = "this decoder has its source already: make another";
	return 0;
}

static int open_file(struct faxboard_decoder *decoder, const char *path, struct error *err)
{
	struct audio_source source;
	struct setup setup;

	if (request_setup(&decoder->request, &setup))
		return -1;
	if (!path)
		return fail(err, "no file was named");
	source = source_for(decoder->request.args, &setup, true, &decoder->host);
	source.path = path;
	decoder->input = audio_input_open(&source, setup.mode->rate_hz, err);
	if (!decoder->input)
		return -1;
	return begin(decoder, port_on_input(decoder->input, &setup, &decoder->sink, err), false);
}

int faxboard_decoder_open_file(struct faxboard_decoder *decoder, const char *path)
{
	request_enter(&decoder->request);
	return request_leave(&decoder->request, open_file(decoder, path, &decoder->request.err));
}

static int open_card(struct faxboard_decoder *decoder, const char *spec, struct error *err)
{
	struct card_options options = {
		.spec = spec,
		.host = &decoder->host,
		.reconnect = true,
		.source_suited = true,
		.ptt = "none",
		.speed = args_number(decoder->request.args, "speed", 0),
	};
	struct setup setup;

	if (request_setup(&decoder->request, &setup))
		return -1;
	if (!spec)
		return fail(err, "no card was named");
	options.source = source_for(decoder->request.args, &setup, true, &decoder->host);
	if (source_check_for_card(&options, err))
		return -1;
	decoder->card = card_open(&options, err);
	if (!decoder->card)
		return -1;
	return begin(decoder, port_on_card(decoder->card, &setup, &decoder->sink, err), false);
}

int faxboard_decoder_open_card(struct faxboard_decoder *decoder, const char *spec)
{
	request_enter(&decoder->request);
	return request_leave(&decoder->request, open_card(decoder, spec, &decoder->request.err));
}

static int open_samples(struct faxboard_decoder *decoder, unsigned int rate_hz, struct error *err)
{
	const struct args *args = decoder->request.args;
	struct usage sources = { .options = { SOURCE_OPTIONS } };
	const struct option_spec *spec;
	struct setup setup;

	if (request_setup(&decoder->request, &setup))
		return -1;
	for (size_t i = 0; (spec = usage_option(&sources, i)); i++)
		if (args_text_of(args, spec))
			return fail(err, "--%s is for a file or a card, not for pushed samples",
				    spec->name);
	return begin(decoder, port_on_samples(rate_hz, &setup, &decoder->sink, err), true);
}

int faxboard_decoder_open_samples(struct faxboard_decoder *decoder, unsigned int rate_hz)
{
	request_enter(&decoder->request);
	return request_leave(&decoder->request,
			     open_samples(decoder, rate_hz, &decoder->request.err));
}

static int push(struct faxboard_decoder *decoder, const float *samples, size_t count,
		struct error *err)
{
	if (!decoder->pushed)
		return fail(err, "this decoder was not opened for samples");
	if (!decoder->port || decoder->port->ended)
		return fail(err, "the samples have been finished");
	if (mailbox_full(&decoder->mailbox))
		return fail(err, "over %d MB of events lie unread: read them first",
			    MAILBOX_FULL_MB);
	if (!port_push(decoder->port, samples, count, err))
		return 0;
	conclude(decoder, err);
	return -1;
}

int faxboard_decoder_push(struct faxboard_decoder *decoder, const float *samples, size_t count)
{
	request_enter(&decoder->request);
	return request_leave(&decoder->request,
			     push(decoder, samples, count, &decoder->request.err));
}

static int finish(struct faxboard_decoder *decoder, struct error *err)
{
	if (!decoder->request.frozen)
		return fail(err, "no source has been opened");
	stop_thread(decoder);
	if (decoder->port && !decoder->port->ended)
		conclude(decoder, port_push_end(decoder->port, err) ? err : NULL);
	close_source(decoder);
	return 0;
}

int faxboard_decoder_finish(struct faxboard_decoder *decoder)
{
	request_enter(&decoder->request);
	return request_leave(&decoder->request, finish(decoder, &decoder->request.err));
}

int faxboard_decoder_fd(const struct faxboard_decoder *decoder)
{
	return decoder->mailbox.fd;
}

enum faxboard_result faxboard_decoder_read(struct faxboard_decoder *decoder, int timeout_ms,
					   const struct faxboard_event **event)
{
	struct pollfd mail = { .fd = decoder->mailbox.fd, .events = POLLIN };
	struct request *request = &decoder->request;
	enum faxboard_result result;

	request_enter(request);
	free(decoder->event);
	if (decoder->running)
		poll(&mail, 1, timeout_ms);
	result = mailbox_take(&decoder->mailbox, &decoder->event, &request->err);
	if (result == FAXBOARD_NOT_YET && !decoder->port)
		result = fail(&request->err, "no source has been opened");
	request_leave(request, result == FAXBOARD_FAILED);
	*event = decoder->event;
	return result;
}
