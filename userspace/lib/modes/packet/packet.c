// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/packet/packet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sample.h"
#include "base/util.h"
#include "core/modem/transmitter.h"
#include "modes/packet/skimmer.h"

#define CHUNK 4800
#define FLUSH_CHUNKS 5 /* of silence, to empty the receiver */

/* The receiver takes 16 bits, so very quiet audio is raised; the gain only ever falls. */
#define FIRST_GAIN 1024.0f
#define HEADROOM 8.0f
#define FLOAT_OVERLOAD 4.0f /* beyond this, a float file is merely on another scale */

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
	struct sink sink;

	struct skimmer receiver;
	struct skimmer saved;
	uint64_t position; /* samples given to the receiver */
	uint64_t shown_until; /* the end of the last frame that a look ahead found */
	bool looking_ahead;
	float peak;
	float gain;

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

static void on_frame(void *context, const struct fxb_frame *heard)
{
	struct packet *packet = context;
	uint64_t end = packet->position - MIN(heard->age, packet->position);
	struct fxb_frame frame = *heard;

	if (end < packet->shown_until)
		return;
	if (packet->looking_ahead) /* no two frames end closer than this */
		packet->shown_until = end + FXB_MIN_FRAME * 4 * FXB_CLOCK_HZ /
						    fxb_mode_baud(packet->params.modem.mode);
	frame.level = (int16_t)(frame.level - lround(200 * log10(packet->gain)));
	sink_put(&packet->sink, (struct event){ EVENT_FRAME, end, .frame = &frame });
}

static void feed(struct packet *packet, const int16_t *pcm, size_t count)
{
	packet->position += count;
	skimmer_run(&packet->receiver, pcm, count);
}

/* A sudden step in gain would cost a weak frame, so it follows each new peak. */
static void note_peak(struct packet *packet, float peak)
{
	packet->peak = peak;
	packet->gain = peak > FLOAT_OVERLOAD ? 1 / peak : MAX(1, 1 / (HEADROOM * peak));
}

static void feed_samples(struct packet *packet, const float *samples, size_t count)
{
	int16_t pcm[CHUNK];
	int higher = 0;

	/* New peaks soon become rare, and these two loops are vectorised. */
	for (size_t i = 0; i < count; i++)
		higher |= fabsf(samples[i]) > packet->peak;
	for (size_t i = 0; !higher && i < count; i++)
		pcm[i] = sample_to_pcm(samples[i] * packet->gain);
	for (size_t i = 0; higher && i < count; i++) {
		if (fabsf(samples[i]) > packet->peak)
			note_peak(packet, fabsf(samples[i]));
		pcm[i] = sample_to_pcm(samples[i] * packet->gain);
	}
	feed(packet, pcm, count);
}

struct modem *packet_create(const struct mode *mode, const struct packet_params *params,
			    const struct sink *sink)
{
	struct packet *packet = calloc(1, sizeof(*packet));

	if (!packet)
		return NULL;
	packet->modem.mode = mode;
	packet->params = *params;
	packet->sink = *sink;
	note_peak(packet, 1 / (HEADROOM * FIRST_GAIN));
	skimmer_init(&packet->receiver, &params->modem, params->search, on_frame, packet);
	return &packet->modem;
}

void packet_destroy(struct modem *modem)
{
	free(modem);
}

void packet_receive(struct modem *modem, const float *samples, size_t count)
{
	for (size_t done = 0; done < count; done += CHUNK)
		feed_samples(packet_of(modem), samples + done, MIN(count - done, CHUNK));
}

void packet_finish(struct modem *modem)
{
	static const int16_t silence[CHUNK];

	for (int i = 0; i < FLUSH_CHUNKS; i++)
		feed(packet_of(modem), silence, CHUNK);
}

/* Shows what would come out if this were the end, and then goes back. */
void packet_flush(struct modem *modem)
{
	struct packet *packet = packet_of(modem);
	uint64_t position = packet->position;

	packet->saved = packet->receiver;
	packet->looking_ahead = true;
	packet_finish(modem);
	packet->looking_ahead = false;
	packet->receiver = packet->saved;
	packet->position = position;
}

int packet_send(struct modem *modem, const struct event *item, struct error *err)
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

bool packet_transmit(struct modem *modem, struct burst *burst)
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
