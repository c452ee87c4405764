// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/hindrance.h"

#include <complex.h>
#include <err.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/front.h"
#include "port/on_samples.h"
#include "program/alloc.h"
#include "support/score.h"
#include "support/text_path.h"

#define TEXT_S 10
#define TAIL_S 1
#define CLICK_DB 30
#define LEAST_OFF_TONE_HZ 4
#define PIECE 1200

static float amplitude_at(double db)
{
	return (float)sqrt(MIX_NOISE_POWER * pow(10, db / 10));
}

void mix_add_carrier(struct mix *mix, double hz, double hz_a_second, double db, double from_s)
{
	double complex phasor = M_SQRT2 * amplitude_at(db) * cexp(I * hz);
	double complex turn = cexp(2 * M_PI * I * hz / mix->rate_hz);
	double complex bend = cexp(2 * M_PI * I * hz_a_second / mix->rate_hz / mix->rate_hz);

	for (size_t i = (size_t)(from_s * mix->rate_hz); i < mix->count; i++) {
		mix->samples[i] += (float)creal(phasor);
		phasor *= turn;
		turn *= bend;
	}
}

static double choose_hz(const struct emission *emission, enum place place, struct rng *rng)
{
	double half_hz = emission_width_hz(emission) / 2, side = rng_below(rng, 2) ? 1 : -1, off_hz;

	if (place == PLACE_MIDDLE)
		return emission->center_hz + (emission->shift_hz ? 0 : 6);
	do
		off_hz = place == PLACE_INSIDE ? rng_uniform(rng, 0, half_hz) :
						 half_hz + rng_uniform(rng, 30, 500);
	while (fabs(off_hz - emission->shift_hz / 2) < LEAST_OFF_TONE_HZ);
	return emission->center_hz + (emission->center_hz - off_hz < 200 ? 1 : side) * off_hz;
}

static void add_carriers(struct hindered *hindered, const struct hindrance *hindrance,
			 double snr_db, struct rng *rng)
{
	struct mix carriers = { TEXT_RATE_HZ };

	mix_extend(&carriers, mix_seconds(&hindered->mix));
	for (size_t i = 0; i < ARRAY_SIZE(hindrance->carriers) && hindrance->carriers[i].place; i++)
		mix_add_carrier(&carriers,
				choose_hz(&hindered->emission, hindrance->carriers[i].place, rng),
				hindrance->hz_a_second, snr_db + hindrance->carriers[i].db,
				hindrance->quiet_s + MAX(-hindrance->lead_s, 0));
	if (hindrance->spread_hz) {
		struct fading *fading =
			xcheck(fading_create(&(struct fading_params){ 0.002, hindrance->spread_hz },
					     TEXT_RATE_HZ, rng_u32(rng)));

		fading_apply(fading, carriers.samples, carriers.count);
		fading_destroy(fading);
	}
	for (size_t i = 0; i < MIN(carriers.count, hindered->mix.count); i++)
		hindered->mix.samples[i] += carriers.samples[i];
	free(carriers.samples);
}

static void add_clicks(struct mix *mix, const struct hindrance *hindrance, double snr_db,
		       struct rng *rng)
{
	double keep = exp(-1 / (hindrance->click_s * mix->rate_hz)), level = 0;
	uint32_t apart = (uint32_t)(mix->rate_hz / hindrance->clicks_a_second);

	for (size_t i = 0; i < mix->count; i++) {
		level = rng_below(rng, apart) ? keep * level : 1;
		if (level > 1e-3)
			mix->samples[i] +=
				(float)level * amplitude_at(snr_db + CLICK_DB) * rng_gauss(rng);
		else
			level = 0;
	}
}

struct hindered hinder(const struct mode *mode, const struct hindrance *hindrance, double snr_db,
		       struct rng *rng)
{
	struct hindered hindered = { emission_choose(mode, rng), { TEXT_RATE_HZ } };
	struct emission *emission = &hindered.emission;

	if (emission->shift_hz) {
		emission->center_hz = CLAMP(emission->center_hz, 500, 3000);
		emission->shift_hz = fsk_defaults(mode).shift_hz;
		emission->speed = fsk_defaults(mode).baud;
	}
	emission->options[0] = '\0';
	emission_make(emission, TEXT_S, rng);
	mix_add(&hindered.mix, &emission->sound, hindrance->quiet_s + MAX(hindrance->lead_s, 0),
		snr_db);
	mix_extend(&hindered.mix, mix_seconds(&hindered.mix) + TAIL_S);
	add_carriers(&hindered, hindrance, snr_db, rng);
	if (hindrance->clicks_a_second)
		add_clicks(&hindered.mix, hindrance, snr_db, rng);
	if (snr_db < NO_NOISE_DB)
		mix_add_noise(&hindered.mix, rng);
	return hindered;
}

void hindered_free(struct hindered *hindered)
{
	emission_free(&hindered->emission);
	free(hindered->mix.samples);
}

static struct setup reading_setup(const struct emission *emission, bool given)
{
	double to_mark_hz = emission->shift_hz / (emission->reverse ? 2 : -2);
	char options[100] = "";

	if (given && emission->shift_hz)
		append(options, sizeof(options), "--mark %g --space %g --baud %g",
		       emission->center_hz + to_mark_hz, emission->center_hz - to_mark_hz,
		       emission->speed);
	else if (given)
		append(options, sizeof(options), "--center %g", emission->center_hz);
	if (emission->mode == &ascii_mode && given)
		append(options, sizeof(options), " --bits 8");
	if (emission->mode == &rtty_mode)
		append(options, sizeof(options), " --figures us --unshift on");
	return setup_with(emission->mode, MODE_DECODE, options);
}

static void read_named(const struct hindered *hindered, unsigned int how, const struct sink *sink)
{
	struct setup setup = reading_setup(&hindered->emission, how & READ_GIVEN);
	struct modem *modem = xcheck(setup.mode->create(setup.mode, &setup.params, sink));
	struct front *front = xcheck(front_create(&setup, modem));
	const struct mix *mix = &hindered->mix;

	front_be_patient(front);
	for (size_t at = 0; at < mix->count; at += PIECE) {
		if (how & READ_BARE)
			setup.mode->receive(modem, mix->samples + at, MIN(PIECE, mix->count - at));
		else
			front_receive(front, mix->samples + at, MIN(PIECE, mix->count - at));
	}
	front_finish(front);
	front_destroy(front);
	setup.mode->destroy(modem);
}

static void read_any(const struct mix *mix, const struct sink *sink)
{
	struct setup setup = setup_of(&auto_mode);
	struct error error;
	struct port *port = xcheck(port_on_samples(mix->rate_hz, &setup, sink, &error));

	if (port_push(port, mix->samples, mix->count, &error) || port_push_end(port, &error))
		errx(1, "%s", error.text);
	port_finish(port);
	port_close(port);
}

double hindered_errors(const struct hindered *hindered, unsigned int how)
{
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	double errors;

	if (how & READ_AUTO)
		read_any(&hindered->mix, &sink);
	else
		read_named(hindered, how, &sink);
	errors = character_error_rate(hindered->emission.text, typist.received);
	typist_free(&typist);
	return errors;
}
