// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/stream.h"

#include "base/sample.h"
#include "base/util.h"

/* A block just received is already this old, and a command takes time too. */
#define TRANSIT_SAMPLES (FXB_AUDIO_HZ / 50)

static void fill_gap(struct stream *stream, int32_t count, int32_t ticks, stream_fn *deliver,
		     void *context)
{
	static const float silence[FXB_MAX_AUDIO];

	while (count > 0) {
		size_t step = (size_t)MIN(count, FXB_MAX_AUDIO);

		stream->position += step;
		stream->next_time += (uint32_t)step * (uint32_t)ticks;
		stream->lost += step;
		deliver(context, silence, step, STREAM_GAP);
		count -= (int32_t)step;
	}
}

void stream_receive(struct stream *stream, const struct fxb_audio *audio, stream_fn *deliver,
		    void *context)
{
	uint32_t time = fxb_le32(audio->time);
	int32_t ticks = audio->header.type == FXB_MSG_RX_WIDE ? 1 : FXB_AUDIO_STEP; /* a sample */
	int32_t gap = fxb_ticks(stream->next_time, time) / ticks;
	size_t count = FXB_ITEMS(audio, sample);
	float samples[FXB_MAX_AUDIO];

	if (stream->started && gap <= STREAM_MAX_GAP_S * FXB_CLOCK_HZ / ticks)
		fill_gap(stream, gap, ticks, deliver, context);

	for (size_t i = 0; i < count; i++)
		samples[i] = (int16_t)fxb_le16(audio->sample[i]) / PCM_FULL_SCALE;
	stream->started = true;
	stream->position += count;
	stream->next_time = time + (uint32_t)count * (uint32_t)ticks;
	deliver(context, samples, count, fxb_le16(audio->flags) & ~STREAM_GAP);
}

static uint64_t next_to_play(const struct stream *stream, const struct card *card)
{
	return stream->position + fxb_le16(card_state(card)->tx_lead) / FXB_AUDIO_STEP;
}

uint64_t stream_earliest(const struct stream *stream, const struct card *card)
{
	return next_to_play(stream, card) + TRANSIT_SAMPLES;
}

uint64_t stream_horizon(const struct stream *stream, const struct card *card)
{
	/* The last quarter is for a modem that finishes its symbol. */
	return next_to_play(stream, card) + fxb_le16(card_identity(card)->tx_window) * 3U / 4;
}

int stream_send(const struct stream *stream, struct card *card, uint64_t at, const float *samples,
		size_t count, bool last, struct error *err)
{
	size_t sent = 0;

	do {
		size_t step = MIN(count - sent, FXB_MAX_AUDIO);
		struct fxb_audio msg = {
			.header = fxb_header(FXB_CMD_TX_AUDIO, FXB_LENGTH(fxb_audio, sample, step)),
			.time = fxb_le32(stream->next_time +
					 (uint32_t)(at + sent - stream->position) * FXB_AUDIO_STEP),
			.flags = fxb_le16(last && sent + step == count ? FXB_AUDIO_LAST : 0),
		};

		for (size_t i = 0; i < step; i++)
			msg.sample[i] = fxb_le16((uint16_t)sample_to_pcm(samples[sent++]));
		if (card_send(card, &msg.header, err))
			return -1;
	} while (sent < count);
	return 0;
}
