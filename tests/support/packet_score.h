/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs our packet receiver, or Dire Wolf's, over a test signal. */
#ifndef FXB_TESTS_PACKET_SCORE_H
#define FXB_TESTS_PACKET_SCORE_H

#include "support/packet_signal.h"

/* Of a signal that packet_signal_make() did not make, every frame counts as good. */
struct packet_score {
	unsigned int good;
	unsigned int wrong; /* never sent, given twice, or out of order */
	double cpu_s;
};

/* With 1600 and 1800 Hz for AFSK 300. */
struct fxb_modem_config packet_config(enum fxb_mode mode);

/* Calls @deliver for each frame, to the very last. */
void packet_receive(const struct fxb_modem_config *config, const struct packet_signal *signal,
		    fxb_frame_fn *deliver, void *context);

struct packet_score packet_score(const struct fxb_modem_config *config,
				 const struct packet_signal *signal);

/* Ends the program if atest cannot be run. */
struct packet_score packet_score_atest(enum fxb_mode mode, const struct packet_signal *signal);

#endif
