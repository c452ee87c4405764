// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A plain user of a card. It prints what the card reports, a line each, while
 * it sends frames or a tone, and ends when they are done unless told to stay.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "cmd/common.h"
#include "net/frame_text.h"
#include "port/stream.h"
#include "program/notice.h"
#include "program/stop.h"

#define TONE_HZ 1000
#define ONSET_LEVEL 0.1f
#define QUIET_SAMPLES (FXB_AUDIO_HZ / 10)

struct user {
	const struct args *args;
	struct card *card;
	struct stream stream;
	size_t frames_sent;
	size_t frames_done;
	uint64_t tone_next;
	uint64_t tone_left;
	uint64_t tone_end;
	uint64_t last_loud;
	unsigned int flags;
};

static void on_audio(void *context, const float *samples, size_t count, unsigned int flags)
{
	struct user *user = context;

	if (flags & FXB_AUDIO_GAP)
		puts("gap: this computer fell behind");
	for (uint64_t at = user->stream.position - count; at < user->stream.position; at++) {
		if (fabsf(*samples++) < ONSET_LEVEL)
			continue;
		if (at > user->last_loud + QUIET_SAMPLES)
			printf("onset %llu\n", (unsigned long long)at);
		user->last_loud = at;
	}
}

static void show(struct user *user, const union fxb_message *msg)
{
	unsigned int flags = fxb_le16(card_state(user->card)->flags);
	char line[FRAME_TEXT_SIZE];

	if ((flags ^ user->flags) & FXB_STATE_PTT)
		printf("ptt %s\n", flags & FXB_STATE_PTT ? "on" : "off");
	if (flags & ~user->flags & FXB_STATE_PTT)
		printf("keyed at %llu\n", (unsigned long long)user->stream.position);
	user->flags = flags;

	if (msg->header.type == FXB_MSG_RX_FRAME) {
		printf("frame %s\n",
		       frame_to_text(line, msg->rx_frame.data, FXB_ITEMS(&msg->rx_frame, data)));
	} else if (msg->header.type == FXB_MSG_TX_DONE) {
		printf("sent %u: %s\n", fxb_le32(msg->tx_done.id),
		       card_status_text(msg->tx_done.status));
		user->frames_done++;
	} else if (msg->header.type == FXB_MSG_REFUSED) {
		printf("refused: %s\n", card_status_text(msg->refused.status));
	} else if (msg->header.type == FXB_MSG_RX_AUDIO) {
		stream_receive(&user->stream, &msg->audio, on_audio, user);
	}
}

static int send_frames(struct user *user, struct error *err)
{
	uint8_t frame[FXB_MAX_FRAME];
	const char *line;

	while (card_free_slots(user->card) &&
	       (line = args_repeated(user->args, "send", user->frames_sent))) {
		int size = frame_from_text(frame, line, err);

		if (size < 0 || card_send_frame(user->card, (uint32_t)user->frames_sent++, frame,
						(size_t)size, err))
			return -1;
	}
	return 0;
}

static int send_tone(struct user *user, struct error *err)
{
	uint64_t horizon = stream_horizon(&user->stream, user->card);
	float samples[FXB_MAX_AUDIO];

	if (user->tone_left && !user->tone_next &&
	    user->stream.position >= args_number(user->args, "after", 0.1) * FXB_AUDIO_HZ) {
		user->tone_next = horizon - FXB_MAX_AUDIO;
		user->tone_end = user->tone_next + user->tone_left;
		printf("tone %llu\n", (unsigned long long)user->tone_next);
	}

	while (user->tone_left && user->tone_next && user->tone_next < horizon) {
		size_t count = MIN(user->tone_left, ARRAY_SIZE(samples));

		for (size_t i = 0; i < count; i++)
			samples[i] = (float)sin(2 * M_PI * TONE_HZ * (double)(user->tone_next + i) /
						FXB_AUDIO_HZ);
		user->tone_left -= count;
		if (stream_send(&user->stream, user->card, user->tone_next, samples, count,
				!user->tone_left, err))
			return -1;
		user->tone_next += count;
	}
	return 0;
}

static bool finished(const struct user *user)
{
	return !args_has(user->args, "stay") &&
	       !args_repeated(user->args, "send", user->frames_done) && !user->tone_left &&
	       (!user->tone_end || user->stream.position > user->tone_end + FXB_AUDIO_HZ);
}

static int use(struct user *user, struct error *err)
{
	bool audio = user->tone_left || args_has(user->args, "audio");
	union fxb_message msg;

	if (card_subscribe(user->card,
			   FXB_MASK(FXB_MSG_RX_FRAME) | (audio ? FXB_MASK(FXB_MSG_RX_AUDIO) : 0),
			   err) ||
	    card_query(user->card, FXB_MSG_STATE, &msg, err))
		return -1;
	puts("ready");

	while (!stop_requested() && !finished(user)) {
		enum card_result result;

		if (send_frames(user, err) || send_tone(user, err))
			return -1;
		result = card_wait(user->card, &msg, -1, err);
		if (result == CARD_MESSAGE)
			show(user, &msg);
		else if (result != CARD_IDLE)
			return result == CARD_ENDED ? 0 : -1;
	}
	printf("lost %llu\n", (unsigned long long)user->stream.lost);
	if (!stop_requested() && !card_query(user->card, FXB_MSG_COUNTERS, &msg, err))
		printf("underruns %u\n", fxb_le32(msg.counters.value[FXB_COUNT_TX_UNDERRUNS]));
	return 0;
}

int main(int argc, char **argv)
{
	static const struct option_spec options[] = {
		{ "send", OPTION_TEXT, "FRAME" },
		{ "tone", OPTION_NUMBER, "S", "", 0, 1e6 },
		{ "after", OPTION_NUMBER, "S", "", 0, 60 },
		{ "audio", OPTION_FLAG },
		{ "stay", OPTION_FLAG },
		{ 0 },
	};
	const struct usage usage = { .options = { options, card_options, modem_options } };
	struct error err = { 0 };
	struct args *args = args_parse("card_user", &usage, argc, argv, &err);
	struct user user = { .args = args };
	int result = -1;

	setvbuf(stdout, NULL, _IOLBF, 0);
	user.card = args ? open_card(args, NULL, OPEN_RECONNECT, &err) : NULL;
	if (user.card) {
		user.tone_left = (uint64_t)(args_number(args, "tone", 0) * FXB_AUDIO_HZ);
		result = use(&user, &err);
	}
	if (result)
		notice("%s", err.text);

	card_close(user.card);
	free(args);
	return result ? EXIT_FAILURE : EXIT_SUCCESS;
}
