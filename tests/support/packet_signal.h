/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Seeded packet audio as a radio would give it, from a modulator that is not the product's. */
#ifndef FXB_TESTS_PACKET_SIGNAL_H
#define FXB_TESTS_PACKET_SIGNAL_H

#include "core/modem/modem.h"
#include "dsp/fading.h"

#define PACKET_HEADER_SIZE 16
#define PACKET_NUMBER_DIGITS 5

/* Fields left at 0 leave the signal alone, or give what the comment says. */
struct packet_channel {
	enum fxb_mode mode;
	double snr_db; /* in 3 kHz; over FM, the carrier's in the IF */
	bool fm; /* 3 kHz deviation; a 12 kHz IF, 15 kHz for 9600; a discriminator */
	bool squelch; /* silence between bursts */
	bool pre_emphasis; /* 750 us, before the noise */
	bool de_emphasis; /* 750 us, after it */
	bool dull; /* de-emphasis before the noise */
	bool gaussian; /* 9600: BT 0.5 in place of a raised cosine */
	double deviation_hz; /* 3000 */
	double offset_hz; /* of the tones; for 9600, of the carrier */
	double narrowing_hz; /* each tone is this much nearer the other: V.23's are 100 */
	double audio_hz; /* the receiver's low-pass */
	double coupling_hz; /* and its high-pass */
	struct fading_params fading;
	double clock_error; /* each sender is off by up to this: 0.002 */
	unsigned int flags; /* 24 */
	unsigned int size; /* 100 */
	unsigned int gap_bits; /* before each burst there is from half of this to all: 100 */
	double speed_error; /* every sender is off by this as well */
	bool scramble; /* BPSK, which is on 1500 Hz and the offset */

	/* These join the audio at the end. Levels are over the signal's power. */
	struct packet_whistle {
		double hz;
		double db;
		double drift_hz_s;
	} whistles[2];
	struct packet_clicks {
		double a_second;
		double db;
		double seconds; /* of white noise in each */
	} clicks;
};

struct packet_signal {
	int16_t *samples; /* at FXB_CLOCK_HZ; the caller frees them */
	size_t count;
	unsigned int frames;
	unsigned int size;
	uint64_t seed;
};

/* Each frame is a burst of its own, with noise between. */
struct packet_signal packet_signal_make(const struct packet_channel *channel, unsigned int frames,
					uint64_t seed);

/* Frame @number: a header, the number in decimal, and random text. */
void packet_signal_frame(const struct packet_signal *signal, unsigned int number, uint8_t *data);

/* Scales @audio to a level that leaves room for its peaks. */
struct packet_signal packet_signal_from(const float *audio, size_t count);

#endif
