// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A tone is queued whole, for a time on the card's clock, and the input is kept
 * from that same time. A tone that the computer was too slow for is sent again,
 * so that its hiccups are never blamed on the circuit.
 */
#include "port/loop.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "net/frame_text.h"
#include "port/stream.h"

#define NOTICE_MS 150 /* for the whole tone to reach the card; both fit its window */
#define ATTEMPTS 3
#define ANSWER_MS 10000

#define FRAME_SIZE 40
#define FRAME_TXDELAY_MS 200
#define LAST_FRAME_MS 400 /* for it to pass through the receiver */
#define ALL_FRAMES_MS 30000

#define TICKS(ms) ((ms)*FXB_BLOCK)

enum take {
	TAKE_FAILED = -1,
	TAKE_GOOD,
	TAKE_SPOILT,
};

static uint32_t level_percent(double peak)
{
	return (uint32_t)MAX(lround(100 * peak), 1);
}

/* The limits on key-down time and on silence stay as the operator set them. */
static int apply(struct card *card, const struct fxb_config *config, struct error *err)
{
	struct fxb_setting items[FXB_KEY_COUNT];
	size_t count = 0;

	for (enum fxb_key key = 0; key < FXB_KEY_COUNT; key++)
		if (!fxb_config_is_limit(key))
			items[count++] = fxb_setting(key, config->value[key]);
	return card_set_many(card, items, count, err);
}

static int prepare(struct card *card, enum fxb_mode mode, double peak, struct error *err)
{
	struct fxb_config config;

	fxb_config_init(&config);
	config.value[FXB_SET_MODE] = mode;
	config.value[FXB_SET_TXDELAY_MS] = FRAME_TXDELAY_MS;
	config.value[FXB_SET_FULL_DUPLEX] = 1; /* or the card is deaf to itself */
	config.value[FXB_SET_TX_LEVEL] = (uint16_t)level_percent(peak);
	return apply(card, &config, err);
}

int loop_begin(struct loop *loop, struct error *err)
{
	struct card *card = loop->card;

	for (enum fxb_key key = 0; key < FXB_KEY_COUNT; key++)
		loop->saved.value[key] = (uint16_t)card_setting(card, key);

	if (card_settle(card, err) || prepare(card, FXB_MODE_AFSK1200, LOOP_MAX_DRIVE, err))
		return -1;
	return card_subscribe(card, FXB_MASK(FXB_MSG_RX_AUDIO) | FXB_MASK(FXB_MSG_RX_FRAME), err);
}

int loop_end(struct loop *loop, struct error *err)
{
	if (card_abort(loop->card, err) || apply(loop->card, &loop->saved, err))
		return error_prefix(err, "the card's settings were not restored");
	return 0;
}

static int refusal(const struct card *card, unsigned int status, struct error *err)
{
	return fail(err, "%s will not transmit: %s", card_spec(card), card_status_text(status));
}

static int next_message(struct loop *loop, union fxb_message *msg, struct error *err)
{
	struct card *card = loop->card;
	enum card_result result = card_wait(card, msg, ANSWER_MS, err);

	if (host_stopping(loop->host))
		return fail(err, "the loopback test was stopped");
	if (result == CARD_FAILED)
		return -1;
	if (result != CARD_MESSAGE)
		return fail(err, "%s gives no more input", card_spec(card));
	if (msg->header.type == FXB_MSG_REFUSED)
		return refusal(card, msg->refused.status, err);
	if (msg->header.type == FXB_MSG_TX_DONE && msg->tx_done.status != FXB_OK)
		return refusal(card, msg->tx_done.status, err);
	if (fxb_le16(card_state(card)->flags) & FXB_STATE_NO_AUDIO)
		return fail(err, "%s has lost its sound device or its PTT", card_spec(card));
	return 0;
}

static int queue_tone(struct card *card, const struct loop_tone *tone, uint32_t start,
		      struct error *err)
{
	float samples[LOOP_MS(LOOP_TONE_MS)];

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++)
		samples[i] = tone->peak / LOOP_MAX_DRIVE *
			     sin(2 * M_PI * tone->hz * (double)i / FXB_AUDIO_HZ);
	return stream_send(&(struct stream){ .next_time = start }, card, 0, samples,
			   ARRAY_SIZE(samples), true, err);
}

/* Fills heard[] until the clock is @until_ms past @start, adding the samples to @kept. */
static int record(struct loop *loop, uint32_t start, size_t until_ms, size_t *kept,
		  struct error *err)
{
	union fxb_message msg;
	long at = 0;

	while (at < (long)LOOP_MS(until_ms)) {
		if (next_message(loop, &msg, err))
			return -1;
		if (msg.header.type != FXB_MSG_RX_AUDIO)
			continue;

		at = fxb_ticks(start, fxb_le32(msg.audio.time)) / FXB_AUDIO_STEP;
		for (size_t i = 0; i < FXB_ITEMS(&msg.audio, sample); i++, at++) {
			if (at < 0 || at >= (long)ARRAY_SIZE(loop->heard))
				continue;
			loop->heard[at] = (int16_t)fxb_le16(msg.audio.sample[i]) / (float)INT16_MAX;
			++*kept;
		}
	}
	return 0;
}

static int count_slips(struct card *card, uint32_t *slips, struct error *err)
{
	union fxb_message answer;

	if (card_query(card, FXB_MSG_COUNTERS, &answer, err))
		return -1;
	*slips = fxb_le32(answer.counters.value[FXB_COUNT_TX_LATE_SAMPLES]) +
		 fxb_le32(answer.counters.value[FXB_COUNT_TX_UNDERRUNS]);
	return 0;
}

static enum take try_tone(struct loop *loop, const struct loop_tone *tone, struct error *err)
{
	struct card *card = loop->card;
	uint32_t start, slips_before, slips;
	union fxb_message now;
	size_t kept = 0;

	if (count_slips(card, &slips_before, err) || card_query(card, FXB_MSG_STATE, &now, err))
		return TAKE_FAILED;
	start = fxb_le32(now.state.time) + fxb_le16(now.state.tx_lead) + TICKS(NOTICE_MS);

	if (tone->peak > 0 && queue_tone(card, tone, start, err))
		return TAKE_FAILED;
	if (tone->cut && (record(loop, start, LOOP_CUT_MS, &kept, err) || card_abort(card, err)))
		return TAKE_FAILED;
	if (record(loop, start, LOOP_TONE_MS, &kept, err) || count_slips(card, &slips, err))
		return TAKE_FAILED;
	return kept == ARRAY_SIZE(loop->heard) && slips == slips_before ? TAKE_GOOD : TAKE_SPOILT;
}

int loop_tone(struct loop *loop, struct loop_tone tone, struct error *err)
{
	for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
		enum take take = try_tone(loop, &tone, err);

		if (take != TAKE_SPOILT)
			return take;
	}
	return fail(err, "audio to or from %s keeps being lost; try again on a less busy computer",
		    card_spec(loop->card));
}

double loop_amplitude(const struct loop *loop, double hz, size_t from_ms, size_t length_ms)
{
	const float *samples = loop->heard + LOOP_MS(from_ms);
	size_t count = LOOP_MS(length_ms);
	double complex sum = 0;

	for (size_t i = 0; i < count; i++)
		sum += samples[i] * cexp(-2 * M_PI * I * hz * (double)i / FXB_AUDIO_HZ);
	return 2 * cabs(sum) / (double)count;
}

static int send_frames(struct card *card, uint8_t frames[LOOP_FRAMES][FRAME_SIZE], uint64_t seed,
		       struct error *err)
{
	struct rng rng = { seed };
	uint8_t head[FXB_MAX_FRAME];
	int head_size = frame_from_text(head, "N0CALL>TEST:", err);

	if (head_size < 0)
		return -1;
	for (uint32_t id = 0; id < LOOP_FRAMES; id++) {
		for (int i = 0; i < FRAME_SIZE; i++)
			frames[id][i] = i < head_size ? head[i] : (uint8_t)rng_u32(&rng);
		if (card_send_frame(card, id, frames[id], FRAME_SIZE, err))
			return -1;
	}
	return 0;
}

/* A bit for each of @frames that @frame is. */
static unsigned int matches(const struct fxb_rx_frame *frame,
			    uint8_t frames[LOOP_FRAMES][FRAME_SIZE])
{
	unsigned int bits = 0;

	for (unsigned int id = 0; id < LOOP_FRAMES; id++)
		if (FXB_ITEMS(frame, data) == FRAME_SIZE &&
		    !memcmp(frame->data, frames[id], FRAME_SIZE))
			bits |= 1U << id;
	return bits;
}

int loop_frames(struct loop *loop, enum fxb_mode mode, double peak, struct error *err)
{
	uint8_t frames[LOOP_FRAMES][FRAME_SIZE];
	struct card *card = loop->card;
	unsigned int heard = 0, sent = 0;
	union fxb_message msg;
	uint32_t end;

	if (prepare(card, mode, peak, err) || send_frames(card, frames, mode, err))
		return -1;

	end = fxb_le32(card_state(card)->time) + TICKS(ALL_FRAMES_MS);
	while (fxb_ticks(fxb_le32(card_state(card)->time), end) > 0) {
		if (next_message(loop, &msg, err))
			return -1;
		if (msg.header.type == FXB_MSG_RX_FRAME)
			heard |= matches(&msg.rx_frame, frames);
		else if (msg.header.type == FXB_MSG_TX_DONE && ++sent == LOOP_FRAMES)
			end = fxb_le32(msg.tx_done.time) + TICKS(LAST_FRAME_MS);
	}
	if (sent < LOOP_FRAMES)
		return fail(err, "%s does not send its frames", card_spec(card));
	return __builtin_popcount(heard);
}
