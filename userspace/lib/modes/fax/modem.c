// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/fax/modem.h"

#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/encoder.h"

struct fax {
	struct modem modem;
	struct fax_options options;
	struct sink sink;
	struct fax_receiver *receiver;
	struct fax_encoder *encoder; /* NULL unless a picture is being sent */
	uint64_t send_at;
};

static const char *const endings[] = {
	[FAX_END_STOP_TONE] = "ended by its stop tone",
	[FAX_END_NEXT_PICTURE] = "ended by the next picture",
	[FAX_END_SIGNAL_LOST] = "ended by loss of signal",
	[FAX_END_LENGTH] = "ended at --max-minutes",
	[FAX_END_ASKED] = "ended with no stop tone",
};

static const char *const states[] = {
	[FAX_WAITING] = "waiting", [FAX_START_TONE] = "start tone",
	[FAX_PHASING] = "phasing", [FAX_RECEIVING] = "receiving",
	[FAX_FADED] = "faded",	   [FAX_STOP_TONE] = "stop tone",
};

static struct fax *fax_of(const struct modem *modem)
{
	return container_of(modem, struct fax, modem);
}

static struct drawing describe(const struct fax_picture *picture, const char *ending)
{
	const struct fax_format *format = &picture->format;
	struct drawing drawing = { picture->picture, picture->begin_s, .ending = ending };
	size_t size = sizeof(drawing.description);
	char *text = drawing.description;

	append(text, size, "%s, %zu lines, %g lpm", fax_mode_name(format->mode),
	       picture->picture->height, format->lpm);
	if (format->mode != FAX_APT)
		append(text, size, ", IOC %u, %s", format->ioc,
		       picture->phased ? "phased" : "not phased");
	if (format->mode == FAX_FM)
		append(text, size, ", center %.0f Hz, shift %.0f Hz%s", format->center_hz,
		       format->shift_hz, format->reverse ? ", reversed" : "");
	append(text, size, ", slant %+.1f ppm%s", picture->clock_ppm,
	       picture->unsure ? ", greys unsure" : "");
	return drawing;
}

static void on_finished(void *context, struct fax_picture *picture, enum fax_ending ending)
{
	struct fax *fax = context;
	struct drawing drawing;

	if (picture->no_memory) {
		sink_no_memory(&fax->sink);
		return;
	}
	drawing = describe(picture, endings[ending]);
	sink_put(&fax->sink, (struct event){ EVENT_PICTURE, .drawing = &drawing });
}

struct modem *fax_create(const struct mode *mode, const void *params, const struct sink *sink)
{
	const struct fax_options *options = params;
	struct fax *fax = malloc(sizeof(*fax));

	if (!fax)
		return NULL;
	*fax = (struct fax){ { mode }, *options, *sink };
	fax->receiver = fax_receiver_create(options, on_finished, fax);
	if (fax->receiver)
		return &fax->modem;
	free(fax);
	return NULL;
}

static void stop_sending(struct fax *fax)
{
	fax_encoder_destroy(fax->encoder);
	fax->encoder = NULL;
}

void fax_destroy(struct modem *modem)
{
	stop_sending(fax_of(modem));
	fax_receiver_destroy(fax_of(modem)->receiver);
	free(modem);
}

void fax_modem_status(const struct modem *modem, struct modem_status *status)
{
	const struct fax *fax = fax_of(modem);
	struct fax_status now = fax_receiver_status(fax->receiver);

	*status = (struct modem_status){
		.state = states[now.state],
		.sending = fax->encoder,
		.signal = now.state != FAX_WAITING && now.state != FAX_FADED,
		.lines = now.lines,
		.seconds = now.seconds,
		.longest_s = 60 * fax->options.max_minutes,
	};
	if (now.format.lpm)
		append(status->format, sizeof(status->format), "%g lpm  IOC %u", now.format.lpm,
		       now.format.ioc);
}

void fax_command(struct modem *modem, enum modem_command command)
{
	if (command == MODEM_START)
		fax_receiver_start(fax_of(modem)->receiver);
	else if (command == MODEM_ABORT)
		stop_sending(fax_of(modem));
	else
		fax_finish(modem);
}

void fax_receive(struct modem *modem, const float *samples, size_t count)
{
	fax_receiver_feed(fax_of(modem)->receiver, samples, count);
}

/* A pipe may go quiet for good, and a picture that is whole must not wait for more. */
void fax_flush(struct modem *modem)
{
	if (fax_receiver_status(fax_of(modem)->receiver).state == FAX_STOP_TONE)
		fax_finish(modem);
}

void fax_finish(struct modem *modem)
{
	fax_receiver_stop(fax_of(modem)->receiver);
}

bool fax_draft(const struct modem *modem, struct drawing *drawing)
{
	struct fax_picture draft = fax_receiver_draft(fax_of(modem)->receiver);

	if (draft.no_memory)
		sink_no_memory(&fax_of(modem)->sink);
	if (draft.picture)
		*drawing = describe(&draft, "unfinished");
	return draft.picture;
}

int fax_send(struct modem *modem, const struct event *item, struct error *err)
{
	struct fax *fax = fax_of(modem);
	struct fax_format format = fax_format_complete(fax->options.format);
	struct fax_framing framing = fax_usual_framing(format.mode);
	double minutes = fax_encoder_lines(&format, item->drawing->picture) / format.lpm;

	if (fax->encoder)
		return fail(err, "the picture before this one is still being sent");
	if (minutes > FAX_MAX_MINUTES)
		return fail(
			err,
			"scaled to the width of a line, this picture would take %.0f minutes, over the limit of %d: crop it, or turn it on its side",
			minutes, FAX_MAX_MINUTES);
	fax->encoder = fax_encoder_create(&format, &framing, item->drawing->picture);
	return fax->encoder ? 0 : fail_memory(err);
}

bool fax_transmit(struct modem *modem, struct burst *burst)
{
	struct fax *fax = fax_of(modem);

	burst->at = MAX(fax->send_at, burst->earliest);
	if (!fax->encoder || burst->at >= burst->horizon)
		return false;
	burst->count = fax_encoder_read(fax->encoder, burst->samples, burst->max);
	burst->last = !burst->count;
	fax->send_at = burst->at + burst->count;
	if (burst->last)
		stop_sending(fax);
	return true;
}
