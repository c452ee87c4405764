// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/fax/watch.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/stop.h"

#define WAIT_MS 200
#define KEEP_PAUSE_MS 500 /* against a recording that is played fast */

static void save_picture(void *context, struct fax_picture *picture, enum fax_ending ending)
{
	struct watch *watch = context;
	struct error err;
	char *summary;

	/* The disk may have room again for the next, so the watch goes on. */
	if (album_finish(&watch->album, watch->receiver, picture, ending, &summary, &err)) {
		notice("%s", err.text);
		watch->unsaved++;
	} else if (watch->print_names) {
		notice("%s", summary);
		album_print_name(&watch->album);
		fflush(stdout);
	} else {
		notice("saved: %s", summary);
	}
	free(summary);
	free(watch->last);
	watch->last = picture->picture;
	watch->failing = false;
}

int watch_start(struct watch *watch, struct error *err)
{
	uint32_t features = fxb_le32(card_identity(watch->card)->features);
	enum fxb_type source =
		features & FXB_FEATURE_RX_AUDIO ? FXB_MSG_RX_AUDIO : FXB_MSG_RX_VIDEO;

	if (!(features & (FXB_FEATURE_RX_AUDIO | FXB_FEATURE_VIDEO)))
		return fail(err, "%s gives neither audio nor video", card_spec(watch->card));
	if (source == FXB_MSG_RX_VIDEO) {
		struct fax_format *format = &watch->options.format;

		*format = (struct fax_format){ .mode = FAX_AM,
					       .lpm = format->lpm,
					       .ioc = format->ioc };
		watch->options.rendering.tuning_fixed = false;
	}
	if (card_subscribe(watch->card, FXB_MASK(source), err))
		return -1;
	watch->receiver = fax_receiver_create(&watch->options, save_picture, watch);
	return 0;
}

int watch_end(struct watch *watch, int result, struct error *err)
{
	fax_receiver_stop(watch->receiver);
	fax_receiver_destroy(watch->receiver);
	board_video_release(&watch->board);
	free(watch->last);
	if (!result && watch->unsaved)
		return fail(err, "%u of %u pictures could not be saved in %s", watch->unsaved,
			    watch->album.pictures, watch->album.folder);
	return result;
}

static void take_audio(void *context, const float *samples, size_t count, unsigned int flags)
{
	struct watch *watch = context;

	(void)flags; /* the receiver takes a gap for a fade */
	fax_receiver_feed(watch->receiver, samples, count);
	if (watch->spectrum)
		spectrum_feed(watch->spectrum, samples, count);
}

void watch_receive(struct watch *watch, const union fxb_message *msg)
{
	if (msg->header.type == FXB_MSG_RX_AUDIO)
		stream_receive(&watch->stream, &msg->audio, take_audio, watch);
	else if (msg->header.type == FXB_MSG_RX_VIDEO)
		board_video_receive(&watch->board, &msg->video, take_audio, watch);
}

void watch_tend(struct watch *watch)
{
	struct error err;

	if (!card_present(watch->card) ||
	    fxb_le16(card_state(watch->card)->flags) & FXB_STATE_NO_AUDIO) {
		fax_receiver_stop(watch->receiver);
	} else if (album_due(&watch->album, watch->receiver, KEEP_PAUSE_MS) &&
		   album_keep(&watch->album, watch->receiver, &err) && !watch->failing) {
		notice("%s", err.text);
		watch->failing = true;
	}
}

int watch_unattended(struct watch *watch, struct error *err)
{
	enum card_result result = CARD_IDLE;
	union fxb_message msg;

	notice("waiting for pictures, to save them in %s", watch->album.folder);
	while (result >= CARD_IDLE && !stop_requested()) {
		result = card_wait(watch->card, &msg, WAIT_MS, err);
		if (result == CARD_MESSAGE) {
			if (watch->options.manual) /* as after a card has come back */
				fax_receiver_start(watch->receiver);
			watch_receive(watch, &msg);
		}
		watch_tend(watch);
	}
	return result == CARD_FAILED ? -1 : 0;
}
