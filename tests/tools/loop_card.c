// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: loop_card SOCKET [NAME=VALUE...]
 * A card with the board's latency and the test plug fitted, on which faults can
 * be planted. It runs as fast as its client reads, and prints each change of PTT.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "card/pace.h"
#include "card/server.h"
#include "dsp/noise.h"
#include "program/notice.h"
#include "program/stop.h"

#define ROUND_TRIP_MS 24
#define INPUT_MS 2
#define DROPOUT_PERIOD_MS 250

/* Levels are fractions of full scale. A corner of 0 Hz is no filter. */
static struct {
	double gain, keyed_gain, high_pass_hz, low_pass_hz, clip, noise, hum, offset, board, speed;
	double late, dead_band, dropout_ms;
} circuit = { .gain = 0.95,
	      .keyed_gain = 0.82,
	      .high_pass_hz = 20,
	      .clip = 1,
	      .noise = 0.001,
	      .board = 1,
	      .speed = 200 };

static const struct {
	const char *name;
	double *value;
} knobs[] = {
	{ "gain=", &circuit.gain },
	{ "keyed_gain=", &circuit.keyed_gain }, /* what the closed contact leaves */
	{ "high_pass_hz=", &circuit.high_pass_hz },
	{ "low_pass_hz=", &circuit.low_pass_hz },
	{ "clip=", &circuit.clip },
	{ "dead_band=", &circuit.dead_band },
	{ "dropout_ms=", &circuit.dropout_ms }, /* in each DROPOUT_PERIOD_MS */
	{ "noise=", &circuit.noise },
	{ "hum=", &circuit.hum },
	{ "offset=", &circuit.offset },
	{ "board=", &circuit.board }, /* 0 for a card of another kind */
	{ "speed=", &circuit.speed },
	{ "late=", &circuit.late }, /* 1 takes no command during a tone */
};

static bool turn_knob(const char *word)
{
	for (size_t i = 0; i < ARRAY_SIZE(knobs); i++)
		if (!strncmp(word, knobs[i].name, strlen(knobs[i].name)))
			return parse_number(word + strlen(knobs[i].name), knobs[i].value);
	return false;
}

static double one_pole(double *state, double x, double corner_hz)
{
	return *state += (x - *state) * (1 - exp(-2 * M_PI * corner_hz / FXB_CLOCK_HZ));
}

static int16_t through_plug(int16_t sample, bool keyed, uint32_t time)
{
	static struct rng rng = { 1 };
	static double lows, kept;
	uint32_t ms = time / FXB_BLOCK;
	double x = CLAMP(sample / (double)INT16_MAX, -circuit.clip, circuit.clip);

	x -= CLAMP(x, -circuit.dead_band, circuit.dead_band);
	x -= one_pole(&lows, x, circuit.high_pass_hz);
	if (circuit.low_pass_hz > 0)
		x = one_pole(&kept, x, circuit.low_pass_hz);
	x *= circuit.gain * (keyed ? circuit.keyed_gain : 1);
	if (ms % DROPOUT_PERIOD_MS < circuit.dropout_ms)
		x = 0;
	x += circuit.offset + circuit.noise * rng_gauss(&rng) +
	     circuit.hum * sin(2 * M_PI * 50 * time / FXB_CLOCK_HZ);
	return (int16_t)(INT16_MAX * CLAMP(x, -1, 1));
}

static void run_block(struct fxb_card *card)
{
	static int16_t buffered[ROUND_TRIP_MS][FXB_BLOCK];
	static bool keyed[INPUT_MS], was_keyed;
	static unsigned int block;
	int16_t *out = buffered[block % ROUND_TRIP_MS], in[FXB_BLOCK];
	bool *ptt = &keyed[block++ % INPUT_MS];

	for (int i = 0; i < FXB_BLOCK; i++)
		in[i] = through_plug(out[i], *ptt, card->time + i);
	*ptt = fxb_card_run(card, in, out);
	if (*ptt != was_keyed)
		printf("PTT %s\n", *ptt ? "on" : "off");
	was_keyed = *ptt;
}

static void run_step(struct fxb_card *card)
{
	for (int i = 0; i < PACE_STEP_BLOCKS; i++)
		run_block(card);
	if (circuit.late > 0 && fxb_player_busy(&card->player))
		while (fxb_guard_ptt(&card->guard))
			run_block(card);
}

int main(int argc, char **argv)
{
	struct error err = { "usage: loop_card SOCKET [NAME=VALUE...]" };
	bool understood = argc > 1;
	struct server *server;
	struct pace pace;

	for (int i = 2; i < argc; i++)
		understood &= turn_knob(argv[i]);
	pace = (struct pace){ circuit.speed };
	server = server_create(circuit.board > 0 ? "faxboard RP2040" : "soft card", "LOOP");
	if (!understood || server_listen(server, argv[1], &err)) {
		notice("%s", err.text);
		return EXIT_FAILURE;
	}

	fxb_card_set_latency(server_core(server), ROUND_TRIP_MS, INPUT_MS);
	stop_catch_signals();
	setlinebuf(stdout);
	puts("ready");
	for (server_serve(server); !stop_requested(); server_serve(server)) {
		bool idle = !server_has_listeners(server) && !fxb_card_busy(server_core(server));

		if (idle || server_awaits_reader(server) || !pace_take(&pace))
			server_wait(&server, 1, idle ? FXB_HEARTBEAT_MS : PACE_GLANCE_MS);
		else
			run_step(server_core(server));
	}
	server_destroy(server);
	return EXIT_SUCCESS;
}
