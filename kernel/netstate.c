// SPDX-License-Identifier: GPL-2.0-or-later
/* What fxbN shows of the card and its frames: carrier, flow control and counts. */
#include "ax25.h"
#include "card.h"

/* Enough for a full AX.25 window to leave in one transmission. */
#define MAX_FRAMES 8

void fxb_net_update(struct fxb_card *card)
{
	struct net_device *net = card->net;

	if (!card->net_up)
		return;

	if (card->present && !card->restoring_overdue && !(card->state_flags & FXB_STATE_NO_AUDIO))
		netif_carrier_on(net);
	else
		netif_carrier_off(net);

	/* Each stop restarts the watchdog's count, and every state message brings us here. */
	if (card->net_frames < MAX_FRAMES && !card->restoring)
		netif_wake_queue(net);
	else if (!netif_queue_stopped(net))
		netif_stop_queue(net);

	/* A card that is sending, waiting its turn or being restored is not stuck. */
	if (card->restoring ||
	    card->state_flags & (FXB_STATE_CARRIER | FXB_STATE_PTT | FXB_STATE_GUARD))
		netif_trans_update(net);
}

void fxb_net_sent(struct fxb_card *card, struct sk_buff *skb, enum fxb_status status)
{
	struct net_device_stats *stats = &card->net->stats;

	if (status == FXB_OK) {
		stats->tx_packets++;
		stats->tx_bytes += skb->len - FXB_KISS_SIZE;
		dev_consume_skb_any(skb);
	} else {
		stats->tx_errors++;
		if (status == FXB_ERR_GAP)
			stats->tx_fifo_errors++;
		else if (status == FXB_ERR_NO_PTT)
			stats->tx_carrier_errors++;
		else
			stats->tx_aborted_errors++;
		dev_kfree_skb_any(skb);
	}
	fxb_net_update(card);
}
