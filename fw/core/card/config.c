// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/card/config.h"

#include "core/modem/receiver.h"

struct range {
	uint16_t min;
	uint16_t max;
	uint16_t initial;
	bool for_receiver;
};

static const struct range ranges[FXB_KEY_COUNT] = {
	[FXB_SET_MODE] = { 0, FXB_MODE_COUNT - 1, FXB_MODE_AFSK1200, true },
	[FXB_SET_TXDELAY_MS] = { 0, FXB_MAX_DELAY_MS, 300, false },
	[FXB_SET_PERSIST] = { 0, UINT8_MAX, 63, false },
	[FXB_SET_SLOT_MS] = { 0, FXB_MAX_DELAY_MS, 100, false },
	[FXB_SET_TAIL_MS] = { 0, FXB_MAX_DELAY_MS, 30, false },
	[FXB_SET_FULL_DUPLEX] = { 0, 1, 0, false },
	[FXB_SET_TX_LEVEL] = { 0, 100, 50, false },
	[FXB_SET_RX_GAIN] = { 1, FXB_MAX_RX_GAIN, 100, false },
	[FXB_SET_FRAME_LIMIT_S] = { 1, FXB_MAX_LIMIT_S, 120, false },
	[FXB_SET_AUDIO_LIMIT_S] = { 1, FXB_MAX_LIMIT_S, 900, false },
	[FXB_SET_HOST_TIMEOUT_MS] = { FXB_MIN_HOST_TIMEOUT_MS, FXB_MAX_HOST_TIMEOUT_MS, 2000,
				      false },
	[FXB_SET_MARK_HZ] = { FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, 1600, true },
	[FXB_SET_SPACE_HZ] = { FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, 1800, true },
	[FXB_SET_CARRIER_HZ] = { FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, 1600, true },
	[FXB_SET_FX25] = { 0, 64, 0, false },
	[FXB_SET_REPAIR] = { 0, 1, 0, true },
	[FXB_SET_SCRAMBLE] = { 0, 1, 0, false },
	[FXB_SET_MANCHESTER] = { 0, 1, 0, false },
};

void fxb_config_init(struct fxb_config *config)
{
	for (size_t key = 0; key < FXB_KEY_COUNT; key++)
		config->value[key] = ranges[key].initial;
}

static enum fxb_status check(uint16_t key, uint32_t value)
{
	if (key >= FXB_KEY_COUNT)
		return FXB_ERR_UNSUPPORTED;
	if (value < ranges[key].min || value > ranges[key].max)
		return FXB_ERR_RANGE;
	if (key == FXB_SET_FX25 && value != 0 && value != 16 && value != 32 && value != 64)
		return FXB_ERR_RANGE;
	if (key == FXB_SET_MODE && !(fxb_receiver_modes() & FXB_MASK(value)))
		return FXB_ERR_UNSUPPORTED;
	return FXB_OK;
}

enum fxb_status fxb_config_apply(struct fxb_config *config, const struct fxb_settings *msg,
				 uint16_t *key)
{
	struct fxb_config changed = *config;

	for (size_t i = 0; i < FXB_ITEMS(msg, item); i++) {
		uint32_t value = fxb_le32(msg->item[i].value);
		enum fxb_status status;

		*key = fxb_le16(msg->item[i].key);
		status = check(*key, value);
		if (status != FXB_OK)
			return status;
		changed.value[*key] = (uint16_t)value;
	}

	if (changed.value[FXB_SET_MARK_HZ] == changed.value[FXB_SET_SPACE_HZ]) {
		*key = FXB_SET_SPACE_HZ;
		return FXB_ERR_RANGE;
	}
	*config = changed;
	return FXB_OK;
}

void fxb_config_report(const struct fxb_config *config, struct fxb_settings *msg)
{
	msg->header = fxb_header(FXB_MSG_SETTINGS, FXB_LENGTH(fxb_settings, item, FXB_KEY_COUNT));
	for (size_t key = 0; key < FXB_KEY_COUNT; key++)
		msg->item[key] = fxb_setting(key, config->value[key]);
}

struct fxb_modem_config fxb_config_modem(const struct fxb_config *config)
{
	return (struct fxb_modem_config){
		.mode = config->value[FXB_SET_MODE],
		.mark_hz = config->value[FXB_SET_MARK_HZ],
		.space_hz = config->value[FXB_SET_SPACE_HZ],
		.carrier_hz = config->value[FXB_SET_CARRIER_HZ],
		.fx25 = (uint8_t)config->value[FXB_SET_FX25],
		.repair = config->value[FXB_SET_REPAIR],
		.scramble = config->value[FXB_SET_SCRAMBLE],
		.manchester = config->value[FXB_SET_MANCHESTER],
	};
}

bool fxb_config_receiver_differs(const struct fxb_config *a, const struct fxb_config *b)
{
	for (size_t key = 0; key < FXB_KEY_COUNT; key++)
		if (ranges[key].for_receiver && a->value[key] != b->value[key])
			return true;
	return false;
}
