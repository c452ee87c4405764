/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's settings: their ranges, their defaults, and changing them. */
#ifndef FXB_CORE_CARD_CONFIG_H
#define FXB_CORE_CARD_CONFIG_H

#include "core/modem/modem.h"

#define FXB_KEY_COUNT (FXB_SET_MANCHESTER + 1)

/* The ends of each range, which the tools' options share. */
#define FXB_MAX_DELAY_MS 2550 /* the most that KISS can ask for */
#define FXB_MAX_RX_GAIN 3200
#define FXB_MAX_LIMIT_S 3600
#define FXB_MIN_HOST_TIMEOUT_MS 1000
#define FXB_MAX_HOST_TIMEOUT_MS 30000
#define FXB_MIN_TONE_HZ 300
#define FXB_MAX_TONE_HZ 3400

struct fxb_config {
	uint16_t value[FXB_KEY_COUNT];
};

void fxb_config_init(struct fxb_config *config);

/* Changes all or nothing. On failure, @key is the setting at fault. */
enum fxb_status fxb_config_apply(struct fxb_config *config, const struct fxb_settings *msg,
				 uint16_t *key);

void fxb_config_report(const struct fxb_config *config, struct fxb_settings *msg);
struct fxb_modem_config fxb_config_modem(const struct fxb_config *config);

/* Is @key one of those that end a transmission which goes on too long? */
static inline bool fxb_config_is_limit(unsigned int key)
{
	return key == FXB_SET_FRAME_LIMIT_S || key == FXB_SET_AUDIO_LIMIT_S ||
	       key == FXB_SET_HOST_TIMEOUT_MS;
}

/* Would a receiver have to start afresh? */
bool fxb_config_receiver_differs(const struct fxb_config *a, const struct fxb_config *b);

#endif
