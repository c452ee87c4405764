// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/arq_trial.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "support/arq_contact.h"

#define CYCLE_S 0.45
#define BIT_S 0.01
#define LONGEST_DELAY_S 0.45
#define FEASIBLE_S 0.09 /* of the cycle's 170 ms, beside the slave's answer */
#define MOST_IN_HAND_S 0.6
#define MOST_SLIPS 5
#define SLIP_EVERY_S 4
#define TURN_S 0.01
#define LIMIT_S 600
#define TEXT_LENGTH 30

struct run {
	struct arq_trial trial;
	struct arq_contact *contact;
	struct rng rng;
	unsigned int slips_left;
	unsigned int warps_left;
	char texts[2][TEXT_LENGTH + 1];
	size_t typed[2];
	char keys[2][TEXT_LENGTH + 1];
};

static bool one_in(struct rng *rng, double cases)
{
	return rng_uniform(rng, 0, cases) < 1;
}

/* With shifts, with runs that make blocks alike, and with the letters of the control signals. */
static void draw_text(struct rng *rng, char text[TEXT_LENGTH + 1])
{
	static const char signs[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ LLNN 0123456789.,/\n";

	for (size_t i = 0; i < TEXT_LENGTH;) {
		char c = signs[rng_below(rng, sizeof(signs) - 1)];

		for (int left = one_in(rng, 15) ? 10 : 1; left && i < TEXT_LENGTH; left--)
			text[i++] = c;
	}
}

/* Half of the paths are drawn from those on which a contact is possible. */
static struct arq_conditions draw_conditions(struct rng *rng)
{
	struct arq_conditions conditions = { .seed = rng_u32(rng) };

	conditions.snr_db = one_in(rng, 4) ? 90 : rng_uniform(rng, 12, 30);
	conditions.delay_s = rng_uniform(rng, 0, LONGEST_DELAY_S);
	if (one_in(rng, 2))
		conditions.delay_s = (floor(conditions.delay_s * 2 / CYCLE_S) * CYCLE_S +
				      rng_uniform(rng, 0, FEASIBLE_S)) /
				     2;
	conditions.stall_chance = one_in(rng, 3) ? 0.3 : 0;
	for (int station = MASTER; station <= SLAVE; station++)
		conditions.host_lag_s[station] = one_in(rng, 3) ? rng_uniform(rng, 0, 0.25) : 0;
	return conditions;
}

/* Whole bits, words and cycles are the lengths that can pass unseen. */
static double draw_slip_s(struct rng *rng)
{
	switch (rng_below(rng, 5)) {
	case 0:
		return BIT_S * (1 + rng_below(rng, 3));
	case 1:
		return 7 * BIT_S * (1 + rng_below(rng, 2));
	case 2:
		return CYCLE_S;
	case 3:
		return rng_uniform(rng, 0, 3 * BIT_S);
	default:
		return rng_uniform(rng, 0, 0.5);
	}
}

static void check_path(struct run *run)
{
	const struct arq_station *stations = run->contact->stations;
	double in_hand = (double)(stations[MASTER].in_hand + stations[SLAVE].in_hand);
	double round_trip_s = 2 * run->contact->conditions.delay_s + in_hand / TEXT_RATE_HZ;

	run->trial.feasible &= fmod(round_trip_s, CYCLE_S) <= FEASIBLE_S;
}

static void slip(struct run *run)
{
	int station = (int)rng_below(&run->rng, 2);
	enum arq_slip kind = rng_below(&run->rng, ARQ_SLIPS);
	double seconds = draw_slip_s(&run->rng);
	double in_hand_s = (double)run->contact->stations[station].in_hand / TEXT_RATE_HZ;

	if (kind >= INPUT_LATE && in_hand_s + seconds > MOST_IN_HAND_S)
		kind = INPUT_LOST;
	arq_contact_slip(run->contact, station, kind, seconds, one_in(&run->rng, 2));
	run->slips_left--;
	run->trial.slips++;
	check_path(run);
}

/* As a sound server does, by whole bits. An underrun most often takes the end. */
static void warp(struct run *run)
{
	static const int bits[] = { -2, -1, 1, 1, 2, 2, 3 };
	struct arq_warp *next = &run->contact->stations[rng_below(&run->rng, 2)].warp;

	next->late_s = BIT_S * bits[rng_below(&run->rng, ARRAY_SIZE(bits))];
	next->place = one_in(&run->rng, 2) ? 1 : rng_uniform(&run->rng, 0, 1);
	run->warps_left--;
	run->trial.slips++;
}

static struct modem_status status_of(const struct run *run, int station)
{
	struct modem_status status = { 0 };

	amtor_arq_mode.status(run->contact->stations[station].modem, &status);
	return status;
}

/* In spurts, so that idle blocks come between. The master then hands over, and the slave ends. */
static void type(struct run *run, int station)
{
	size_t *typed = &run->typed[station];

	if (*typed == TEXT_LENGTH || strcmp(status_of(run, station).state, "ISS") != 0 ||
	    !one_in(&run->rng, 2 / TURN_S))
		return;
	*typed += 1 + rng_below(&run->rng, TEXT_LENGTH);
	*typed = MIN(*typed, TEXT_LENGTH);
	memcpy(run->keys[station], run->texts[station], *typed);
	if (*typed == TEXT_LENGTH)
		arq_contact_command(run->contact, station,
				    station == MASTER ? MODEM_FINISH : MODEM_END);
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

static const char *fault_of(const struct run *run, int from)
{
	const struct typist *sender = &run->contact->stations[from].typist;
	const struct typist *receiver = &run->contact->stations[!from].typist;
	char whole[TEXT_LENGTH + sizeof("+?")] = "";

	append(whole, sizeof(whole), "%s%s", run->texts[from], from == MASTER ? "+?" : "");
	if (!starts_with(whole, receiver->received))
		return "wrong text";
	if (!starts_with(receiver->received, sender->sent))
		return "text acknowledged but not printed";
	if (status_of(run, from).sending)
		return "no end";
	/* A slave that never heard the call has nothing to report. */
	if (strlen(sender->sent) < TEXT_LENGTH && *sender->news && !status_of(run, from).failed)
		return "the sender reports no failure";
	if (strlen(receiver->received) < TEXT_LENGTH && *receiver->news &&
	    !status_of(run, !from).failed)
		return "the receiver reports no failure";
	if (run->trial.feasible && strlen(sender->sent) < TEXT_LENGTH)
		return "not complete";
	return NULL;
}

static void judge(struct run *run)
{
	const struct arq_station *stations = run->contact->stations;
	struct arq_trial *trial = &run->trial;

	trial->complete = true;
	for (int from = MASTER; from <= SLAVE; from++) {
		const char *fault = fault_of(run, from);

		trial->complete &= !fault && strlen(stations[from].typist.sent) == TEXT_LENGTH;
		if (fault && !*trial->fault)
			append(trial->fault, sizeof(trial->fault),
			       "%s: '%s' was printed as '%s', and '%s' acknowledged", fault,
			       run->texts[from], stations[!from].typist.received,
			       stations[from].typist.sent);
	}
}

struct arq_trial arq_trial_run(uint64_t seed, unsigned int warps)
{
	struct run run = { .trial.feasible = true, .rng = { seed }, .warps_left = warps };
	struct arq_conditions conditions = draw_conditions(&run.rng);

	run.contact = arq_contact_create(&conditions);
	run.slips_left = rng_below(&run.rng, MOST_SLIPS + 1);
	for (int station = MASTER; station <= SLAVE; station++) {
		draw_text(&run.rng, run.texts[station]);
		run.contact->stations[station].typist.to_send = run.keys[station];
	}
	check_path(&run);

	arq_contact_command(run.contact, MASTER, MODEM_START);
	while ((status_of(&run, MASTER).sending || status_of(&run, SLAVE).sending) &&
	       run.trial.seconds < LIMIT_S) {
		if (run.slips_left && one_in(&run.rng, SLIP_EVERY_S / TURN_S))
			slip(&run);
		if (run.warps_left && one_in(&run.rng, SLIP_EVERY_S / TURN_S))
			warp(&run);
		type(&run, MASTER);
		type(&run, SLAVE);
		arq_contact_run(run.contact, TURN_S);
		run.trial.seconds += TURN_S;
	}
	judge(&run);
	arq_contact_destroy(run.contact);
	return run.trial;
}
