// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/recorder.h"

const struct fxb_header *fxb_recorder_run(struct fxb_recorder *recorder, uint32_t time,
					  const int16_t in[FXB_BLOCK], uint16_t flags)
{
	struct fxb_audio *msg = &recorder->msg;
	int16_t samples[FXB_AUDIO_BLOCK];

	if (!recorder->count || time != recorder->next_time) {
		msg->header = fxb_header(FXB_MSG_RX_AUDIO,
					 FXB_LENGTH(fxb_audio, sample, FXB_RECORDER_SAMPLES));
		msg->time = fxb_le32(time - FXB_FILTER_DELAY);
		msg->flags = 0;
		recorder->count = 0;
	}
	recorder->next_time = time + FXB_BLOCK;
	msg->flags |= fxb_le16(flags);

	fxb_downsample(&recorder->filter, in, samples);
	for (int i = 0; i < FXB_AUDIO_BLOCK; i++)
		msg->sample[recorder->count++] = fxb_le16((uint16_t)samples[i]);

	if (recorder->count < FXB_RECORDER_SAMPLES)
		return NULL;
	recorder->count = 0;
	return &msg->header;
}
