// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/modem/transmitter.h"

#define RUN_OUT_BITS 8

void fxb_transmitter_init(struct fxb_transmitter *tx, const struct fxb_modem_config *config)
{
	__builtin_memset(tx, 0, sizeof(*tx));
	tx->config = *config;
	tx->samples_per_bit = FXB_CLOCK_HZ / fxb_mode_baud(config->mode);
	if (config->mode == FXB_MODE_BPSK1200)
		fxb_bpsk_modulator_init(&tx->bpsk, config);
	else if (config->mode != FXB_MODE_G3RUH9600)
		fxb_afsk_modulator_init(&tx->afsk, config);
}

void fxb_transmitter_flags(struct fxb_transmitter *tx, uint32_t ms)
{
	uint32_t count = (ms * fxb_mode_baud(tx->config.mode) + 7999) / 8000;

	fxb_framer_flags(&tx->framer, count ? count : 1);
}

void fxb_transmitter_frame(struct fxb_transmitter *tx, const uint8_t *data, size_t size)
{
	size_t coded =
		tx->config.fx25 ? fxb_fx25_encode(tx->block, data, size, tx->config.fx25) : 0;

	if (coded)
		fxb_framer_raw(&tx->framer, tx->block, coded);
	else
		fxb_framer_frame(&tx->framer, data, size);
}

void fxb_transmitter_end(struct fxb_transmitter *tx)
{
	tx->run_out = RUN_OUT_BITS;
}

static int line_level(struct fxb_transmitter *tx, unsigned int bit)
{
	unsigned int level = fxb_nrzi_encode(&tx->nrzi, bit);
	enum fxb_mode mode = tx->config.mode;

	if (mode == FXB_MODE_G3RUH9600 || (mode == FXB_MODE_BPSK1200 && tx->config.scramble))
		level = fxb_scramble(&tx->scrambler, level);
	return (int)level;
}

static bool modulate_next_bit(struct fxb_transmitter *tx)
{
	int level = fxb_framer_next(&tx->framer);

	if (level != FXB_NO_BIT)
		level = line_level(tx, (unsigned int)level);
	else if (tx->run_out)
		tx->run_out--;
	else
		return false;

	if (tx->config.mode == FXB_MODE_BPSK1200)
		fxb_bpsk_modulate(&tx->bpsk, level, tx->samples);
	else if (tx->config.mode == FXB_MODE_G3RUH9600)
		fxb_g3ruh_modulate(&tx->g3ruh, level, tx->samples);
	else
		fxb_afsk_modulate(&tx->afsk, level, tx->samples);
	tx->unsent = tx->samples_per_bit;
	return true;
}

size_t fxb_transmitter_run(struct fxb_transmitter *tx, int16_t *out, size_t count)
{
	size_t done = 0;

	while (done < count && (tx->unsent || modulate_next_bit(tx)))
		out[done++] = tx->samples[tx->samples_per_bit - tx->unsent--];
	return done;
}

uint32_t fxb_transmitter_frame_ms(const struct fxb_modem_config *config, size_t size)
{
	uint32_t bits = ((uint32_t)size + FXB_FCS_SIZE) * 8 * 6 / 5 + 8;

	if (config->fx25 && bits < 8 * (FXB_FX25_MAX_SIZE + 1))
		bits = 8 * (FXB_FX25_MAX_SIZE + 1);
	return bits * 1000 / fxb_mode_baud(config->mode) + 1;
}
