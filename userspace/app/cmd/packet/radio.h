/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A packet station joined to a card, for "fxb tnc" and "fxb packet". */
#ifndef FXB_CMD_PACKET_RADIO_H
#define FXB_CMD_PACKET_RADIO_H

#include "cmd/common.h"
#include "net/capture.h"
#include "port/packet.h"

/* --pcap, --digipeat, the beacon, and the link's parameters. */
extern const struct option_spec station_options[];

/* All zero is the initial state, and may be closed. */
struct packet_radio {
	struct station *station;
	struct card *card;
	struct packet_port port;

	struct station_user recorder;
	struct capture *capture;
};

/* Checks the options and makes the station, but leaves the card alone. */
int packet_radio_prepare(struct packet_radio *radio, const struct args *args, struct error *err);

/* Fails unless the station has a callsign. @purpose: "--tun". */
int packet_radio_need_call(const struct packet_radio *radio, const char *purpose,
			   struct error *err);

int packet_radio_open(struct packet_radio *radio, const struct args *args, struct error *err);

/* The station's users must have left. */
void packet_radio_close(struct packet_radio *radio);

#endif
