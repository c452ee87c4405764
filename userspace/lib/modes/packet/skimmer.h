/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One packet receiver, or for AFSK 300 enough of them to hear the whole audio band. */
#ifndef FXB_MODES_PACKET_SKIMMER_H
#define FXB_MODES_PACKET_SKIMMER_H

#include "core/modem/receiver.h"

#define SKIMMER_CHANNELS 16

struct skimmer_channel {
	struct skimmer *skimmer;
	int offset_hz;
	bool held;
	uint64_t due; /* when its last frame is passed on, if no neighbour does better */
	uint64_t end;
	struct fxb_frame frame;
	uint8_t data[FXB_MAX_FRAME];
	struct fxb_receiver receiver;
};

/* It must not move, but may be copied away and back. */
struct skimmer {
	fxb_frame_fn *deliver;
	void *context;
	uint64_t position;
	uint64_t input_end;
	unsigned int count;
	struct skimmer_channel channels[SKIMMER_CHANNELS];
};

/*
 * @skimmer must be all zeros. With @search, only the shift of @config's tones matters, and a
 * frame's offset is its distance from them. Otherwise all is as for struct fxb_receiver.
 */
void skimmer_init(struct skimmer *skimmer, const struct fxb_modem_config *config, bool search,
		  fxb_frame_fn *deliver, void *context);
void skimmer_run(struct skimmer *skimmer, const int16_t *in, size_t count);

#endif
