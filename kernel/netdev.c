// SPDX-License-Identifier: GPL-2.0-or-later
/* fxbN: the network device, with the habits that ax25-tools expect of a KISS port. */
#include <linux/if_arp.h>
#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <net/neighbour.h>

#include "ax25.h"
#include "card.h"

#define DEFAULT_MTU 256
#define QUEUE_LENGTH 32

/* A request and its answer take over a second at 1200 baud, on a clear channel. */
#define ARP_RETRY (8 * HZ)
#define ARP_CHECK_DELAY (60 * HZ)
#define ARP_LIFETIME (30 * 60 * HZ)

#define MAX_TX_TIMEOUT_S 3600

static unsigned int tx_timeout = 60;
module_param(tx_timeout, uint, 0444);
MODULE_PARM_DESC(tx_timeout, "Seconds that a card on a clear channel may hold a full queue (60)");

/* What kissparms sends, by command number from 1. */
static const struct {
	enum fxb_key key;
	unsigned int scale;
} kiss_settings[] = {
	{ FXB_SET_TXDELAY_MS, 10 }, { FXB_SET_PERSIST, 1 },	{ FXB_SET_SLOT_MS, 10 },
	{ FXB_SET_TAIL_MS, 10 },    { FXB_SET_FULL_DUPLEX, 1 },
};

static struct fxb_card *to_card(struct net_device *net)
{
	return *(struct fxb_card **)netdev_priv(net);
}

void fxb_net_receive(struct net_device *net, const struct fxb_rx_frame *frame)
{
	size_t size = fxb_length(&frame->header) - offsetof(struct fxb_rx_frame, data);
	struct sk_buff *skb = netdev_alloc_skb(net, FXB_KISS_SIZE + size);

	if (!skb) {
		DEV_STATS_INC(net, rx_dropped);
		return;
	}
	skb_put_u8(skb, FXB_KISS_DATA);
	skb_put_data(skb, frame->data, size);
	skb_reset_mac_header(skb);
	skb->protocol = htons(ETH_P_AX25);

	DEV_STATS_INC(net, rx_packets);
	DEV_STATS_ADD(net, rx_bytes, size);
	fxb_ax25_receive(skb);
}

static int send_kiss_setting(struct fxb_card *card, struct sk_buff *skb)
{
	u8 command = skb->data[0], value = skb->data[1];
	struct {
		struct fxb_header header;
		struct fxb_setting item;
	} msg = { .header = FXB_HEADER(FXB_CMD_SET, sizeof(msg)) };
	int err;

	if (command > ARRAY_SIZE(kiss_settings))
		return -EOPNOTSUPP;

	msg.item.key = cpu_to_le16(kiss_settings[command - 1].key);
	msg.item.value = cpu_to_le32(value * kiss_settings[command - 1].scale);
	err = fxb_card_send(card, &msg.header);
	if (!err)
		dev_consume_skb_any(skb);
	return err;
}

/* Takes @skb, unless it fails. */
static int send_buffer(struct fxb_card *card, struct sk_buff *skb)
{
	/* A sender that bypasses the qdisc can be overtaken by a stop. */
	if (!card->net_up)
		return -ENETDOWN;
	if (skb->len <= FXB_KISS_SIZE)
		return -EINVAL;
	if (skb->data[0] != FXB_KISS_DATA)
		return send_kiss_setting(card, skb);
	if (!fxb_ax25_is_callsign(card->net->dev_addr)) {
		if (net_ratelimit())
			netdev_notice(card->net,
				      "not sending: set a callsign with fxb config --call\n");
		return -EADDRNOTAVAIL;
	}
	return fxb_tx_skb(card, skb);
}

static netdev_tx_t fxb_net_xmit(struct sk_buff *skb, struct net_device *net)
{
	struct fxb_card *card = to_card(net);
	unsigned long flags;
	int err;

	if (!fxb_ax25_prepare(&card->net_detour, skb))
		return NETDEV_TX_OK;

	spin_lock_irqsave(&card->lock, flags);
	err = send_buffer(card, skb);
	if (err)
		DEV_STATS_INC(net, tx_dropped);
	else
		netif_trans_update(net);
	fxb_net_update(card);
	spin_unlock_irqrestore(&card->lock, flags);

	if (err)
		dev_kfree_skb_any(skb);
	return NETDEV_TX_OK;
}

static void fxb_net_timeout(struct net_device *net, unsigned int queue)
{
	struct fxb_card *card = to_card(net);
	unsigned long flags;

	netdev_warn(net, "the card is not sending: dropping its frames\n");

	spin_lock_irqsave(&card->lock, flags);
	fxb_card_send_abort(card);
	fxb_tx_fail_all(card, FXB_ERR_ABORTED);
	spin_unlock_irqrestore(&card->lock, flags);
}

static int take_frame(struct sk_buff *skb, struct net_device *net, struct packet_type *type,
		      struct net_device *origin)
{
	consume_skb(skb);
	return NET_RX_SUCCESS;
}

/*
 * With no AX.25 stack a frame has no taker, and would count as dropped. A tap
 * is done with it before any stack begins, which a handler for its type is not.
 */
static int fxb_net_init(struct net_device *net)
{
	struct packet_type *tap = &to_card(net)->net_tap;

	tap->type = htons(ETH_P_ALL);
	tap->dev = net;
	tap->func = take_frame;
	tap->ignore_outgoing = true;
	dev_add_pack(tap);
	fxb_detour_init(&to_card(net)->net_detour);
	return 0;
}

static void fxb_net_uninit(struct net_device *net)
{
	dev_remove_pack(&to_card(net)->net_tap);
	fxb_detour_cancel(&to_card(net)->net_detour);
}

static int fxb_net_open(struct net_device *net)
{
	struct fxb_card *card = to_card(net);

	spin_lock_irq(&card->lock);
	card->net_up = true;
	fxb_card_update_streams(card);
	fxb_net_update(card);
	spin_unlock_irq(&card->lock);
	return 0;
}

static int fxb_net_stop(struct net_device *net)
{
	struct fxb_card *card = to_card(net);

	spin_lock_irq(&card->lock);
	card->net_up = false;
	fxb_tx_abort_net(card);
	fxb_card_update_streams(card);
	spin_unlock_irq(&card->lock);

	/* This waits for a sender that bypasses the qdisc, and might yet start a detour. */
	netif_tx_disable(net);
	fxb_detour_cancel(&card->net_detour);
	return 0;
}

static int fxb_net_set_address(struct net_device *net, void *socket_address)
{
	const u8 *address = ((struct sockaddr *)socket_address)->sa_data;

	if (!fxb_ax25_is_callsign(address))
		return -EADDRNOTAVAIL;

	spin_lock_irq(&to_card(net)->lock);
	dev_addr_set(net, address);
	spin_unlock_irq(&to_card(net)->lock);
	return 0;
}

static int fxb_net_neighbour_setup(struct net_device *net, struct neigh_parms *parms)
{
	NEIGH_VAR_INIT(parms, RETRANS_TIME, ARP_RETRY);
	NEIGH_VAR_INIT(parms, DELAY_PROBE_TIME, ARP_CHECK_DELAY);
	NEIGH_VAR_INIT(parms, BASE_REACHABLE_TIME, ARP_LIFETIME);
	NEIGH_VAR_INIT(parms, GC_STALETIME, ARP_LIFETIME);
	parms->reachable_time = ARP_LIFETIME;
	return 0;
}

static const struct net_device_ops fxb_net_ops = {
	.ndo_init = fxb_net_init,
	.ndo_uninit = fxb_net_uninit,
	.ndo_open = fxb_net_open,
	.ndo_stop = fxb_net_stop,
	.ndo_start_xmit = fxb_net_xmit,
	.ndo_tx_timeout = fxb_net_timeout,
	.ndo_set_mac_address = fxb_net_set_address,
	.ndo_neigh_setup = fxb_net_neighbour_setup,
};

static const struct device_type fxb_net_type = { .name = "faxboard" };

static void fxb_net_setup(struct net_device *net)
{
	SET_NETDEV_DEVTYPE(net, &fxb_net_type);
	net->netdev_ops = &fxb_net_ops;
	net->header_ops = &fxb_ax25_header_ops;
	net->type = ARPHRD_AX25;
	net->hard_header_len = FXB_KISS_SIZE + FXB_MAX_HEADER;
	net->addr_len = FXB_ADDRESS_SIZE;
	net->min_mtu = ETH_MIN_MTU;
	net->tx_queue_len = QUEUE_LENGTH;
	net->watchdog_timeo = clamp_val(tx_timeout, 1, MAX_TX_TIMEOUT_S) * HZ;
	/* No multicast: service discovery would key the transmitter all day. */
	net->flags = IFF_BROADCAST;
	memcpy(net->broadcast, fxb_ax25_broadcast, FXB_ADDRESS_SIZE);
}

static unsigned int largest_mtu(struct fxb_card *card)
{
	return max(le16_to_cpu(READ_ONCE(card->identity.max_frame)) - FXB_MAX_HEADER, ETH_MIN_MTU);
}

/* A card can restart with other firmware. */
void fxb_net_fit_mtu(struct fxb_card *card)
{
	struct net_device *net = card->net;
	unsigned int largest = largest_mtu(card);

	if (largest == net->max_mtu)
		return;

	rtnl_lock();
	net->max_mtu = largest;
	if (net->mtu > largest)
		dev_set_mtu(net, largest);
	rtnl_unlock();
}

int fxb_net_register(struct fxb_card *card)
{
	struct net_device *net = alloc_netdev(sizeof(card), "fxb%d", NET_NAME_ENUM, fxb_net_setup);

	if (!net)
		return -ENOMEM;

	*(struct fxb_card **)netdev_priv(net) = card;
	SET_NETDEV_DEV(net, card->dev.parent);
	net->max_mtu = largest_mtu(card);
	net->mtu = min_t(unsigned int, DEFAULT_MTU, net->max_mtu);

	spin_lock_irq(&card->lock);
	card->net = net;
	spin_unlock_irq(&card->lock);
	return register_netdev(net);
}
