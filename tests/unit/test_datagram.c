// SPDX-License-Identifier: GPL-2.0-or-later
/* IP and ARP in UI frames. We are US at 44.0.0.1, with a gateway at 44.0.0.2. */
#include <arpa/inet.h>
#include <string.h>

#include "net/ip/datagram.h"
#include "support/stations.h"
#include "unit/unit.h"

#define ARP_START "\0\3\0\xcc\7\4\0"
#define US               \
	"\xaa\xa6@@@@\0" \
	"\x2c\0\0\1"
#define THEM                   \
	"\xa8\x90\x8a\x9a@@\2" \
	"\x2c\0\0\2"
#define WHO_IS(last)     \
	"\0\0\0\0\0\0\0" \
	"\x2c\0\0" last
#define ARP_SIZE 30
#define IP_SIZE 20

static struct station *station;
static struct datagram_port *port;
static unsigned int delivered;

static void deliver(void *context, const uint8_t *packet, size_t size)
{
	(void)context;
	delivered += packet[0] == 0x45 && size == IP_SIZE;
}

static bool has_address(void *context, in_addr_t address)
{
	(void)context;
	return address == inet_addr("44.0.0.1");
}

static bool route(void *context, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source)
{
	(void)context;
	*next_hop = destination == INADDR_BROADCAST ? destination : inet_addr("44.0.0.2");
	*source = inet_addr("44.0.0.1");
	return true;
}

static void set_up(void)
{
	struct callsign call = call_of("US");

	station = plain_station();
	port = datagram_open(station, &call,
			     &(struct ip_host){ NULL, deliver, has_address, route });
}

static void tear_down(void)
{
	datagram_close(port);
	station_free(station);
}

static const uint8_t *packet_to(const char *address)
{
	static uint8_t packet[IP_SIZE] = { 0x45 };

	inet_pton(AF_INET, address, packet + 16);
	return packet;
}

static void hear(const char *path, uint8_t pid, const void *data)
{
	hear_frame(station, path,
		   frame_ui(&(struct route){ 0 }, pid, data, pid == PID_ARP ? ARP_SIZE : IP_SIZE));
}

static void expect(const char *path, uint8_t pid, const void *data)
{
	const struct outgoing *sent = station_next_frame(station);
	struct frame frame;

	ck_assert_ptr_nonnull(sent);
	frame_unpack(&frame, sent->data, sent->size);
	ck_assert_str_eq(route_format_path(&frame.route).text, path);
	ck_assert_uint_eq(frame.pid, pid);
	ck_assert_uint_eq(frame.info_size, pid == PID_ARP ? ARP_SIZE : IP_SIZE);
	ck_assert_mem_eq(frame.info, data, frame.info_size);
	station_frame_left(station, sent->id, true);
}

START_TEST(a_packet_waits_for_the_next_hop_to_be_found)
{
	datagram_send(port, packet_to("44.9.9.9"), IP_SIZE);
	expect("QST", PID_ARP, ARP_START "\1" US WHO_IS("\2"));
	ck_assert(station_idle(station));
	hear("THEM-1>US", PID_ARP, ARP_START "\2" THEM US);
	expect("THEM-1", PID_IP, packet_to("44.9.9.9"));

	wait_ms(station, 601000);
	datagram_send(port, packet_to("44.9.9.9"), IP_SIZE);
	expect("THEM-1", PID_IP, packet_to("44.9.9.9"));
	expect("QST", PID_ARP, ARP_START "\1" US WHO_IS("\2"));
}
END_TEST

START_TEST(asking_stops_after_three_tries)
{
	datagram_send(port, packet_to("44.0.0.2"), IP_SIZE);
	wait_ms(station, 600000);
	ck_assert_uint_eq(station_backlog(station), 3);
	transmitted(station);
	hear("THEM-1>US", PID_ARP, ARP_START "\2" THEM US);
	ck_assert(station_idle(station));
}
END_TEST

START_TEST(only_our_own_address_is_answered_for_and_the_path_is_kept)
{
	hear("THEM-1>QST", PID_ARP, ARP_START "\1" THEM WHO_IS("\3"));
	ck_assert(station_idle(station));
	hear("THEM-1>QST,A,B*", PID_ARP, ARP_START "\1" THEM WHO_IS("\1"));
	expect("THEM-1 via B,A", PID_ARP, ARP_START "\2" US THEM);
	datagram_send(port, packet_to("44.0.0.2"), IP_SIZE);
	expect("THEM-1 via B,A", PID_IP, packet_to("44.0.0.2"));
}
END_TEST

START_TEST(broadcasts_need_no_asking_and_ipv6_stays_off_the_air)
{
	datagram_send(port, (uint8_t[40]){ 0x60 }, 40);
	datagram_send(port, packet_to("255.255.255.255"), IP_SIZE);
	expect("QST", PID_IP, packet_to("255.255.255.255"));
	ck_assert(station_idle(station));
}
END_TEST

START_TEST(only_packets_for_us_reach_the_host)
{
	hear("THEM>OTHER", PID_IP, packet_to("44.0.0.1"));
	hear("THEM>US,DIGI", PID_IP, packet_to("44.0.0.1"));
	hear("US>QST", PID_IP, packet_to("44.0.0.255"));
	hear("THEM>US", PID_TEXT, packet_to("44.0.0.1"));
	ck_assert_uint_eq(delivered, 0);
	hear("THEM>US", PID_IP, packet_to("44.0.0.1"));
	hear("THEM>QST", PID_IP, packet_to("44.0.0.255"));
	ck_assert_uint_eq(delivered, 2);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, set_up, tear_down);
	tcase_add_test(tests, a_packet_waits_for_the_next_hop_to_be_found);
	tcase_add_test(tests, asking_stops_after_three_tries);
	tcase_add_test(tests, only_our_own_address_is_answered_for_and_the_path_is_kept);
	tcase_add_test(tests, broadcasts_need_no_asking_and_ipv6_stays_off_the_air);
	tcase_add_test(tests, only_packets_for_us_reach_the_host);
}
