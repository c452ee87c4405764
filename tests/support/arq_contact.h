/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Two AMTOR ARQ stations and a listener, each with its own path and clock, in simulated time. */
#ifndef FXB_TESTS_ARQ_CONTACT_H
#define FXB_TESTS_ARQ_CONTACT_H

#include "dsp/noise.h"
#include "support/notch_path.h"

#define ARQ_RING 32768 /* samples */

enum {
	MASTER,
	SLAVE,
	LISTENER,
	ARQ_STATIONS,
};

/* What a sound system can do to a stretch of audio. */
enum arq_slip {
	INPUT_BLANKED, /* silence takes its place */
	OUTPUT_BLANKED,
	INPUT_LOST, /* what follows comes early; the output waits if it has too little in hand */
	OUTPUT_LOST, /* as much of it as is in hand */
	INPUT_LATE, /* silence is put in */
	OUTPUT_LATE,
	OUTPUT_REPEATED, /* old audio is put in */
	ARQ_SLIPS,
};

/* One burst starts out of place, but a piece is taken out or silence put in, so it ends on time. */
struct arq_warp {
	double late_s; /* negative: early */
	double place; /* of the join, from 0 to 1 */
};

struct arq_conditions {
	double snr_db;
	struct fading_params fading;
	double delay_s; /* one way */
	double slave_ppm;
	double host_lag_s[2]; /* beyond a card's usual 20 ms */
	double stall_chance; /* each second, that a host stops for up to half a second */
	const char *selcall; /* the slave's; NULL for GPLX */
	bool full_ascii;
	bool listener;
	uint64_t seed;

	double carrier_hz; /* 0 for none; with one, each radio is also muted while it sends */
	double carrier_db; /* over the signal */
	bool bare; /* the modems have no front */
	struct notch_path notch; /* on every path, unless its delay is 0 */
};

struct arq_station {
	struct modem *modem;
	struct front *front;
	struct typist typist;
	bool deaf; /* it hears only noise */

	float out[ARQ_RING]; /* by its own clock */
	uint64_t played;
	uint64_t received;
	uint64_t lag;
	uint64_t stalled_until;
	size_t slipping[ARQ_SLIPS]; /* samples still to go */
	size_t repeated; /* how far back the old audio is */
	size_t in_hand; /* delay that slips have added, of which the host knows nothing */
	struct arq_warp warp; /* of its next burst */
	struct fading *paths[2]; /* from the master and the slave */
	struct clock_error *clock_in;
	struct clock_error *clock_out;
	float air[ARQ_RING]; /* what it sends, by the master's clock */
	uint64_t on_air;
};

struct arq_contact {
	struct arq_conditions conditions;
	struct arq_station stations[ARQ_STATIONS];
	struct rng rng;
	uint64_t now;
};

struct arq_contact *arq_contact_create(const struct arq_conditions *conditions);
void arq_contact_destroy(struct arq_contact *contact);

void arq_contact_command(struct arq_contact *contact, int station, enum modem_command command);
void arq_contact_run(struct arq_contact *contact, double seconds);

/* Returns whether the station came to that state in time. */
bool arq_contact_await(struct arq_contact *contact, int station, const char *state, double limit_s);

/* Neither station hears the other for this long. */
void arq_contact_outage(struct arq_contact *contact, double seconds);

/* It starts now. The modem is told if it is @announced. */
void arq_contact_slip(struct arq_contact *contact, int number, enum arq_slip slip, double seconds,
		      bool announced);

/* The master calls, sends @out and hands over; the slave sends @back and ends. */
bool arq_contact_exchange(struct arq_contact *contact, const char *out, const char *back,
			  double outage_s);

#endif
