// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * IP and ARP in AX.25 UI frames. A kernel with an AX.25 stack does most of this
 * itself, and adds routes through digipeaters and connected mode.
 */
#include <linux/ctype.h>
#include <linux/if_arp.h>

#include "ax25.h"
#include "uapi/faxboard.h"

#ifdef CONFIG_FAXBOARD_AX25
#include <net/ax25.h>
#endif

#define CALL_SIZE 6

/* Packets on their way to the stack, beyond a queue's length, which one wake may release. */
#define SPARE_DETOURS 256

/* In an address's last byte. */
#define ADDRESS_LAST 0x01
#define ADDRESS_SSID 0x1e
#define ADDRESS_SPARE 0x60
#define ADDRESS_REPEATED 0x80

#define CONTROL_UI 0x03
#define CONTROL_POLL 0x10
#define PID_IP 0xcc
#define PID_ARP 0xcd

struct ui_header {
	u8 kiss;
	u8 destination[FXB_ADDRESS_SIZE];
	u8 source[FXB_ADDRESS_SIZE];
	u8 control;
	u8 pid;
};

const u8 fxb_ax25_broadcast[FXB_ADDRESS_SIZE] = {
	'Q' << 1, 'S' << 1, 'T' << 1, ' ' << 1, ' ' << 1, ' ' << 1, 0,
};

bool fxb_ax25_is_callsign(const u8 *address)
{
	bool padding = false;
	int i;

	for (i = 0; i < CALL_SIZE; i++) {
		char letter = address[i] >> 1;

		if (address[i] & 1)
			return false;
		if (i && letter == ' ')
			padding = true;
		else if (padding || !(isupper(letter) || isdigit(letter)))
			return false;
	}
	return true;
}

static void put_address(u8 *out, const u8 *address, u8 flags)
{
	memcpy(out, address, CALL_SIZE);
	out[CALL_SIZE] = (address[CALL_SIZE] & ADDRESS_SSID) | ADDRESS_SPARE | flags;
}

static int create_header(struct sk_buff *skb, struct net_device *net, unsigned short type,
			 const void *destination, const void *source, unsigned int length)
{
	struct ui_header *header;

	if (type == ETH_P_AX25)
		return 0;
	if (!destination || (type != ETH_P_IP && type != ETH_P_ARP))
		return -EINVAL;

	header = skb_push(skb, sizeof(*header));
	header->kiss = FXB_KISS_DATA;
	put_address(header->destination, destination, 0);
	put_address(header->source, source ?: net->dev_addr, ADDRESS_LAST);
	header->control = CONTROL_UI;
	header->pid = type == ETH_P_IP ? PID_IP : PID_ARP;
	return sizeof(*header);
}

/* Packet sockets may send less than the longest header: a short frame, or a KISS command. */
static bool validate_header(const char *header, unsigned int size)
{
	return size > FXB_KISS_SIZE && (header[0] || size >= FXB_KISS_SIZE + FXB_MIN_FRAME);
}

const struct header_ops fxb_ax25_header_ops = {
	.create = create_header,
	.validate = validate_header,
};

/* A stack marks the ports that it serves, whether or not we were built to call it. */
static bool has_stack(const struct net_device *net)
{
#if IS_ENABLED(CONFIG_AX25)
	return rcu_access_pointer(net->ax25_ptr);
#else
	return false;
#endif
}

static void drop(struct sk_buff *skb)
{
	DEV_STATS_INC(skb->dev, tx_dropped);
	kfree_skb(skb);
}

static void route_through_stack(struct sk_buff *skb)
{
#ifdef CONFIG_FAXBOARD_AX25
	/*
	 * It trusts that there is a whole header, and room for digipeaters, which a
	 * packet socket need not give. And it writes there, where a monitor may read.
	 */
	if (skb->len > sizeof(struct ui_header) && !skb_cow_head(skb, FXB_MAX_HEADER)) {
		ax25_ip_xmit(skb);
		return;
	}
#endif
	drop(skb);
}

static void take_detour(struct work_struct *work)
{
	struct fxb_detour *detour = container_of(work, struct fxb_detour, work);
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&detour->packets))) {
		local_bh_disable();
		route_through_stack(skb);
		local_bh_enable();
		cond_resched();
	}
}

void fxb_detour_init(struct fxb_detour *detour)
{
	skb_queue_head_init(&detour->packets);
	INIT_WORK(&detour->work, take_detour);
}

void fxb_detour_cancel(struct fxb_detour *detour)
{
	struct sk_buff *skb;

	cancel_work_sync(&detour->work);
	while ((skb = skb_dequeue(&detour->packets)))
		drop(skb);
}

static void start_detour(struct fxb_detour *detour, struct sk_buff *skb)
{
	u64 most = (u64)READ_ONCE(skb->dev->tx_queue_len) + SPARE_DETOURS;

	if (skb_queue_len_lockless(&detour->packets) >= most) {
		drop(skb);
		return;
	}
	skb_queue_tail(&detour->packets, skb);
	schedule_work(&detour->work);
}

/* A kernel built without AX.25 still demands ARP for PID_IP, but writes ETH_P_IP. */
static bool mend_arp(struct sk_buff *skb)
{
	const size_t field = sizeof(struct ui_header) + offsetof(struct arphdr, ar_pro);
	const __be16 protocol = htons(PID_IP);

	if (skb_ensure_writable(skb, field + sizeof(protocol))) {
		drop(skb);
		return false;
	}
	memcpy(skb->data + field, &protocol, sizeof(protocol));
	return true;
}

bool fxb_ax25_prepare(struct fxb_detour *detour, struct sk_buff *skb)
{
	if (IS_ENABLED(CONFIG_FAXBOARD_AX25) && skb->protocol == htons(ETH_P_IP) &&
	    has_stack(skb->dev)) {
		start_detour(detour, skb);
		return false;
	}
	return skb->protocol != htons(ETH_P_ARP) || IS_ENABLED(CONFIG_AX25) || mend_arp(skb);
}

static bool same_station(const u8 *a, const u8 *b)
{
	return !memcmp(a, b, CALL_SIZE) && !((a[CALL_SIZE] ^ b[CALL_SIZE]) & ADDRESS_SSID);
}

/* Returns the size of a UI frame's header, or 0 if it is none or has hops to go. */
static size_t ui_header_size(const u8 *frame, size_t size)
{
	size_t count, end;

	for (count = 2; count <= FXB_MAX_ADDRESSES; count++) {
		end = count * FXB_ADDRESS_SIZE;
		if (end + 2 > size || (count > 2 && !(frame[end - 1] & ADDRESS_REPEATED)))
			return 0;
		if (frame[end - 1] & ADDRESS_LAST)
			return (frame[end] & ~CONTROL_POLL) == CONTROL_UI ? end + 2 : 0;
	}
	return 0;
}

/* Returns the IP or ARP packet that @skb holds for this station, if any. */
static struct sk_buff *unwrap(const struct sk_buff *skb)
{
	const u8 *frame = skb->data + FXB_KISS_SIZE;
	size_t size = skb->len - FXB_KISS_SIZE;
	size_t header = ui_header_size(frame, size);
	bool to_all = same_station(frame, fxb_ax25_broadcast);
	struct sk_buff *packet;
	size_t padding;

	if (!header || (frame[header - 1] != PID_IP && frame[header - 1] != PID_ARP))
		return NULL;
	if (!to_all && !same_station(frame, skb->dev->dev_addr))
		return NULL;

	/* A copy, because AX.25 headers leave a packet at any alignment. */
	padding = -(FXB_KISS_SIZE + header) % sizeof(u32);
	packet = netdev_alloc_skb(skb->dev, padding + skb->len);
	if (!packet)
		return NULL;

	/* Monitors see this too, and take all that they see for AX.25. */
	skb_reserve(packet, padding);
	skb_put_data(packet, skb->data, skb->len);
	skb_reset_mac_header(packet);
	skb_pull(packet, FXB_KISS_SIZE + header);
	packet->protocol = htons(frame[header - 1] == PID_IP ? ETH_P_IP : ETH_P_ARP);
	packet->pkt_type = to_all ? PACKET_BROADCAST : PACKET_HOST;
	return packet;
}

void fxb_ax25_receive(struct sk_buff *skb)
{
	struct sk_buff *packet = has_stack(skb->dev) ? NULL : unwrap(skb);

	/* Monitors see the frame itself, as they do on a classic port. */
	netif_rx(skb);
	if (packet)
		netif_rx(packet);
}
