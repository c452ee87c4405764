// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The ring is indexed by time, so a late block loses only its late samples and
 * moves nothing after it. A place holds a sample, nothing, or a burst's end.
 */
#include "core/card/player.h"

#define PLACE_EMPTY 0
#define PLACE_END 1
#define PLACE_ZERO 32768 /* samples are stored with this offset */
#define LOWEST_SAMPLE (PLACE_END + 1 - PLACE_ZERO)

/* Rides out a hiccup of the host without rattling the radio's relay. */
#define HANG_SAMPLES (FXB_AUDIO_HZ / 4)

static uint16_t *place(struct fxb_player *player, uint32_t ahead)
{
	return &player->ring[(player->next / FXB_AUDIO_STEP + ahead) % FXB_PLAYER_RING];
}

static uint16_t take(struct fxb_player *player)
{
	uint16_t value = *place(player, 0);

	*place(player, 0) = PLACE_EMPTY;
	player->next += FXB_AUDIO_STEP;
	if (player->queued)
		player->queued--;
	return value;
}

void fxb_player_abort(struct fxb_player *player)
{
	while (player->queued)
		*place(player, --player->queued) = PLACE_EMPTY;
	player->in_burst = false;
	player->ringing = false;
	player->filter = (struct fxb_upsampler){ 0 };
}

void fxb_player_seek(struct fxb_player *player, uint32_t air_time)
{
	uint32_t next = air_time + FXB_FILTER_DELAY;

	if (fxb_ticks(player->next, next) < 0 && player->queued) {
		uint32_t back = (player->next - next) / FXB_AUDIO_STEP;

		if (player->queued + back > FXB_PLAYER_RING)
			fxb_player_abort(player);
		else
			player->queued += back;
	}

	while (player->queued && fxb_ticks(player->next, next) > 0) {
		uint16_t value = take(player);

		if (value == PLACE_END)
			player->in_burst = false;
		else if (value != PLACE_EMPTY)
			player->late_samples++;
	}
	player->next = next;
}

/* Places from the next sample to the start of @msg; negative if that has passed. */
static int32_t start_of(struct fxb_player *player, const struct fxb_audio *msg)
{
	if (!(fxb_le16(msg->flags) & FXB_AUDIO_APPEND))
		return fxb_ticks(player->next, fxb_le32(msg->time)) / FXB_AUDIO_STEP;
	return (int32_t)player->queued -
	       (player->queued && *place(player, player->queued - 1) == PLACE_END);
}

static void put(struct fxb_player *player, uint32_t ahead, uint16_t value)
{
	*place(player, ahead) = value;
	if (player->queued <= ahead)
		player->queued = ahead + 1;
}

enum fxb_status fxb_player_queue(struct fxb_player *player, const struct fxb_audio *msg)
{
	int32_t count = (int32_t)FXB_ITEMS(msg, sample), at = start_of(player, msg);

	if (at + count > FXB_PLAYER_WINDOW)
		return FXB_ERR_FULL;

	for (int32_t i = 0; i < count; i++, at++) {
		int16_t sample = (int16_t)fxb_le16(msg->sample[i]);

		if (at < 0)
			player->late_samples++;
		else
			put(player, (uint32_t)at,
			    (uint16_t)(PLACE_ZERO +
				       (sample < LOWEST_SAMPLE ? LOWEST_SAMPLE : sample)));
	}

	if (fxb_le16(msg->flags) & FXB_AUDIO_LAST) {
		uint32_t end = at < 0 ? 0 : (uint32_t)at;

		if (*place(player, end) == PLACE_EMPTY)
			put(player, end, PLACE_END);
	}
	return FXB_OK;
}

static int16_t next_sample(struct fxb_player *player)
{
	uint16_t value = take(player);

	if (value > PLACE_END) {
		player->in_burst = true;
		player->starved = 0;
		return (int16_t)(value - PLACE_ZERO);
	}

	if (value == PLACE_EMPTY && player->in_burst && !player->starved++)
		player->underruns++;
	if (value == PLACE_END || player->starved > HANG_SAMPLES)
		player->in_burst = false;
	return 0;
}

bool fxb_player_run(struct fxb_player *player, int16_t out[FXB_BLOCK])
{
	bool sounding = false, was_ringing = player->ringing;
	int16_t samples[FXB_AUDIO_BLOCK];

	if (!fxb_player_busy(player)) {
		player->next += FXB_BLOCK;
		return false;
	}

	for (int i = 0; i < FXB_AUDIO_BLOCK; i++) {
		samples[i] = next_sample(player);
		sounding |= player->in_burst;
	}
	player->ringing = sounding;
	if (!sounding && !was_ringing)
		return false;

	fxb_upsample(&player->filter, samples, out);
	return true;
}
