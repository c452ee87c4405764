// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/on_card.h"

#include "base/util.h"
#include "io/resampler.h"
#include "port/board_video.h"
#include "port/stream.h"

#define LOSS_WORTH_REPORTING_S 0.1
#define SAME_GAP_SAMPLES FXB_AUDIO_HZ
#define GAP_NEWS_SAMPLES (3 * FXB_AUDIO_HZ) /* after our audio; a later gap is somebody else's */
#define KEYED_BY_SAMPLES (FXB_AUDIO_HZ / 20) /* after our audio was to begin */

/* A card raises our 12 kHz to 48. Above this, the mirror image is less than 40 dB down. */
#define HIGHEST_CLEAN_HZ 4400

struct card_port {
	struct port port;
	struct card *card;
	enum fxb_type source; /* the stream that the mode is fed from */
	unsigned int source_hz;
	struct stream stream;
	struct board_video board;
	bool framing; /* the card's own modem has been heard from, at this time: */
	uint32_t frame_time;

	/* On the stream's numbers. */
	uint64_t lost_reported;
	uint64_t last_gap;
	uint64_t sent_from; /* the latest unbroken run of our audio */
	uint64_t sent_until;
	bool awaits_news; /* a gap now would be in that audio */
	bool told_of_image;
};

static struct card_port *live_of(struct port *port)
{
	return container_of(port, struct card_port, port);
}

static bool card_has(const struct card_port *live, uint32_t feature)
{
	return fxb_le32(card_identity(live->card)->features) & feature;
}

/* The host's modem is preferred, as it leaves the card's settings to others. 0 is none. */
static enum fxb_type choose_source(const struct card_port *live, const struct mode *mode)
{
	if (mode->rate_hz > FXB_AUDIO_HZ && card_has(live, FXB_FEATURE_WIDE_AUDIO))
		return FXB_MSG_RX_WIDE;
	if (!mode->top_hz && card_has(live, FXB_FEATURE_RX_AUDIO))
		return FXB_MSG_RX_AUDIO;
	if (mode->abilities & MODE_FROM_VIDEO && card_has(live, FXB_FEATURE_VIDEO))
		return FXB_MSG_RX_VIDEO;
	if (mode->abilities & MODE_ON_CARD && card_has(live, FXB_FEATURE_FRAMES) &&
	    card_setting(live->card, FXB_SET_MODE) == mode->card_mode)
		return FXB_MSG_RX_FRAME;
	return 0;
}

static int suit(struct port *port, const struct mode *mode, struct error *err)
{
	struct card_port *live = live_of(port);
	enum fxb_type source = choose_source(live, mode);
	unsigned int source_hz = source == FXB_MSG_RX_WIDE || source == FXB_MSG_RX_FRAME ?
					 FXB_CLOCK_HZ :
					 FXB_AUDIO_HZ;
	struct resampler *resampler = NULL;

	if (!source && mode->abilities & MODE_ON_CARD && card_has(live, FXB_FEATURE_FRAMES))
		return fail(
			err,
			"only its own modem can hear %s on %s: set it with 'fxb config --mode %s'",
			mode->name, card_spec(live->card), mode->name);
	if (!source)
		return fail(err, "%s gives no audio: choose another card with --card",
			    card_spec(live->card));
	if (source_hz != mode->rate_hz) {
		resampler = resampler_create(source_hz, mode->rate_hz);
		if (!resampler)
			return fail_memory(err);
	}
	if (source != live->source && card_subscribe(live->card, FXB_MASK(source), err)) {
		resampler_destroy(resampler);
		return -1;
	}
	live->stream.started &= source == live->source;
	resampler_destroy(port->resampler);
	port->resampler = resampler;
	live->source = source;
	live->source_hz = source_hz;
	return 0;
}

static int check_tones(struct card_port *live, struct error *err)
{
	double hz = highest_tone_hz(&live->port.setup);

	if (check_output_rate(&live->port.setup, card_output_hz(live->card), err))
		return -1;
	if (hz > HIGHEST_CLEAN_HZ && !live->told_of_image)
		sink_news(
			&live->port.sink,
			"a card sends %g Hz with an image at %g Hz: keep the tones to %d Hz or less",
			hz, FXB_AUDIO_HZ - hz, HIGHEST_CLEAN_HZ);
	live->told_of_image = hz > HIGHEST_CLEAN_HZ;
	return 0;
}

static int may_send(struct port *port, struct error *err)
{
	struct card_port *live = live_of(port);

	if (!card_has(live, FXB_FEATURE_TX_AUDIO))
		return fail(err, "%s cannot transmit", card_spec(live->card));
	if (live->source != FXB_MSG_RX_AUDIO || port->resampler)
		return fail(err, "%s is sent by the card's own modem", port->setup.mode->name);
	if (!card_present(live->card))
		return fail(err, "cannot transmit until the card is back");
	return check_tones(live, err);
}

static void take_audio(void *context, const float *samples, size_t count, unsigned int flags)
{
	static const float silence[FXB_MAX_AUDIO];
	struct card_port *live = context;
	struct port *port = &live->port;
	struct block heard = { samples, count, flags };
	bool gap = flags & (STREAM_GAP | FXB_AUDIO_GAP);

	/* A radio's monitor would print our text twice. ARQ knows its own timing more finely. */
	port->muted = flags & FXB_AUDIO_KEYED && port->setup.mode->content == MODE_TEXT &&
		      !port_is_arq(port);
	if (port->muted)
		samples = silence;
	if (flags & STREAM_GAP)
		port_mark_loss(port);
	port_feed(port, samples, count, gap);
	sink_put(&port->sink, (struct event){ EVENT_AUDIO, port->clock, .block = &heard });
}

/* With no audio to count, the clock follows the card's stamps. */
static void follow_time(struct card_port *live, __le32 time)
{
	int32_t step = live->framing ? fxb_ticks(live->frame_time, fxb_le32(time)) : 0;

	live->port.clock += (uint64_t)CLAMP(step, 0, STREAM_MAX_GAP_S * FXB_CLOCK_HZ);
	live->frame_time = fxb_le32(time);
	live->framing = true;
}

static void take_frame(struct card_port *live, const struct fxb_rx_frame *msg)
{
	struct fxb_frame frame = {
		.data = msg->data,
		.size = (uint16_t)FXB_ITEMS(msg, data),
		.level = (int16_t)fxb_le16(msg->level),
		.twist = (int16_t)fxb_le16(msg->twist),
		.offset = (int16_t)fxb_le16(msg->offset),
		.flags = msg->flags,
		.corrected = msg->corrected,
	};
	int32_t ahead = live->framing ? fxb_ticks(live->frame_time, fxb_le32(msg->time)) : 0;
	uint64_t at = live->port.clock + (uint64_t)MAX(ahead, 0);

	if (msg->mode == live->port.setup.mode->card_mode)
		sink_put(&live->port.sink, (struct event){ EVENT_FRAME, at, .frame = &frame });
}

static void report_loss(struct card_port *live)
{
	double lost_s = (double)(live->stream.lost - live->lost_reported) / live->source_hz;

	if (lost_s < LOSS_WORTH_REPORTING_S)
		return;
	sink_news(
		&live->port.sink,
		"%.1f s of audio were lost, or more: this computer fell behind, the source paused, or a shared card changed hands",
		lost_s);
	live->lost_reported = live->stream.lost;
}

/*
 * A program that is behind sends audio whose time has passed. The card's word of
 * that queues behind all that we have yet to read, but this shows it at once.
 */
static bool was_never_keyed(const struct card_port *live, const struct fxb_audio *audio)
{
	uint64_t now = live->stream.position;

	return !(fxb_le16(audio->flags) & FXB_AUDIO_KEYED) &&
	       fxb_le32(audio->time) == live->stream.next_time &&
	       now >= live->sent_from + KEYED_BY_SAMPLES &&
	       now + FXB_ITEMS(audio, sample) < live->sent_until && port_busy(&live->port);
}

/* ARQ repeats what was lost. Elsewhere only the operator can. */
static void report_gap(struct card_port *live, const struct fxb_audio *audio)
{
	struct port *port = &live->port;
	uint64_t now = live->stream.position;
	bool gap = fxb_le16(audio->flags) & FXB_AUDIO_GAP || was_never_keyed(live, audio);

	/* PTT shows until a radio has answered, and its silence may take longer than this to tell. */
	if (now > live->sent_until + GAP_NEWS_SAMPLES &&
	    !(fxb_le16(card_state(live->card)->flags) & FXB_STATE_PTT))
		live->awaits_news = false;
	if (!gap || port_is_arq(port) || !live->awaits_news)
		return;
	if (!port->gaps || now - live->last_gap > SAME_GAP_SAMPLES) {
		port->gaps++;
		sink_news(
			&port->sink,
			"%s: this computer fell behind, or the radio is slow to key (see --ptt-lead)",
			port->setup.mode->content == MODE_TEXT ?
				"part of the transmission was lost, and the text there is garbled" :
				"the tone had a gap");
	}
	live->last_gap = now;
}

static void cut_short(struct port *port, const char *reason)
{
	port_abort(port);
	sink_put(&port->sink, (struct event){ EVENT_CUT, port->clock, .words = reason });
}

/* Sends all that the modem has ready. */
static int play_out(struct card_port *live, struct error *err)
{
	uint64_t origin = live->stream.position - live->port.clock;
	float samples[FXB_MAX_AUDIO];
	struct burst burst = {
		.earliest = stream_earliest(&live->stream, live->card) - origin,
		.horizon = stream_horizon(&live->stream, live->card) - origin,
		.samples = samples,
		.max = ARRAY_SIZE(samples),
	};

	while (port_transmit(&live->port, &burst)) {
		/* ARQ answers unasked, and an operator may retune in mid-over. */
		if (check_tones(live, err)) {
			cut_short(&live->port, err->text);
			return card_abort(live->card, err);
		}
		if (origin + burst.at != live->sent_until)
			live->sent_from = origin + burst.at;
		live->sent_until = origin + burst.at + burst.count;
		live->awaits_news = true;
		if (stream_send(&live->stream, live->card, origin + burst.at, samples, burst.count,
				burst.last, err))
			return -1;
	}
	port_close_over(&live->port);
	return 0;
}

/* Why @msg means that the card will not go on sending our audio, or NULL if it does not. */
static const char *obstacle_in(const union fxb_message *msg)
{
	if (msg->header.type == FXB_MSG_REFUSED && msg->refused.command == FXB_CMD_TX_AUDIO)
		return card_status_text(msg->refused.status);
	if (msg->header.type != FXB_MSG_STATE)
		return NULL;
	if (fxb_le16(msg->state.flags) & FXB_STATE_GUARD)
		return card_status_text(FXB_ERR_KEY_LIMIT);
	if (fxb_le16(msg->state.flags) & FXB_STATE_NO_PTT)
		return card_status_text(FXB_ERR_NO_PTT);
	if (fxb_le16(msg->state.flags) & FXB_STATE_NO_AUDIO)
		return "the sound device has gone";
	return NULL;
}

int port_take(struct port *port, const union fxb_message *msg, struct error *err)
{
	struct card_port *live = live_of(port);
	const char *obstacle = obstacle_in(msg);

	if (obstacle && port_busy(port)) {
		cut_short(port, obstacle);
		return card_abort(live->card, err);
	}
	if (msg->header.type == FXB_MSG_STATE && live->source == FXB_MSG_RX_FRAME)
		follow_time(live, msg->state.time);
	if (msg->header.type != live->source)
		return 0;

	if (live->source == FXB_MSG_RX_FRAME) {
		take_frame(live, &msg->rx_frame);
	} else if (live->source == FXB_MSG_RX_VIDEO) {
		board_video_receive(&live->board, &msg->video, take_audio, live);
	} else {
		report_gap(live, &msg->audio);
		stream_receive(&live->stream, &msg->audio, take_audio, live);
		report_loss(live);
	}
	return live->source == FXB_MSG_RX_AUDIO && !port->resampler ? play_out(live, err) : 0;
}

void port_check_card(struct port *port)
{
	struct card *card = live_of(port)->card;
	bool deaf = !card_present(card) || fxb_le16(card_state(card)->flags) & FXB_STATE_NO_AUDIO;

	if (!card_present(card) && port_busy(port))
		cut_short(port, "the card has gone");
	if (deaf && port->setup.mode->content == MODE_PICTURES)
		port_command(port, MODEM_FINISH);
}

static enum card_result run(struct port *port, int wait_ms, struct error *err)
{
	union fxb_message msg;
	enum card_result result = card_wait(live_of(port)->card, &msg, wait_ms, err);

	if (result == CARD_MESSAGE && port_take(port, &msg, err))
		return CARD_FAILED;
	if (result >= CARD_IDLE)
		port_check_card(port);
	return result;
}

static void release(struct port *port)
{
	board_video_release(&live_of(port)->board);
}

/* The card drops what it holds, so that is no longer due. */
static void forget_audio(struct port *port)
{
	struct card_port *live = live_of(port);

	live->sent_until = MIN(live->sent_until, live->stream.position);
}

struct port *port_on_card(struct card *card, const struct setup *setup, const struct sink *sink,
			  struct error *err)
{
	static const struct port_kind kind = { suit, may_send, run, release, forget_audio };
	struct card_port model = { { &kind }, card };

	return port_create(&model.port, sizeof(model), setup, sink, err);
}
