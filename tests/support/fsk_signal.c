// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/fsk_signal.h"

#include <math.h>
#include <string.h>

static void add_level(struct fsk_signal *signal, double hz, double level, double bits)
{
	signal->time_s += bits / signal->baud;
	while ((double)signal->sound.count < signal->time_s * TEXT_RATE_HZ) {
		double now_s = (double)signal->sound.count / TEXT_RATE_HZ;
		float sample;

		signal->phase += (hz + signal->drift_hz_s * now_s) / TEXT_RATE_HZ;
		sample = level * sin(2 * M_PI * (signal->switched ? hz * now_s : signal->phase));
		sound_add(&signal->sound, &sample, 1);
	}
}

void fsk_add_tone(struct fsk_signal *signal, bool mark, double bits)
{
	add_level(signal, mark ? signal->mark_hz : signal->space_hz,
		  mark ? 1 : 1 - signal->space_loss, bits);
}

void fsk_add_bits(struct fsk_signal *signal, const char *bits)
{
	for (; *bits; bits++) {
		if (*bits == '-')
			add_level(signal, 0, 0, 1);
		else if (strchr("B1Y0", *bits))
			fsk_add_tone(signal, strchr("B1", *bits), 1);
	}
}

void fsk_add_baudot(struct fsk_signal *signal, const char *keys, double stop_bits)
{
	static const char tape[] = "_E\nA SIU\rDRJNFCKTZLWHYPQOBG>MXV<";

	for (; *keys; keys++) {
		long code = strchr(tape, *keys) - tape;

		fsk_add_tone(signal, false, 1);
		for (int bit = 0; bit < 5; bit++)
			fsk_add_tone(signal, code >> bit & 1, 1);
		fsk_add_tone(signal, true, stop_bits);
	}
}

void fsk_add_ascii(struct fsk_signal *signal, const char *text, unsigned int data_bits,
		   enum parity parity, double stop_bits)
{
	for (; *text; text++) {
		bool odd = false;

		fsk_add_tone(signal, false, 1);
		for (unsigned int bit = 0; bit < data_bits; bit++) {
			fsk_add_tone(signal, *text >> bit & 1, 1);
			odd ^= *text >> bit & 1;
		}
		if (parity != PARITY_NONE)
			fsk_add_tone(signal, odd == (parity == PARITY_EVEN), 1);
		fsk_add_tone(signal, true, stop_bits);
	}
}
