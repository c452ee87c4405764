/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Frames to audio at FXB_CLOCK_HZ. Queue one item (flags, a frame or the end),
 * run until fewer samples come than were asked for, and queue the next: the
 * waveform is unbroken.
 */
#ifndef FXB_CORE_MODEM_TRANSMITTER_H
#define FXB_CORE_MODEM_TRANSMITTER_H

#include "core/modem/bpsk_modulator.h"
#include "core/link/fx25.h"
#include "core/link/hdlc.h"
#include "core/modem/modem.h"
#include "core/modem/modulator.h"

struct fxb_transmitter {
	struct fxb_modem_config config;
	struct fxb_framer framer;
	uint32_t nrzi;
	uint32_t scrambler;
	uint32_t run_out; /* silent bits still to go through the modulator */
	union {
		struct fxb_afsk_modulator afsk;
		struct fxb_g3ruh_modulator g3ruh;
		struct fxb_bpsk_modulator bpsk;
	};
	uint32_t samples_per_bit;
	uint32_t unsent; /* at the end of samples */
	int16_t samples[FXB_MAX_SAMPLES_PER_BIT];
	uint8_t block[FXB_FX25_MAX_SIZE];
};

/* Call at each key-up. */
void fxb_transmitter_init(struct fxb_transmitter *tx, const struct fxb_modem_config *config);

/* Flags for at least @ms, and at least one. */
void fxb_transmitter_flags(struct fxb_transmitter *tx, uint32_t ms);

/*
 * @data must last until it has been sent. The FCS and a closing flag are added,
 * and FX.25 if it is set and a block will hold the frame.
 */
void fxb_transmitter_frame(struct fxb_transmitter *tx, const uint8_t *data, size_t size);

/* Lets the signal die away without a click. */
void fxb_transmitter_end(struct fxb_transmitter *tx);

size_t fxb_transmitter_run(struct fxb_transmitter *tx, int16_t *out, size_t count);

/* The longest that a frame of @size bytes can take. */
uint32_t fxb_transmitter_frame_ms(const struct fxb_modem_config *config, size_t size);

#endif
