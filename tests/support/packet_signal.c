// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bursts are modulated in floating point, each with its own bit clock. Over FM
 * the noise is added to the complex carrier, ahead of the IF filter and the
 * discriminator, so that it has the real thing's clicks and rising spectrum;
 * between bursts the carrier is off, as with an open squelch.
 */
#include "support/packet_signal.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/link/hdlc.h"
#include "dsp/fir.h"
#include "dsp/noise.h"
#include "program/alloc.h"

#define RATE_HZ ((double)FXB_CLOCK_HZ)
#define EMPHASIS_S 750e-6
#define ROLL_OFF 0.5
#define PULSE_BITS 4 /* on each side */
#define PULSE_STEPS 256 /* a bit */
#define FILTER_TAPS 49
#define GAP_BITS 100
#define BPSK_HZ 1500
#define TAIL_FLAGS 2
#define RMS_LEVEL 4000

struct sender {
	struct packet_channel channel;
	struct rng rng;
	float pulse[2 * PULSE_BITS * PULSE_STEPS + 1];
	uint32_t nrzi;
	uint32_t scrambler;
	int8_t *levels;
	size_t bits;
	float *audio;
	bool *keyed;
	size_t count;
};

void packet_signal_frame(const struct packet_signal *signal, unsigned int number, uint8_t *data)
{
	static const char calls[] = "TEST  pN0CALL0";
	struct rng rng = { signal->seed << 20 | number };
	char digits[16];

	for (size_t i = 0; i < sizeof(calls) - 1; i++)
		data[i] = (uint8_t)(calls[i] << 1);
	data[13] |= 1;
	data[14] = 0x03;
	data[15] = 0xf0;
	snprintf(digits, sizeof(digits), "%0*u", PACKET_NUMBER_DIGITS, number);
	memcpy(data + PACKET_HEADER_SIZE, digits, PACKET_NUMBER_DIGITS);
	for (size_t i = PACKET_HEADER_SIZE + PACKET_NUMBER_DIGITS; i < signal->size; i++)
		data[i] = (uint8_t)('!' + rng_below(&rng, '~' - '!' + 1));
}

static double sinc(double x)
{
	return fabs(x) < 1e-9 ? 1 : sin(M_PI * x) / (M_PI * x);
}

static void design_pulse(struct sender *sender)
{
	double sharpness = M_PI * 0.5 * sqrt(2 / M_LN2);

	for (size_t i = 0; i < ARRAY_SIZE(sender->pulse); i++) {
		double t = (double)i / PULSE_STEPS - PULSE_BITS;
		double taper = M_PI / 4 * (sinc(ROLL_OFF * t + 0.5) + sinc(ROLL_OFF * t - 0.5));
		double bell = (erf(sharpness * (t + 0.5)) - erf(sharpness * (t - 0.5))) / 2;

		sender->pulse[i] = (float)(sender->channel.gaussian ? bell : sinc(t) * taper);
	}
}

static void add_levels(struct sender *sender, struct fxb_framer *framer)
{
	for (int bit; (bit = fxb_framer_next(framer)) != FXB_NO_BIT;) {
		unsigned int level = fxb_nrzi_encode(&sender->nrzi, (unsigned int)bit);

		if (sender->channel.mode == FXB_MODE_G3RUH9600 || sender->channel.scramble)
			level = fxb_scramble(&sender->scrambler, level);
		sender->levels[sender->bits++] = level ? 1 : -1;
	}
}

static float pulses_at(const struct sender *sender, double bit)
{
	float sum = 0;

	for (long i = (long)bit - PULSE_BITS + 1; i < (long)bit + PULSE_BITS; i++) {
		long at = lround((bit - 0.5 - (double)i + PULSE_BITS) * PULSE_STEPS);

		if (i >= 0 && i < (long)sender->bits)
			sum += (float)sender->levels[i] * sender->pulse[at];
	}
	return sum;
}

static double tone_hz(const struct sender *sender, double bit)
{
	bool mark = sender->levels[MIN((size_t)bit, sender->bits - 1)] > 0;
	double error_hz =
		sender->channel.offset_hz + (mark ? 1 : -1) * sender->channel.narrowing_hz;

	if (sender->channel.mode == FXB_MODE_AFSK300)
		return (mark ? 1600 : 1800) + error_hz;
	return (mark ? 1200 : 2200) + error_hz;
}

static void modulate(struct sender *sender)
{
	const struct packet_channel *channel = &sender->channel;
	double error = rng_uniform(&sender->rng, -channel->clock_error, channel->clock_error);
	double step = fxb_mode_baud(channel->mode) * (1 + error + channel->speed_error) / RATE_HZ;
	double turns = rng_uniform(&sender->rng, 0, 1), bit = rng_uniform(&sender->rng, 0, step);

	while (bit < (double)sender->bits) {
		/* A change of tone falls between samples. */
		double before = fmin((floor(bit) + 1 - bit) / step, 1);
		float *sample = &sender->audio[sender->count];

		sender->keyed[sender->count++] = true;
		if (channel->mode == FXB_MODE_G3RUH9600) {
			*sample = pulses_at(sender, bit);
		} else if (channel->mode == FXB_MODE_BPSK1200) {
			*sample = pulses_at(sender, bit) *
				  sinf((float)(2 * M_PI * (turns - floor(turns))));
			turns += (BPSK_HZ + channel->offset_hz) / RATE_HZ;
		} else {
			*sample = sinf((float)(2 * M_PI * (turns - floor(turns))));
			turns += before * tone_hz(sender, bit) / RATE_HZ;
			turns += (1 - before) * tone_hz(sender, bit + 1) / RATE_HZ;
		}
		bit += step;
	}
}

static void send_burst(struct sender *sender, const uint8_t *data)
{
	uint32_t gap =
		sender->channel.gap_bits * FXB_CLOCK_HZ / fxb_mode_baud(sender->channel.mode);
	struct fxb_framer framer;

	sender->count += gap / 2 + rng_below(&sender->rng, gap / 2);
	sender->bits = 0;
	fxb_framer_flags(&framer, sender->channel.flags);
	add_levels(sender, &framer);
	fxb_framer_frame(&framer, data, sender->channel.size);
	add_levels(sender, &framer);
	fxb_framer_flags(&framer, TAIL_FLAGS);
	add_levels(sender, &framer);
	modulate(sender);
}

/* Both kinds of emphasis leave 2200 Hz at its level. */
static void emphasise(float *audio, size_t count, bool undo)
{
	double pole = exp(-1 / (EMPHASIS_S * RATE_HZ)), last = 0;
	double gain = cabs(1 - pole * cexp(2 * M_PI * I * 2200 / RATE_HZ));

	for (size_t i = 0; i < count; i++) {
		double in = audio[i];

		audio[i] = (float)(undo ? in * gain + pole * last : (in - pole * last) / gain);
		last = undo ? audio[i] : in;
	}
}

static void low_pass(float *audio, size_t count, double cutoff_hz)
{
	float taps[FILTER_TAPS];

	fir_lowpass(taps, FILTER_TAPS, cutoff_hz, RATE_HZ);
	for (size_t i = 0; i < count; i++)
		audio[i] = i + FILTER_TAPS <= count ? fir_dot(taps, audio + i, FILTER_TAPS) : 0;
}

static void high_pass(float *audio, size_t count, double corner_hz)
{
	double mean = 0;

	for (size_t i = 0; i < count; i++) {
		mean += (audio[i] - mean) * 2 * M_PI * corner_hz / RATE_HZ;
		audio[i] -= (float)mean;
	}
}

static void cross_fm_link(struct sender *sender)
{
	const struct packet_channel *channel = &sender->channel;
	bool fast = channel->mode == FXB_MODE_G3RUH9600;
	double if_hz = fast ? 15000 : 12000, offset_hz = fast ? channel->offset_hz : 0, turns = 0;
	float sigma = (float)sqrt(pow(10, -channel->snr_db / 10) * RATE_HZ / if_hz / 2);
	size_t count = sender->count;
	float *re = xcalloc(2 * count, sizeof(*re)), *im = re + count;

	for (size_t i = 0; i < count; i++) {
		turns += (channel->deviation_hz * sender->audio[i] + offset_hz) / RATE_HZ;
		turns -= floor(turns);
		if (sender->keyed[i])
			sincosf((float)(2 * M_PI * turns), &im[i], &re[i]);
	}
	noise_add(&sender->rng, re, 2 * count, sigma);
	low_pass(re, count, if_hz / 2);
	low_pass(im, count, if_hz / 2);
	for (size_t i = 1; i < count; i++)
		sender->audio[i] = cargf((re[i] + I * im[i]) * (re[i - 1] - I * im[i - 1]));
	free(re);
}

static double keyed_power(const struct sender *sender)
{
	double energy = 0, keyed = 0;

	for (size_t i = 0; i < sender->count; i++) {
		energy += sender->audio[i] * sender->audio[i];
		keyed += sender->keyed[i];
	}
	return energy / keyed;
}

static void add_whistle(struct sender *sender, const struct packet_whistle *whistle, double power)
{
	double size = sqrt(2 * power) * pow(10, whistle->db / 20);

	for (size_t i = 0; whistle->hz && i < sender->count; i++) {
		double t = (double)i / RATE_HZ,
		       turns = t * (whistle->hz + whistle->drift_hz_s * t / 2);

		sender->audio[i] += (float)size * sinf((float)(2 * M_PI * (turns - floor(turns))));
	}
}

static void add_clicks(struct sender *sender, const struct packet_clicks *clicks, double power)
{
	size_t length = (size_t)ceil(clicks->seconds * RATE_HZ);
	size_t count = (size_t)(clicks->a_second * (double)sender->count / RATE_HZ);

	while (count--)
		noise_add(&sender->rng,
			  sender->audio + rng_below(&sender->rng, sender->count - length), length,
			  (float)(sqrt(power) * pow(10, clicks->db / 20)));
}

static void fade(struct sender *sender)
{
	struct fading *path =
		xcheck(fading_create(&sender->channel.fading, RATE_HZ, sender->rng.state));

	fading_apply(path, sender->audio, sender->count);
	fading_destroy(path);
}

static void cross_channel(struct sender *sender)
{
	const struct packet_channel *channel = &sender->channel;
	double power;

	if (channel->pre_emphasis || channel->dull)
		emphasise(sender->audio, sender->count, channel->dull);
	if (channel->fading.spread_hz)
		fade(sender);
	power = keyed_power(sender);
	if (channel->fm) {
		cross_fm_link(sender);
		power *= pow(2 * M_PI * channel->deviation_hz / RATE_HZ, 2);
	} else {
		noise_add(&sender->rng, sender->audio, sender->count,
			  noise_sigma(power, channel->snr_db, RATE_HZ));
	}
	for (size_t i = 0; channel->squelch && i < sender->count; i++)
		sender->audio[i] *= (float)sender->keyed[i];
	if (channel->de_emphasis)
		emphasise(sender->audio, sender->count, true);
	if (channel->audio_hz)
		low_pass(sender->audio, sender->count, channel->audio_hz);
	if (channel->coupling_hz)
		high_pass(sender->audio, sender->count, channel->coupling_hz);
	for (size_t i = 0; i < ARRAY_SIZE(channel->whistles); i++)
		add_whistle(sender, &channel->whistles[i], power);
	add_clicks(sender, &channel->clicks, power);
}

struct packet_signal packet_signal_from(const float *audio, size_t count)
{
	struct packet_signal signal = { xcalloc(count, sizeof(int16_t)), .count = count };
	double energy = 1e-30, peak = 1e-30, gain;

	for (size_t i = 0; i < count; i++) {
		energy += audio[i] * audio[i];
		peak = MAX(peak, fabsf(audio[i]));
	}
	gain = fmin(RMS_LEVEL / sqrt(energy / (double)count), INT16_MAX / peak);
	for (size_t i = 0; i < count; i++)
		signal.samples[i] = (int16_t)lrint(audio[i] * gain);
	return signal;
}

static struct packet_channel with_defaults(struct packet_channel channel)
{
	channel.deviation_hz = channel.deviation_hz ? channel.deviation_hz : 3000;
	channel.clock_error = channel.clock_error ? channel.clock_error : 0.002;
	channel.flags = channel.flags ? channel.flags : 24;
	channel.size = channel.size ? channel.size : 100;
	channel.gap_bits = channel.gap_bits ? channel.gap_bits : GAP_BITS;
	return channel;
}

struct packet_signal packet_signal_make(const struct packet_channel *channel, unsigned int frames,
					uint64_t seed)
{
	struct sender sender = { .channel = with_defaults(*channel), .rng = { seed } };
	struct packet_signal signal = { .frames = frames,
					.size = sender.channel.size,
					.seed = seed };
	size_t burst_bits = 10 * (sender.channel.flags + signal.size + 8) + sender.channel.gap_bits;
	size_t bit_samples = FXB_CLOCK_HZ / fxb_mode_baud(channel->mode);
	size_t room = (frames + 1) * burst_bits * bit_samples;
	uint8_t data[FXB_MAX_FRAME];

	design_pulse(&sender);
	sender.levels = xcalloc(burst_bits, sizeof(*sender.levels));
	sender.audio = xcalloc(room, sizeof(*sender.audio));
	sender.keyed = xcalloc(room, sizeof(*sender.keyed));
	for (unsigned int i = 0; i < frames; i++) {
		packet_signal_frame(&signal, i, data);
		send_burst(&sender, data);
	}
	sender.count += GAP_BITS * bit_samples;
	cross_channel(&sender);
	signal.samples = packet_signal_from(sender.audio, sender.count).samples;
	signal.count = sender.count;
	free(sender.levels);
	free(sender.audio);
	free(sender.keyed);
	return signal;
}
