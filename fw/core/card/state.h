/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that a card holds: card.c changes it, and report.c tells of it. */
#ifndef FXB_CORE_CARD_STATE_H
#define FXB_CORE_CARD_STATE_H

#include "core/card/config.h"
#include "core/card/guard.h"
#include "core/card/player.h"
#include "core/modem/receiver.h"
#include "core/card/recorder.h"
#include "core/card/sender.h"

#define FXB_COUNTER_COUNT (FXB_COUNT_LINK_DROPS + 1)
#define FXB_CLIP_LEVEL 32000 /* converters seldom reach their very last code */

/* What a board, real or soft, tells the core about itself. */
struct fxb_board {
	const char *name;
	const char *serial; /* also seeds channel access, so make it unique */
	void *context;

	/* Queues a message for the host, or returns false if there is no room. */
	bool (*send)(void *context, const struct fxb_header *msg);

	/* Optional. Called with the transmitter off. */
	void (*enter_bootloader)(void *context);

	bool ac_coupled; /* its input passes no DC */

	/* While it records, send() gets each block as a FXB_MSG_RX_WIDE, for the board to gather. */
	bool wide_audio;
};

/* For a board whose PTT is not a pin of its own. */
enum fxb_keying {
	FXB_KEYING_CONFIRMED, /* the radio is keyed; for a pin, whenever the core says */
	FXB_KEYING_UNCONFIRMED, /* it is not, or not yet */
	FXB_KEYING_LOST,
	FXB_KEYING_NONE, /* this card only listens */
};

struct fxb_card {
	const struct fxb_board *board;
	struct fxb_config config;
	int32_t tx_scale; /* Q15 */
	int32_t rx_scale; /* Q10 */
	uint32_t streams;
	bool offline;
	enum fxb_keying keying;
	uint16_t keying_ms; /* for which the radio has been awaited */
	bool unproven; /* the radio may have gone off unnoticed */
	uint32_t proven_time; /* but not before this */
	bool output_lost;
	bool loss_counted;
	uint32_t output_gaps;
	bool gap; /* in what was sent, and not yet reported */
	uint32_t player_faults; /* as last seen */

	uint32_t time; /* of the next block of input */
	uint32_t counter[FXB_COUNTER_COUNT];
	uint32_t earlier_bad_frames; /* of receivers since restarted */

	uint16_t reported_flags;
	uint16_t until_heartbeat_ms;
	uint16_t peak; /* since the last heartbeat */
	uint16_t last_peak;

	struct fxb_guard guard;
	struct fxb_recorder recorder;
	struct fxb_receiver receiver;
	struct fxb_sender sender;
	struct fxb_player player;
	union fxb_message scratch; /* too large for a microcontroller's stack */
};

/* What was on the air by this time is known to have been sent. */
static inline uint32_t fxb_card_proven_time(const struct fxb_card *card)
{
	return card->unproven ? card->proven_time : card->time;
}

/* FXB_STATE_ flags, for the host and for lamps. */
static inline uint16_t fxb_card_flags(const struct fxb_card *card)
{
	return (fxb_receiver_carrier(&card->receiver) ? FXB_STATE_CARRIER : 0) |
	       (fxb_guard_ptt(&card->guard) || card->unproven ? FXB_STATE_PTT : 0) |
	       (card->last_peak >= FXB_CLIP_LEVEL ? FXB_STATE_CLIPPING : 0) |
	       (card->guard.rest_ms ? FXB_STATE_GUARD : 0) |
	       (card->offline ? FXB_STATE_NO_AUDIO : 0) |
	       (card->keying == FXB_KEYING_LOST ? FXB_STATE_NO_AUDIO | FXB_STATE_NO_PTT : 0);
}

#endif
