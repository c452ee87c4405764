// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/ip/datagram.h"

#include <net/if_arp.h>
#include <netinet/ip.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define MAX_QUEUED 4 /* frames, beside those in the card */
#define MAX_HELD 3 /* packets that wait for one ARP reply */

/* All of these count only while the channel is quiet. */
#define ARP_RETRY_MS 4000
#define ARP_TRIES 3
#define NEIGHBOUR_TRUST_MS 600000 /* unheard for longer, it is asked again */

#define ARP_SSID_BITS 0x1e

struct arp_party {
	uint8_t call[CALLSIGN_WIRE_SIZE];
	uint8_t address[sizeof(in_addr_t)];
};

struct arp_packet {
	uint8_t format[6];
	uint8_t operation[2];
	struct arp_party sender;
	struct arp_party target;
};

/* The protocol is IP's PID, where other links have its Ethernet type. */
static const uint8_t arp_format[] = { 0,      ARPHRD_AX25,	  0,
				      PID_IP, CALLSIGN_WIRE_SIZE, sizeof(in_addr_t) };

static const struct callsign everyone = { "QST", 0 };

struct neighbour {
	in_addr_t address; /* INADDR_ANY: the place is free */
	in_addr_t our_address;
	bool known;
	struct route route;
	uint64_t seen_ms;
	uint64_t asked_ms;
	unsigned int requests; /* unanswered */
	struct iovec held[MAX_HELD];
	unsigned int held_count;
};

struct datagram_port {
	struct station_user user;
	struct station *station;
	struct ip_host host;
	struct route broadcast;
	uint64_t now_ms;
	struct neighbour neighbours[DATAGRAM_MAX_NEIGHBOURS];
};

static void transmit(struct datagram_port *port, const struct route *route, uint8_t pid,
		     const void *data, size_t size)
{
	struct frame frame = frame_ui(route, pid, data, size);

	frame.role = FRAME_UNMARKED;
	station_send(port->station, &port->user, &frame);
}

static void release_held(struct datagram_port *port, struct neighbour *neighbour, bool send)
{
	for (unsigned int i = 0; i < neighbour->held_count; i++) {
		const struct iovec *packet = &neighbour->held[i];

		if (send)
			transmit(port, &neighbour->route, PID_IP, packet->iov_base,
				 packet->iov_len);
		free(packet->iov_base);
	}
	neighbour->held_count = 0;
}

static void forget(struct datagram_port *port, struct neighbour *neighbour)
{
	release_held(port, neighbour, false);
	*neighbour = (struct neighbour){ 0 };
}

static struct neighbour *find_neighbour(struct datagram_port *port, in_addr_t address)
{
	for (size_t i = 0; i < DATAGRAM_MAX_NEIGHBOURS; i++)
		if (port->neighbours[i].address == address)
			return &port->neighbours[i];
	return NULL;
}

static struct neighbour *add_neighbour(struct datagram_port *port, in_addr_t address)
{
	struct neighbour *place = find_neighbour(port, INADDR_ANY);

	if (!place) {
		place = port->neighbours;
		for (size_t i = 1; i < DATAGRAM_MAX_NEIGHBOURS; i++)
			if (port->neighbours[i].seen_ms < place->seen_ms)
				place = &port->neighbours[i];
		forget(port, place);
	}
	place->address = address;
	place->seen_ms = port->now_ms;
	return place;
}

static struct arp_party arp_party(const struct callsign *call, in_addr_t address)
{
	struct arp_party party = { 0 };

	if (call) {
		callsign_pack(call, party.call);
		party.call[CALLSIGN_LETTERS] &= ARP_SSID_BITS;
	}
	memcpy(party.address, &address, sizeof(address));
	return party;
}

static void send_arp(struct datagram_port *port, const struct route *route, uint8_t operation,
		     in_addr_t our_address, struct arp_party target)
{
	struct arp_packet packet = {
		.operation = { 0, operation },
		.sender = arp_party(&route->source, our_address),
		.target = target,
	};

	memcpy(packet.format, arp_format, sizeof(arp_format));
	transmit(port, route, PID_ARP, &packet, sizeof(packet));
}

static void ask(struct datagram_port *port, struct neighbour *neighbour)
{
	send_arp(port, &port->broadcast, ARPOP_REQUEST, neighbour->our_address,
		 arp_party(NULL, neighbour->address));
	neighbour->requests++;
	neighbour->asked_ms = port->now_ms;
}

static void receive_arp(struct datagram_port *port, const struct frame *frame)
{
	struct route back = route_reverse(&frame->route);
	struct neighbour *neighbour;
	struct arp_packet packet;
	in_addr_t sender, target;
	bool for_us;

	if (frame->info_size < sizeof(packet))
		return;
	memcpy(&packet, frame->info, sizeof(packet));
	memcpy(&sender, packet.sender.address, sizeof(sender));
	memcpy(&target, packet.target.address, sizeof(target));
	back.source = port->broadcast.source;

	/* Linux built without AX.25 names the protocol by its Ethernet type. */
	packet.format[2] = 0;
	packet.format[3] = PID_IP;
	if (memcmp(packet.format, arp_format, sizeof(arp_format)) != 0 || sender == INADDR_ANY ||
	    !callsign_unpack(&back.destination, packet.sender.call))
		return;

	for_us = port->host.has_address(port->host.context, target);
	if (for_us && packet.operation[1] == ARPOP_REQUEST)
		send_arp(port, &back, ARPOP_REPLY, target, packet.sender);

	neighbour = find_neighbour(port, sender);
	if (!neighbour && !for_us)
		return;
	if (!neighbour)
		neighbour = add_neighbour(port, sender);
	neighbour->known = true;
	neighbour->route = back;
	neighbour->seen_ms = port->now_ms;
	neighbour->requests = 0;
	release_held(port, neighbour, true);
}

static bool is_ipv4(const uint8_t *packet, size_t size)
{
	return size >= sizeof(struct iphdr) && packet[0] >> 4 == IPVERSION;
}

static void receive_ip(struct datagram_port *port, const struct frame *frame)
{
	if (!is_ipv4(frame->info, frame->info_size))
		return;

	for (size_t i = 0; i < DATAGRAM_MAX_NEIGHBOURS; i++)
		if (callsign_equal(&port->neighbours[i].route.destination, &frame->route.source))
			port->neighbours[i].seen_ms = port->now_ms;
	port->host.deliver(port->host.context, frame->info, frame->info_size);
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct datagram_port *port = container_of(user, struct datagram_port, user);
	const struct callsign *call = &port->broadcast.source;
	const struct frame *frame = reception->frame;

	if (!frame || frame->type != FRAME_UI || !route_complete(&frame->route) ||
	    callsign_equal(&frame->route.source, call))
		return;
	if (!callsign_equal(&frame->route.destination, call) &&
	    !callsign_equal(&frame->route.destination, &everyone))
		return;

	if (frame->pid == PID_ARP)
		receive_arp(port, frame);
	else if (frame->pid == PID_IP)
		receive_ip(port, frame);
}

static void advance(struct station_user *user, unsigned int quiet_ms)
{
	struct datagram_port *port = container_of(user, struct datagram_port, user);

	port->now_ms += quiet_ms;
	for (size_t i = 0; i < DATAGRAM_MAX_NEIGHBOURS; i++) {
		struct neighbour *neighbour = &port->neighbours[i];

		if (!neighbour->requests || port->now_ms - neighbour->asked_ms < ARP_RETRY_MS)
			continue;
		if (neighbour->requests < ARP_TRIES)
			ask(port, neighbour);
		else
			forget(port, neighbour);
	}
}

/* Without room or memory the packet is dropped, as IP allows. */
static void hold(struct neighbour *neighbour, const uint8_t *packet, size_t size)
{
	void *copy = neighbour->held_count < MAX_HELD ? malloc(size) : NULL;

	if (copy)
		neighbour->held[neighbour->held_count++] =
			(struct iovec){ memcpy(copy, packet, size), size };
}

void datagram_send(struct datagram_port *port, const uint8_t *packet, size_t size)
{
	in_addr_t destination, next_hop, our_address;
	struct neighbour *neighbour;

	if (!is_ipv4(packet, size) || size > DATAGRAM_MAX_SIZE)
		return;
	memcpy(&destination, packet + offsetof(struct iphdr, daddr), sizeof(destination));
	if (!port->host.route(port->host.context, destination, &next_hop, &our_address) ||
	    next_hop == INADDR_ANY)
		return;
	if (next_hop == INADDR_BROADCAST) {
		transmit(port, &port->broadcast, PID_IP, packet, size);
		return;
	}

	neighbour = find_neighbour(port, next_hop);
	if (!neighbour)
		neighbour = add_neighbour(port, next_hop);
	neighbour->our_address = our_address;

	if (neighbour->known)
		transmit(port, &neighbour->route, PID_IP, packet, size);
	else
		hold(neighbour, packet, size);

	if (!neighbour->requests &&
	    (!neighbour->known || port->now_ms - neighbour->seen_ms > NEIGHBOUR_TRUST_MS))
		ask(port, neighbour);
}

bool datagram_has_room(const struct datagram_port *port)
{
	return port->user.sender.queued < MAX_QUEUED;
}

struct datagram_port *datagram_open(struct station *station, const struct callsign *call,
				    const struct ip_host *host)
{
	struct datagram_port *port = calloc(1, sizeof(*port));

	if (!port)
		return NULL;
	port->station = station;
	port->host = *host;
	port->broadcast = (struct route){ .source = *call, .destination = everyone };
	port->user.heard = heard;
	port->user.advance = advance;
	station_join(station, &port->user);
	return port;
}

void datagram_close(struct datagram_port *port)
{
	if (!port)
		return;
	for (size_t i = 0; i < DATAGRAM_MAX_NEIGHBOURS; i++)
		forget(port, &port->neighbours[i]);
	station_leave(port->station, &port->user);
	free(port);
}
