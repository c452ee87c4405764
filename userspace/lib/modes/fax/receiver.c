// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the signal, has the framer cut it into takes, and renders them. */
#include "modes/fax/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define FORGET_INTERVAL SECONDS(15)

struct fax_receiver {
	struct fax_options options;
	fax_finished_fn *finished;
	void *context;

	float audio[TICK_AUDIO];
	size_t audio_count;
	struct fax_signal signal;
	struct fax_framer *framer;
};

static struct fax_picture render(const struct fax_receiver *receiver, struct fax_take take,
				 enum fax_effort effort)
{
	if (receiver->options.clock_fixed) {
		take.period =
			fax_period(take.format.lpm) * (1 + 1e-6 * receiver->options.clock_ppm);
		take.period_fixed = true;
	}
	return fax_render(&receiver->signal, &take, &receiver->options.rendering, effort);
}

static void finish(void *context, const struct fax_take *take, enum fax_ending ending)
{
	struct fax_receiver *receiver = context;
	struct fax_picture picture =
		render(receiver, *take, receiver->options.plain ? FAX_PLAIN : FAX_BEST);

	if (picture.picture || picture.no_memory)
		receiver->finished(receiver->context, &picture, ending);
}

struct fax_receiver *fax_receiver_create(const struct fax_options *options,
					 fax_finished_fn *finished, void *context)
{
	struct fax_receiver *receiver = calloc(1, sizeof(*receiver));
	struct fax_format format = fax_format_complete(options->format);
	double minutes = options->max_minutes ? options->max_minutes : FAX_DEFAULT_MINUTES;

	if (!receiver)
		return NULL;
	receiver->options = *options;
	receiver->finished = finished;
	receiver->context = context;
	fax_signal_init(&receiver->signal, &format);
	receiver->framer = fax_framer_create(&(struct fax_framer_params){
		.signal = &receiver->signal,
		.format = options->format,
		.max_length = SECONDS(60 * minutes),
		.manual = options->manual,
		.cut = finish,
		.context = receiver,
	});
	if (!receiver->framer) {
		free(receiver);
		return NULL;
	}
	if (options->manual)
		fax_framer_start(receiver->framer);
	return receiver;
}

void fax_receiver_destroy(struct fax_receiver *receiver)
{
	if (!receiver)
		return;
	fax_framer_destroy(receiver->framer);
	fax_signal_release(&receiver->signal);
	free(receiver);
}

static void tick(struct fax_receiver *receiver)
{
	struct fax_signal *signal = &receiver->signal;
	struct fax_take take;
	int64_t wanted;

	if (!fax_signal_add(signal, receiver->audio)) {
		receiver->finished(receiver->context, &(struct fax_picture){ .no_memory = true },
				   FAX_END_ASKED);
		return;
	}
	fax_framer_listen(receiver->framer);
	wanted = (fax_framer_take(receiver->framer, &take) ? take.begin : signal->now) -
		 FRAMER_HISTORY;
	if (wanted - signal->first > FORGET_INTERVAL)
		fax_signal_forget(signal, wanted);
}

void fax_receiver_feed(struct fax_receiver *receiver, const float *samples, size_t count)
{
	while (count) {
		size_t piece = MIN(count, TICK_AUDIO - receiver->audio_count);

		memcpy(receiver->audio + receiver->audio_count, samples, piece * sizeof(*samples));
		receiver->audio_count = (receiver->audio_count + piece) % TICK_AUDIO;
		if (!receiver->audio_count)
			tick(receiver);
		samples += piece;
		count -= piece;
	}
}

void fax_receiver_start(struct fax_receiver *receiver)
{
	fax_framer_start(receiver->framer);
}

void fax_receiver_stop(struct fax_receiver *receiver)
{
	static const float silence[TICK_AUDIO];

	if (receiver->audio_count && fax_framer_state(receiver->framer) == FAX_RECEIVING)
		fax_receiver_feed(receiver, silence, TICK_AUDIO - receiver->audio_count);
	fax_framer_stop(receiver->framer);
}

struct fax_status fax_receiver_status(const struct fax_receiver *receiver)
{
	struct fax_status status = {
		.state = fax_framer_state(receiver->framer),
		.clock_s = (double)receiver->signal.now / SKETCH_HZ,
	};
	struct fax_take take;

	if (fax_framer_take(receiver->framer, &take)) {
		status.format = take.format;
		status.seconds = (double)(take.end - take.begin) / SKETCH_HZ;
		status.lines = (take.end - take.begin) / take.period;
	}
	return status;
}

struct fax_picture fax_receiver_draft(const struct fax_receiver *receiver)
{
	struct fax_take take;

	if (!fax_framer_take(receiver->framer, &take))
		return (struct fax_picture){ 0 };
	return render(receiver, take, FAX_DRAFT);
}
