// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A transmission is a row of lines: tones and phasing are drawn as lines too.
 * Each sample is the mean of the pixels that it covers. This video is low-pass
 * filtered, to keep within a voice channel, and then modulates the subcarrier.
 */
#include "modes/fax/encoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fir.h"

#define VIDEO_CUTOFF_HZ 2100
#define VIDEO_TAPS 47
#define AM_BLACK 0.06f /* of white's amplitude */
#define RAMP_SAMPLES 60 /* the signal rises and falls with no click */
#define BURST_CYCLE_WIDTH 4
#define BURST_CYCLES 7
#define WEDGE_LINES 8

enum part {
	PART_START,
	PART_PHASING,
	PART_PICTURE,
	PART_STOP,
	PART_BLACK,
	PARTS,
};

struct fax_encoder {
	struct fax_format format;
	struct picture *picture;
	size_t width;
	size_t lines[PARTS];
	size_t length; /* samples */
	double step; /* pixels a sample */
	float taps[VIDEO_TAPS];

	size_t sent; /* samples */
	size_t drawn; /* lines */
	size_t x;
	double unsent; /* of pixel x */
	float video[2 * VIDEO_TAPS]; /* held twice, so that the taps find it in a row */
	double phase; /* cycles */
	uint8_t line[];
};

struct fax_framing fax_usual_framing(enum fax_mode mode)
{
	static const struct fax_framing framings[] = {
		[FAX_FM] = { .start_s = 5, .phasing_s = 30, .stop_s = 5, .black_s = 10 },
		[FAX_AM] = { .start_s = 3, .phasing_s = 5, .stop_s = 5, .black_s = 3 },
		[FAX_APT] = { 0 },
	};

	return framings[mode];
}

/* A picture as wide as a whole line is taken to be one that was received. */
static size_t picture_width(const struct fax_format *format, const struct picture *picture)
{
	size_t width = fax_width(format);

	if (picture->width == width)
		return width;
	if (format->mode == FAX_APT)
		return APT_IMAGE_WIDTH;
	return format->ioc == SATELLITE_IOC ? width - SATELLITE_BURST_WIDTH : width;
}

size_t fax_encoder_lines(const struct fax_format *format, const struct picture *picture)
{
	double scale = (double)picture_width(format, picture) / picture->width;

	return MAX(lround(scale * picture->height), 1);
}

struct fax_encoder *fax_encoder_create(const struct fax_format *format,
				       const struct fax_framing *framing,
				       const struct picture *picture)
{
	struct fax_encoder *encoder = calloc(1, sizeof(*encoder) + fax_width(format));
	double line_s = 60 / format->lpm;
	size_t lines = 0;

	if (!encoder)
		return NULL;
	encoder->format = *format;
	encoder->picture = picture_scale(picture, picture_width(format, picture),
					 fax_encoder_lines(format, picture));
	if (!encoder->picture) {
		free(encoder);
		return NULL;
	}
	encoder->width = fax_width(format);
	encoder->step = encoder->width / (line_s * FAX_AUDIO_HZ);
	encoder->x = encoder->width - 1;
	encoder->lines[PART_START] = ceil(framing->start_s / line_s);
	encoder->lines[PART_PHASING] = ceil(framing->phasing_s / line_s);
	encoder->lines[PART_PICTURE] = encoder->picture->height;
	encoder->lines[PART_STOP] = ceil(framing->stop_s / line_s);
	encoder->lines[PART_BLACK] = ceil(framing->black_s / line_s);
	for (int part = 0; part < PARTS; part++)
		lines += encoder->lines[part];
	encoder->length = lround(lines * line_s * FAX_AUDIO_HZ) + VIDEO_TAPS / 2 + RAMP_SAMPLES;
	fir_lowpass(encoder->taps, VIDEO_TAPS, VIDEO_CUTOFF_HZ, FAX_AUDIO_HZ);
	return encoder;
}

void fax_encoder_destroy(struct fax_encoder *encoder)
{
	if (encoder)
		free(encoder->picture);
	free(encoder);
}

static void draw_tone(struct fax_encoder *encoder, size_t y, double hz)
{
	double cycles_a_pixel = hz / (encoder->step * FAX_AUDIO_HZ);

	for (size_t x = 0; x < encoder->width; x++) {
		double cycles = (y * encoder->width + x) * cycles_a_pixel;

		encoder->line[x] = cycles - floor(cycles) < 0.5 ? PICTURE_WHITE : PICTURE_BLACK;
	}
}

static void draw_phasing(struct fax_encoder *encoder)
{
	size_t half = lround(encoder->width * FAX_PULSE_SHARE / 2);

	if (encoder->format.ioc == SATELLITE_IOC) {
		memset(encoder->line + 2 * half, PICTURE_WHITE, encoder->width - 2 * half);
	} else {
		memset(encoder->line, PICTURE_WHITE, half);
		memset(encoder->line + encoder->width - half, PICTURE_WHITE, half);
	}
}

static void draw_apt_channel(uint8_t *line, unsigned int channel, const uint8_t *row, size_t y)
{
	/* A grey scale, zero, six readings from the instrument, and the channel's number. */
	static const uint8_t eighths[] = { 1, 2, 3, 4, 5, 6, 7, 8, 0, 3, 3, 3, 3, 4, 2, 2 };
	uint8_t *image = line + APT_SYNC_WIDTH + APT_SPACE_WIDTH;

	memset(line + APT_SYNC_WIDTH, channel ? PICTURE_WHITE : PICTURE_BLACK, APT_SPACE_WIDTH);
	memcpy(image, row, APT_IMAGE_WIDTH);
	memset(image + APT_IMAGE_WIDTH,
	       eighths[y / WEDGE_LINES % ARRAY_SIZE(eighths)] * PICTURE_WHITE / 8,
	       APT_TELEMETRY_WIDTH);
}

static void draw_apt_sync(uint8_t *line)
{
	for (unsigned int channel = 0; channel < 2; channel++, line += APT_WIDTH / 2)
		for (size_t x = 0; x < APT_SYNC_WIDTH; x++)
			line[x] = apt_sync_word(channel, x) ? PICTURE_WHITE : PICTURE_BLACK;
}

static void draw_picture(struct fax_encoder *encoder, size_t y)
{
	const uint8_t *row = picture_row(encoder->picture, y);
	size_t width = encoder->picture->width;

	if (width == encoder->width) {
		memcpy(encoder->line, row, width);
	} else if (encoder->format.mode == FAX_APT) {
		draw_apt_channel(encoder->line, 0, row, y);
		draw_apt_channel(encoder->line + APT_WIDTH / 2, 1, row, y);
	} else {
		for (size_t i = 0; i < BURST_CYCLES; i++)
			memset(encoder->line + i * BURST_CYCLE_WIDTH, PICTURE_WHITE,
			       BURST_CYCLE_WIDTH / 2);
		memcpy(encoder->line + SATELLITE_BURST_WIDTH, row, width);
	}
	if (encoder->format.mode == FAX_APT)
		draw_apt_sync(encoder->line);
}

static void draw_line(struct fax_encoder *encoder)
{
	size_t y = encoder->drawn++;
	int part = 0;

	while (part < PARTS && y >= encoder->lines[part])
		y -= encoder->lines[part++];

	memset(encoder->line, PICTURE_BLACK, encoder->width);
	if (part == PART_START)
		draw_tone(encoder, y,
			  encoder->format.ioc == 288 ? FAX_START_288_HZ : FAX_START_576_HZ);
	else if (part == PART_PHASING)
		draw_phasing(encoder);
	else if (part == PART_PICTURE)
		draw_picture(encoder, y);
	else if (part == PART_STOP)
		draw_tone(encoder, y, FAX_STOP_HZ);
}

/* From 0 for black to 1 for white. */
static float scan(struct fax_encoder *encoder)
{
	double wanted = encoder->step, sum = 0;

	while (wanted > encoder->unsent) {
		sum += encoder->unsent * encoder->line[encoder->x];
		wanted -= encoder->unsent;
		encoder->unsent = 1;
		if (++encoder->x == encoder->width) {
			encoder->x = 0;
			draw_line(encoder);
		}
	}
	encoder->unsent -= wanted;
	return (sum + wanted * encoder->line[encoder->x]) / (encoder->step * PICTURE_WHITE);
}

static float next_sample(struct fax_encoder *encoder)
{
	const struct fax_format *format = &encoder->format;
	size_t slot = encoder->sent % VIDEO_TAPS;
	size_t from_edge = MIN(encoder->sent, encoder->length - 1 - encoder->sent);
	float amplitude = FAX_ENCODER_AMPLITUDE * MIN(from_edge, RAMP_SAMPLES) / RAMP_SAMPLES;
	double hz = FAX_AM_CARRIER_HZ;
	float level;

	encoder->video[slot] = scan(encoder);
	encoder->video[slot + VIDEO_TAPS] = encoder->video[slot];
	level = fir_dot(encoder->taps, encoder->video + slot + 1, VIDEO_TAPS);

	if (format->mode == FAX_FM)
		hz = format->center_hz +
		     (format->reverse ? 0.5 - level : level - 0.5) * format->shift_hz;
	else
		amplitude *= AM_BLACK + (1 - AM_BLACK) * level;
	encoder->phase += hz / FAX_AUDIO_HZ;
	if (encoder->phase >= 1)
		encoder->phase -= 1;
	encoder->sent++;
	return amplitude * sinf(2 * M_PI * encoder->phase);
}

size_t fax_encoder_read(struct fax_encoder *encoder, float *samples, size_t max)
{
	size_t count = MIN(max, encoder->length - encoder->sent);

	for (size_t i = 0; i < count; i++)
		samples[i] = next_sample(encoder);
	return count;
}
