// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/arq_contact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/front.h"
#include "program/alloc.h"
#include "support/clock_error.h"

#define STEP 120
#define STEP_S ((double)STEP / TEXT_RATE_HZ)
#define CARD_LAG_S 0.02
#define WINDOW 3000 /* samples that a card takes ahead of its clock */
#define LONGEST_STALL (TEXT_RATE_HZ / 2)
#define WARP_AHEAD 240 /* samples; the most that a burst can be made early */
#define SINE_POWER 0.5
#define CALL_LIMIT_S 60
#define MUTING 0.003f
#define SLOWEST_CHARACTER_S 2

static void create_station(struct arq_contact *contact, int number)
{
	const struct arq_conditions *conditions = &contact->conditions;
	const struct mode *mode = number == LISTENER ? &amtor_listen_mode : &amtor_arq_mode;
	struct arq_station *station = &contact->stations[number];
	struct sink sink = typist_sink(&station->typist);
	struct setup setup = setup_of(mode);
	struct fsk_params *params = (struct fsk_params *)&setup.params;
	double ppm = number == SLAVE ? conditions->slave_ppm : 0;

	selcall_parse(conditions->selcall ? conditions->selcall : "GPLX",
		      number == MASTER ? params->peer_selcall : params->own_selcall);
	params->full_ascii = conditions->full_ascii;
	station->modem = mode->create(mode, params, &sink);
	if (conditions->carrier_hz && !conditions->bare)
		station->front = xcheck(front_create(&setup, station->modem));
	if (number != LISTENER)
		station->lag = (CARD_LAG_S + conditions->host_lag_s[number]) * TEXT_RATE_HZ;
	if (ppm != 0) {
		station->clock_in = clock_error_create(ppm);
		station->clock_out = clock_error_create(-ppm / (1 + ppm * 1e-6));
	}
	for (int from = MASTER; from <= SLAVE && conditions->fading.spread_hz != 0; from++)
		station->paths[from] = xcheck(
			fading_create(&conditions->fading, TEXT_RATE_HZ, rng_u32(&contact->rng)));
}

struct arq_contact *arq_contact_create(const struct arq_conditions *conditions)
{
	struct arq_contact *contact = xcalloc(1, sizeof(*contact));

	contact->conditions = *conditions;
	contact->rng.state = conditions->seed;
	for (int number = 0; number < ARQ_STATIONS; number++)
		create_station(contact, number);
	return contact;
}

void arq_contact_destroy(struct arq_contact *contact)
{
	for (int number = 0; number < ARQ_STATIONS; number++) {
		struct arq_station *station = &contact->stations[number];

		front_destroy(station->front);
		station->modem->mode->destroy(station->modem);
		typist_free(&station->typist);
		for (int from = MASTER; from <= SLAVE && station->paths[from]; from++)
			fading_destroy(station->paths[from]);
		if (station->clock_in) {
			clock_error_destroy(station->clock_in);
			clock_error_destroy(station->clock_out);
		}
	}
	free(contact);
}

void arq_contact_command(struct arq_contact *contact, int station, enum modem_command command)
{
	amtor_arq_mode.command(contact->stations[station].modem, command);
}

void arq_contact_slip(struct arq_contact *contact, int number, enum arq_slip slip, double seconds,
		      bool announced)
{
	struct arq_station *station = &contact->stations[number];
	size_t count = (size_t)(seconds * TEXT_RATE_HZ), spare = MIN(count, station->in_hand);

	station->slipping[slip] += slip == OUTPUT_LOST ? spare : count;
	if (slip == INPUT_LOST)
		station->slipping[OUTPUT_LATE] += count - spare;
	if (slip == OUTPUT_REPEATED)
		station->repeated = count;
	if (slip == INPUT_LOST || slip == OUTPUT_LOST)
		station->in_hand -= spare;
	else if (slip != INPUT_BLANKED && slip != OUTPUT_BLANKED)
		station->in_hand += count;
	if (announced)
		amtor_arq_mode.gap(station->modem);
}

/* Does the next sample suffer this? */
static bool slips(struct arq_station *station, enum arq_slip slip)
{
	if (!station->slipping[slip])
		return false;
	station->slipping[slip]--;
	return true;
}

static float *output_at(struct arq_station *station, int64_t ahead)
{
	return &station->out[(station->played + (uint64_t)ahead) % ARQ_RING];
}

static bool is_silent(struct arq_station *station, int64_t ahead, int64_t count)
{
	for (; count; count--)
		if (*output_at(station, ahead++) != 0)
			return false;
	return true;
}

/* It waits until a burst is WARP_AHEAD away, by when the host has handed over all of it. */
static void warp_burst(struct arq_station *station)
{
	int64_t shift = llround(station->warp.late_s * TEXT_RATE_HZ), end = WARP_AHEAD, join;

	if (is_silent(station, WARP_AHEAD, 1) || !is_silent(station, 0, WARP_AHEAD))
		return;
	while (!is_silent(station, end, STEP))
		end++;
	join = WARP_AHEAD + llround(station->warp.place * (double)(end - WARP_AHEAD));
	for (int64_t at = join - 1; shift > 0 && at >= WARP_AHEAD; at--)
		*output_at(station, at) =
			at < WARP_AHEAD + shift ? 0 : *output_at(station, at - shift);
	for (int64_t at = 0; shift < 0 && at < join; at++)
		*output_at(station, at) = at - shift < join ? *output_at(station, at - shift) : 0;
	station->warp.late_s = 0;
}

static float next_output(struct arq_station *station)
{
	float sample;

	if (station->warp.late_s != 0)
		warp_burst(station);
	if (slips(station, OUTPUT_LATE))
		return 0;
	if (slips(station, OUTPUT_REPEATED))
		return station->air[(station->on_air - station->repeated) % ARQ_RING];
	do {
		sample = station->out[station->played % ARQ_RING];
		station->out[station->played++ % ARQ_RING] = 0;
	} while (station->played < station->received && slips(station, OUTPUT_LOST));
	return slips(station, OUTPUT_BLANKED) ? 0 : sample;
}

static void play(struct arq_station *station, uint64_t until)
{
	while (station->on_air < until) {
		float sample = next_output(station);
		float timed[CLOCK_ERROR_ROOM(1)] = { sample };
		size_t count = station->clock_out ?
				       clock_error_apply(station->clock_out, &sample, 1, timed) :
				       1;

		for (size_t i = 0; i < count; i++)
			station->air[station->on_air++ % ARQ_RING] = timed[i];
	}
}

static void add_signal(struct arq_contact *contact, int to, int from, float heard[STEP])
{
	struct fading *path = contact->stations[to].paths[from];
	double delay_s = contact->conditions.delay_s - (path ? FADING_LATENCY_S : 0);
	uint64_t at = contact->now + ARQ_RING - (uint64_t)(MAX(delay_s, 0) * TEXT_RATE_HZ);
	const struct notch_path *notch = &contact->conditions.notch;
	const float *air = contact->stations[from].air;
	float signal[STEP];

	for (size_t i = 0; i < STEP; i++) {
		uint64_t echo = at + i + ARQ_RING - notch->delay;

		signal[i] = air[(at + i) % ARQ_RING];
		if (notch->delay)
			signal[i] = notch->taps[0] * signal[i] +
				    notch->taps[1] * air[echo % ARQ_RING] +
				    notch->taps[2] * air[(echo - 1) % ARQ_RING];
	}
	if (path)
		fading_apply(path, signal, STEP);
	for (size_t i = 0; i < STEP; i++)
		heard[i] += signal[i];
}

/* A stalled host's bursts reach the card late, and the card drops what is past. */
static void schedule(struct arq_contact *contact, struct arq_station *station)
{
	float samples[WINDOW];
	struct burst burst = { station->received + station->lag,
			       station->received + station->lag + WINDOW, samples, WINDOW };

	if (rng_uniform(&contact->rng, 0, 1) < contact->conditions.stall_chance * STEP_S)
		station->stalled_until = burst.earliest + rng_below(&contact->rng, LONGEST_STALL);
	while (station->modem->mode->transmit &&
	       station->modem->mode->transmit(station->modem, &burst))
		for (uint64_t at = MAX(burst.at, station->stalled_until);
		     at < burst.at + burst.count; at++)
			station->out[at % ARQ_RING] = samples[at - burst.at];
}

static void deliver(struct arq_contact *contact, struct arq_station *station, const float *samples,
		    size_t count)
{
	if (station->front)
		front_receive(station->front, samples, count);
	else
		station->modem->mode->receive(station->modem, samples, count);
	station->received += count;
	schedule(contact, station);
}

static void capture(struct arq_contact *contact, struct arq_station *station, float *samples,
		    size_t count)
{
	static const float silence[STEP];
	size_t kept = 0;

	while (station->slipping[INPUT_LATE]) {
		size_t piece = MIN(station->slipping[INPUT_LATE], STEP);

		station->slipping[INPUT_LATE] -= piece;
		deliver(contact, station, silence, piece);
	}
	for (size_t i = 0; i < count; i++)
		if (!slips(station, INPUT_LOST))
			samples[kept++] = slips(station, INPUT_BLANKED) ? 0 : samples[i];
	deliver(contact, station, samples, kept);
}

static void add_carrier(const struct arq_contact *contact, const struct arq_station *station,
			float heard[STEP])
{
	double amplitude = pow(10, contact->conditions.carrier_db / 20);
	double step = 2 * M_PI * contact->conditions.carrier_hz / TEXT_RATE_HZ;

	for (uint64_t i = 0, at = contact->now; i < STEP; i++, at++) {
		heard[i] += (float)(amplitude * sin(step * (double)at));
		if (station->air[at % ARQ_RING] != 0)
			heard[i] *= MUTING;
	}
}

static void listen_to_air(struct arq_contact *contact, int number)
{
	struct arq_station *station = &contact->stations[number];
	float heard[STEP] = { 0 }, timed[CLOCK_ERROR_ROOM(STEP)];
	size_t count = STEP;

	for (int from = MASTER; from <= SLAVE; from++)
		if (from != number && !station->deaf)
			add_signal(contact, number, from, heard);
	noise_add(&contact->rng, heard, STEP,
		  noise_sigma(SINE_POWER, contact->conditions.snr_db, TEXT_RATE_HZ));
	if (contact->conditions.carrier_hz)
		add_carrier(contact, station, heard);
	if (station->clock_in)
		count = clock_error_apply(station->clock_in, heard, STEP, timed);
	capture(contact, station, station->clock_in ? timed : heard, count);
}

static void step(struct arq_contact *contact)
{
	for (int number = MASTER; number <= SLAVE; number++)
		play(&contact->stations[number], contact->now + STEP);
	for (int number = 0; number < LISTENER + contact->conditions.listener; number++)
		listen_to_air(contact, number);
	contact->now += STEP;
}

void arq_contact_run(struct arq_contact *contact, double seconds)
{
	for (uint64_t end = contact->now + (uint64_t)(seconds * TEXT_RATE_HZ); contact->now < end;)
		step(contact);
}

bool arq_contact_await(struct arq_contact *contact, int station, const char *state, double limit_s)
{
	uint64_t end = contact->now + (uint64_t)(limit_s * TEXT_RATE_HZ);
	struct modem_status status;

	for (; contact->now < end; step(contact)) {
		amtor_arq_mode.status(contact->stations[station].modem, &status);
		if (!strcmp(status.state, state))
			return true;
	}
	return false;
}

void arq_contact_outage(struct arq_contact *contact, double seconds)
{
	contact->stations[MASTER].deaf = contact->stations[SLAVE].deaf = true;
	arq_contact_run(contact, seconds);
	contact->stations[MASTER].deaf = contact->stations[SLAVE].deaf = false;
}

static bool send_turn(struct arq_contact *contact, int sender, const char *text,
		      enum modem_command then, double outage_s)
{
	if (!arq_contact_await(contact, sender, "ISS", CALL_LIMIT_S))
		return false;
	contact->stations[sender].typist.to_send = text;
	arq_contact_command(contact, sender, then);
	if (outage_s > 0) {
		arq_contact_run(contact, rng_uniform(&contact->rng, 0, 0.1 * strlen(text)));
		arq_contact_outage(contact, outage_s);
	}
	return arq_contact_await(contact, sender, then == MODEM_END ? "standby" : "IRS",
				 CALL_LIMIT_S + SLOWEST_CHARACTER_S * (double)strlen(text));
}

bool arq_contact_exchange(struct arq_contact *contact, const char *out, const char *back,
			  double outage_s)
{
	arq_contact_command(contact, MASTER, MODEM_START);
	return send_turn(contact, MASTER, out, MODEM_FINISH, outage_s) &&
	       send_turn(contact, SLAVE, back, MODEM_END, outage_s) &&
	       arq_contact_await(contact, MASTER, "standby", CALL_LIMIT_S);
}
