// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/playout.h"

#include "base/util.h"

int playout_run(const struct stream *stream, struct card *card, uint64_t origin,
		playout_fn *transmit, void *context, struct error *err)
{
	float samples[FXB_MAX_AUDIO];
	struct text_burst burst = {
		.earliest = stream_earliest(stream, card) - origin,
		.horizon = stream_horizon(stream, card) - origin,
		.samples = samples,
		.max = ARRAY_SIZE(samples),
	};

	while (transmit(context, &burst))
		if (stream_send(stream, card, origin + burst.at, samples, burst.count, burst.last,
				err))
			return -1;
	return 0;
}

const char *playout_obstacle(const union fxb_message *msg)
{
	if (msg->header.type == FXB_MSG_REFUSED && msg->refused.command == FXB_CMD_TX_AUDIO)
		return card_status_text(msg->refused.status);
	if (msg->header.type != FXB_MSG_STATE)
		return NULL;
	if (fxb_le16(msg->state.flags) & FXB_STATE_GUARD)
		return card_status_text(FXB_ERR_KEY_LIMIT);
	if (fxb_le16(msg->state.flags) & FXB_STATE_NO_PTT)
		return card_status_text(FXB_ERR_NO_PTT);
	if (fxb_le16(msg->state.flags) & FXB_STATE_NO_AUDIO)
		return "the sound device has gone";
	return NULL;
}
