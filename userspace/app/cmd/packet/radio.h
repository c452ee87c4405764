/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A packet station joined to a card, for "fxb tnc" and "fxb packet". */
#ifndef FXB_CMD_PACKET_RADIO_H
#define FXB_CMD_PACKET_RADIO_H

#include "cmd/common.h"
#include "net/capture.h"
#include "net/station.h"

/* --pcap, --digipeat, the beacon, and the link's parameters. */
extern const struct option_spec station_options[];

/* All zero is the initial state, and may be closed. */
struct packet_radio {
	struct settings *settings;
	struct station *station;
	struct card *card;

	struct station_user recorder;
	struct capture *capture;

	bool clock_running;
	uint32_t clock; /* the card's time, as far as the station has been told of it */
	int64_t present_ms; /* when the card was last there, by the host's clock */
	int64_t ticked_ms;
};

/* Checks the options and makes the station, but leaves the card alone. */
int packet_radio_prepare(struct packet_radio *radio, const struct args *args, struct error *err);

/* Fails unless the station has a callsign. @purpose: "--tun". */
int packet_radio_need_call(const struct packet_radio *radio, const char *purpose,
			   struct error *err);

int packet_radio_open(struct packet_radio *radio, const struct args *args, struct error *err);

/* Takes any message from the card. */
void packet_radio_message(struct packet_radio *radio, const union fxb_message *msg);

/* Gives the card what it has room for. Call it after any event, and at least once a second. */
void packet_radio_transmit(struct packet_radio *radio);

/* Ends every link, and waits a few seconds at most for the DISC frames to go. */
void packet_radio_sign_off(struct packet_radio *radio);

/* The station's users must have left. */
void packet_radio_close(struct packet_radio *radio);

#endif
