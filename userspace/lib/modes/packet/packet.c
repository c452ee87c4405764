// SPDX-License-Identifier: GPL-2.0-or-later
/* The card's packet modems, run on the host. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sample.h"
#include "base/util.h"
#include "core/modem/transmitter.h"
#include "modes/packet/odds.h"
#include "modes/packet/params.h"
#include "modes/packet/rover.h"
#include "modes/preset.h"
#include "modes/table.h"

#define PAUSE_MS 100
#define MIN_SHIFT_HZ 100
#define MAX_SHIFT_HZ 1000
#define FOLDED_HZ 600 /* half the baud rate */
#define CHUNK 4800

/* What the transmitter has been given last. */
enum stage {
	STAGE_IDLE,
	STAGE_PREAMBLE,
	STAGE_FRAME,
	STAGE_TAIL,
	STAGE_END,
};

struct packet {
	struct modem modem;
	struct packet_params params;
	struct packet_listener *listener;

	struct fxb_transmitter transmitter;
	enum stage stage;
	uint64_t send_at;
	size_t size;
	uint8_t data[FXB_MAX_FRAME];
};

static struct packet *packet_of(struct modem *modem)
{
	return container_of(modem, struct packet, modem);
}

static struct modem *create(const struct mode *mode, const void *own, const struct sink *sink)
{
	const struct packet_params *params = own;
	struct packet *packet = calloc(1, sizeof(*packet));

	if (!packet)
		return NULL;
	packet->modem.mode = mode;
	packet->params = *params;
	packet->listener = packet_listener_create(&params->modem, params->hearing, sink);
	if (packet->listener)
		return &packet->modem;
	free(packet);
	return NULL;
}

static void packet_destroy(struct modem *modem)
{
	packet_listener_destroy(packet_of(modem)->listener);
	free(modem);
}

static void packet_status(const struct modem *modem, struct modem_status *status)
{
	const struct packet *packet = (const struct packet *)modem;

	status->signal = packet_listener_reading(packet->listener);
	status->center_hz = packet_listener_center_hz(packet->listener);
	status->snr_db = packet->params.snr_db;
	status->speed = fxb_mode_baud(modem->mode->card_mode);
}

static void packet_receive(struct modem *modem, const float *samples, size_t count)
{
	packet_listener_receive(packet_of(modem)->listener, samples, count);
}

static void packet_finish(struct modem *modem)
{
	packet_listener_finish(packet_of(modem)->listener);
}

static void packet_flush(struct modem *modem)
{
	packet_listener_flush(packet_of(modem)->listener);
}

static int packet_send(struct modem *modem, const struct event *item, struct error *err)
{
	struct packet *packet = packet_of(modem);

	if (packet->stage != STAGE_IDLE)
		return fail(err, "the frame before this one is still being sent");
	if (item->frame->size < FXB_MIN_FRAME || item->frame->size > FXB_MAX_FRAME)
		return fail(err, "a frame is from %d to %d bytes", FXB_MIN_FRAME, FXB_MAX_FRAME);
	packet->size = item->frame->size;
	memcpy(packet->data, item->frame->data, packet->size);
	fxb_transmitter_init(&packet->transmitter, &packet->params.modem);
	fxb_transmitter_flags(&packet->transmitter, packet->params.txdelay_ms);
	packet->stage = STAGE_PREAMBLE;
	return 0;
}

static void next_stage(struct packet *packet)
{
	packet->stage = packet->stage == STAGE_END ? STAGE_IDLE : packet->stage + 1;
	if (packet->stage == STAGE_FRAME)
		fxb_transmitter_frame(&packet->transmitter, packet->data, packet->size);
	else if (packet->stage == STAGE_TAIL)
		fxb_transmitter_flags(&packet->transmitter, packet->params.tail_ms);
	else if (packet->stage == STAGE_END)
		fxb_transmitter_end(&packet->transmitter);
}

static bool packet_transmit(struct modem *modem, struct burst *burst)
{
	struct packet *packet = packet_of(modem);
	size_t room = MIN(burst->max, CHUNK);
	int16_t pcm[CHUNK];

	burst->at = MAX(packet->send_at, burst->earliest);
	if (packet->stage == STAGE_IDLE || burst->at >= burst->horizon)
		return false;
	burst->count = fxb_transmitter_run(&packet->transmitter, pcm, room);
	samples_from_pcm(burst->samples, pcm, burst->count);
	packet->send_at = burst->at + burst->count;
	if (burst->count < room)
		next_stage(packet);
	burst->last = packet->stage == STAGE_IDLE;
	return true;
}

static const struct option_spec afsk1200_options[] = {
	{ "preset", OPTION_CHOICE, "packet", "the usual tones, which are the only ones" },
	{ 0 },
};

static const struct option_spec afsk300_options[] = {
	{ "preset", OPTION_CHOICE, "packet-hf", "the usual speed and shift, as without it" },
	{ "mark", OPTION_NUMBER, "HZ", "one tone (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the other tone (1800 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between the tones", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ, .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "the distance between the tones (default 200)",
	  MIN_SHIFT_HZ, MAX_SHIFT_HZ },
	{ 0 },
};

static const struct option_spec bpsk_receive_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the audio carrier, which is otherwise searched for",
	  FXB_MIN_TONE_HZ, ROVER_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

static const struct option_spec bpsk1200_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the audio carrier (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ, .also = CENTER_ALSO },
	{ 0 },
};

static const struct option_spec repair_options[] = {
	{ "repair", OPTION_CHOICE, OPTION_SWITCH,
	  "try the weakest bits against a bad FCS; such frames are marked in the JSON, or on standard error" },
	{ 0 },
};

static const struct option_spec send_options[] = {
	{ "txdelay", OPTION_INTEGER, "MS", "flags before each frame (default 300)", 0,
	  FXB_MAX_DELAY_MS },
	{ "txtail", OPTION_INTEGER, "MS", "flags after each frame (default 30)", 0,
	  FXB_MAX_DELAY_MS },
	{ "fx25", OPTION_CHOICE, "off|16|32|64", "send FX.25 with this many check bytes" },
	{ 0 },
};

static const struct option_spec bpsk_send_options[] = {
	{ "scramble", OPTION_CHOICE, OPTION_SWITCH, "use the G3RUH scrambler" },
	{ "manchester", OPTION_CHOICE, OPTION_SWITCH,
	  "send the Manchester uplink, for an FM radio" },
	{ 0 },
};

static int set_tones(struct fxb_modem_config *modem, const struct args *args, struct error *err)
{
	static const struct tone_limits limits = { FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, MIN_SHIFT_HZ,
						   MAX_SHIFT_HZ, .lenient = true };
	struct tuning_target tones = { modem->mark_hz, modem->space_hz };

	if (tones_from_args(&tones, args, &limits, err))
		return -1;
	modem->mark_hz = (uint16_t)lround(tones.mark_hz);
	modem->space_hz = (uint16_t)lround(tones.space_hz);
	return 0;
}

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct packet_params *params = own;
	struct fxb_modem_config *modem = &params->modem;
	enum fxb_mode mode = modem->mode;

	*params = packet_usual_params(mode);
	modem->repair = args_choice(args, "repair", false);
	modem->scramble = args_choice(args, "scramble", false);
	modem->manchester = args_choice(args, "manchester", false);
	modem->fx25 = (uint8_t)strtoul(args_text(args, "fx25", "0"), NULL, 10);
	params->txdelay_ms = (uint32_t)args_integer(args, "txdelay", params->txdelay_ms);
	params->tail_ms = (uint32_t)args_integer(args, "txtail", params->tail_ms);

	if (mode == FXB_MODE_BPSK1200)
		modem->carrier_hz = (uint16_t)args_integer(args, "center", modem->carrier_hz);
	if (use == MODE_DECODE && !args_has(args, "center") && !args_has(args, "mark") &&
	    !args_has(args, "space"))
		params->hearing = HEAR_ANYWHERE;
	return mode == FXB_MODE_AFSK300 ? set_tones(modem, args, err) : 0;
}

static const char *advise_on_bpsk(const void *own)
{
	const struct packet_params *params = own;

	if (params->modem.carrier_hz >= FOLDED_HZ)
		return NULL;
	return "on so low a carrier the signal folds over itself; tune the radio to put it higher";
}

static const struct packet_params defaults[] = { { { FXB_MODE_AFSK1200 } },
						 { { FXB_MODE_AFSK300 } },
						 { { FXB_MODE_G3RUH9600 } },
						 { { FXB_MODE_BPSK1200 } } };

#define PACKET_MODE(word, number)                                                        \
	.name = (word), .content = MODE_FRAMES, .abilities = MODE_ON_CARD,               \
	.rate_hz = FXB_CLOCK_HZ, .card_mode = (number), .pause_ms = PAUSE_MS,            \
	MODE_DEFAULTS(defaults[number]), .read_options = read_options, .create = create, \
	.destroy = packet_destroy, .status = packet_status, .receive = packet_receive,   \
	.flush = packet_flush, .finish = packet_finish, .send = packet_send,             \
	.transmit = packet_transmit
#define DECODING(word, what, ...)                                               \
	.usage[MODE_DECODE] = { .summary = (what),                              \
				.example = "fxb decode " word " recording.wav", \
				.options = { repair_options, __VA_ARGS__ } }
#define ENCODING(word, what, ...)                                                                \
	.usage[MODE_ENCODE] = { .summary = (what),                                               \
				.example = "echo 'N0CALL>APRS,WIDE1-1:hello' | fxb encode " word \
					   " -o hello.wav",                                      \
				.options = { send_options, __VA_ARGS__ } }

static struct tuning_target bell_202(const void *params)
{
	(void)params;
	return (struct tuning_target){ 1200, 2200, 1200, 200 };
}

const struct mode afsk1200_mode = {
	PACKET_MODE("afsk1200", FXB_MODE_AFSK1200),
	.odds = afsk1200_odds,
	.fm_width_hz = VOICE_FM_WIDTH_HZ,
	.aim = bell_202,
	DECODING("afsk1200", "VHF packet and APRS", afsk1200_options),
	ENCODING("afsk1200", "VHF packet and APRS", afsk1200_options),
};

const struct mode afsk300_mode = {
	PACKET_MODE("afsk300", FXB_MODE_AFSK300),
	.odds = afsk300_odds,
	DECODING("afsk300", "HF packet; with no tones given, anywhere in the band",
		 afsk300_options),
	ENCODING("afsk300", "HF packet", afsk300_options),
};

const struct mode g3ruh9600_mode = {
	PACKET_MODE("g3ruh9600", FXB_MODE_G3RUH9600),
	.odds = g3ruh9600_odds,
	.top_hz = 4800,
	.fm_width_hz = FAST_FM_WIDTH_HZ,
	DECODING("g3ruh9600", "9600 baud packet", NULL),
	ENCODING("g3ruh9600", "9600 baud packet", NULL),
};

const struct mode bpsk1200_mode = {
	PACKET_MODE("bpsk1200", FXB_MODE_BPSK1200),
	.odds = bpsk1200_odds,
	.advice = advise_on_bpsk,
	.reach_hz = 400,
	DECODING("bpsk1200", "satellite and meteor-scatter packet", bpsk_receive_options),
	ENCODING("bpsk1200", "satellite and meteor-scatter packet", bpsk1200_options,
		 bpsk_send_options),
};
