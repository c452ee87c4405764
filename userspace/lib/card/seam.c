// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/seam.h"

static void shift(__le32 *time, uint32_t ticks)
{
	*time = fxb_le32(fxb_le32(*time) + ticks);
}

void seam_receive(struct seam *seam, union fxb_message *msg)
{
	switch (msg->header.type) {
	case FXB_MSG_STATE:
		shift(&msg->state.time, seam->offset);

		/* Under rig control, PTT falls only once the radio has answered. */
		if (!(fxb_le16(msg->state.flags) & FXB_STATE_PTT) &&
		    fxb_ticks(seam->played_time, fxb_le32(msg->state.time)) >= 0)
			seam->playing = false;
		break;
	case FXB_MSG_RX_AUDIO:
	case FXB_MSG_RX_WIDE:
		shift(&msg->audio.time, seam->offset);
		msg->audio.flags |= fxb_le16(seam->gap ? FXB_AUDIO_GAP : 0);
		seam->gap = false;
		break;
	case FXB_MSG_RX_FRAME:
		shift(&msg->rx_frame.time, seam->offset);
		break;
	case FXB_MSG_TX_DONE:
		shift(&msg->tx_done.time, seam->offset);
		break;
	default:
		break;
	}
}

void seam_send(struct seam *seam, struct fxb_audio *msg, const struct fxb_state *state)
{
	uint32_t start = fxb_le32(msg->time), end;

	if (fxb_le16(msg->flags) & FXB_AUDIO_APPEND) {
		/* At the latest: the state may be a heartbeat old. */
		start = fxb_le32(state->time) + fxb_le16(state->tx_lead) +
			FXB_HEARTBEAT_MS * FXB_BLOCK;
		if (seam->playing && fxb_ticks(start, seam->played_time) > 0)
			start = seam->played_time;
	}
	end = start + (uint32_t)FXB_ITEMS(msg, sample) * FXB_AUDIO_STEP;
	if (!seam->playing || fxb_ticks(seam->played_time, end) > 0)
		seam->played_time = end;
	seam->playing = true;
	shift(&msg->time, -seam->offset);
}

bool seam_tear(struct seam *seam)
{
	bool torn = seam->playing;

	seam->gap |= torn;
	seam->playing = false;
	return torn;
}
