// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/header.h"

#include <sndfile.h>
#include <string.h>

#include "base/util.h"

#define TAG_SIZE 4
#define RIFF_HEADER_SIZE 12
#define CHUNK_HEADER_SIZE 8
#define FMT_SIZE 16
#define FMT_EXTENSIBLE_SIZE 26 /* up to the real format tag */
#define DS64_SIZE 16 /* as far as we read */
#define DS64_DATA_SIZE_AT 8
#define AU_HEADER_SIZE 24

#define WAVE_PCM 1
#define WAVE_FLOAT 3
#define WAVE_ALAW 6
#define WAVE_ULAW 7
#define WAVE_EXTENSIBLE 0xfffe

struct encoding {
	int format;
	unsigned int sample_size;
	unsigned int wave_tag;
	unsigned int au_code;
};

static const struct encoding encodings[] = {
	{ SF_FORMAT_PCM_U8, 1, WAVE_PCM, 0 },	{ SF_FORMAT_PCM_S8, 1, 0, 2 },
	{ SF_FORMAT_PCM_16, 2, WAVE_PCM, 3 },	{ SF_FORMAT_PCM_24, 3, WAVE_PCM, 4 },
	{ SF_FORMAT_PCM_32, 4, WAVE_PCM, 5 },	{ SF_FORMAT_FLOAT, 4, WAVE_FLOAT, 6 },
	{ SF_FORMAT_DOUBLE, 8, WAVE_FLOAT, 7 }, { SF_FORMAT_ALAW, 1, WAVE_ALAW, 27 },
	{ SF_FORMAT_ULAW, 1, WAVE_ULAW, 1 },
};

static uint32_t le16(const uint8_t *at)
{
	return at[0] | (uint32_t)at[1] << 8;
}

static uint32_t le32(const uint8_t *at)
{
	return le16(at) | le16(at + 2) << 16;
}

static uint64_t le64(const uint8_t *at)
{
	return le32(at) | (uint64_t)le32(at + 4) << 32;
}

static uint32_t be32(const uint8_t *at)
{
	return __builtin_bswap32(le32(at));
}

/* @tags is a list of four-byte tags, in which "?" matches any byte. */
static bool has_tag(const uint8_t *at, const char *tags)
{
	for (; *tags; tags += TAG_SIZE) {
		int same = 0;

		while (same < TAG_SIZE && (tags[same] == '?' || tags[same] == (char)at[same]))
			same++;
		if (same == TAG_SIZE)
			return true;
	}
	return false;
}

static bool parse_fmt(const uint8_t *fmt, struct pcm_layout *layout)
{
	uint32_t tag = le16(fmt) == WAVE_EXTENSIBLE ? le16(fmt + 24) : le16(fmt);

	layout->channels = le16(fmt + 2);
	layout->rate_hz = le32(fmt + 4);
	layout->sample_size = (le16(fmt + 14) + 7) / 8;

	for (size_t i = 0; tag && i < ARRAY_SIZE(encodings); i++) {
		if (encodings[i].wave_tag == tag &&
		    encodings[i].sample_size == layout->sample_size) {
			layout->format = encodings[i].format | SF_ENDIAN_LITTLE;
			return true;
		}
	}
	return false;
}

/* Looks ahead while it can, so that a compressed WAV can be handed on whole. */
static enum header_kind read_wave(struct bytes *bytes, struct pcm_layout *layout)
{
	uint64_t ahead = RIFF_HEADER_SIZE, long_size = 0;

	for (layout->format = 0;;) {
		uint8_t tag[TAG_SIZE]; /* a copy, since looking further ahead moves the bytes */
		uint64_t size;

		if (ahead > BYTES_AHEAD / 2) {
			bytes_skip(bytes, ahead);
			ahead = 0;
		}
		if (!bytes_need(bytes, ahead + CHUNK_HEADER_SIZE))
			return HEADER_BROKEN;
		memcpy(tag, bytes_next(bytes) + ahead, TAG_SIZE);
		size = le32(bytes_next(bytes) + ahead + TAG_SIZE);
		ahead += CHUNK_HEADER_SIZE;

		if (has_tag(tag, "data")) {
			bytes_skip(bytes, ahead);
			layout->declared_end =
				bytes->position + (long_size ? MIN(long_size, INT64_MAX) : size);
			return layout->format ? HEADER_PCM : HEADER_BROKEN;
		}
		if (has_tag(tag, "fmt ")) {
			if (size < FMT_SIZE ||
			    !bytes_need(bytes, ahead + MIN(size, FMT_EXTENSIBLE_SIZE)))
				return HEADER_BROKEN;
			if (!parse_fmt(bytes_next(bytes) + ahead, layout))
				return bytes->position ? HEADER_BROKEN : HEADER_OTHER;
		}
		layout->sdr_header |= has_tag(tag, "auxi");
		if (has_tag(tag, "ds64") && size >= DS64_SIZE &&
		    bytes_need(bytes, ahead + DS64_SIZE))
			long_size = le64(bytes_next(bytes) + ahead + DS64_DATA_SIZE_AT);
		ahead += size + size % 2;
	}
}

static enum header_kind read_au(struct bytes *bytes, struct pcm_layout *layout)
{
	const uint8_t *header;

	if (!bytes_need(bytes, AU_HEADER_SIZE))
		return HEADER_BROKEN;
	header = bytes_next(bytes);

	for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
		if (!encodings[i].au_code || encodings[i].au_code != be32(header + 12))
			continue;
		*layout = (struct pcm_layout){
			.format = encodings[i].format | SF_ENDIAN_BIG,
			.sample_size = encodings[i].sample_size,
			.rate_hz = be32(header + 16),
			.channels = be32(header + 20),
			.declared_end = UINT64_MAX,
		};
		return bytes_skip(bytes, be32(header + 4)) ? HEADER_PCM : HEADER_BROKEN;
	}
	return HEADER_OTHER;
}

enum header_kind header_read(struct bytes *bytes, struct pcm_layout *layout)
{
	const uint8_t *start;

	if (!bytes_need(bytes, RIFF_HEADER_SIZE))
		return HEADER_NONE;
	start = bytes_next(bytes);

	if (has_tag(start, "RIFFRF64BW64") && has_tag(start + 8, "WAVE"))
		return read_wave(bytes, layout);
	if (has_tag(start, ".snd"))
		return read_au(bytes, layout);
	return has_tag(start, "fLaCOggSFORMRF64RIFXriffcaffID3\2ID3\3ID3\4") ? HEADER_OTHER :
									       HEADER_NONE;
}

bool header_trailer_follows(struct bytes *bytes)
{
	static const char trailers[] = "LISTid3 ID3?TAG?cue smplJUNKPEAKfactbextiXML_PMXauxi";

	/* A chunk of odd size is padded with a byte. */
	return !bytes_need(bytes, TAG_SIZE + 1) || has_tag(bytes_next(bytes), trailers) ||
	       has_tag(bytes_next(bytes) + 1, trailers);
}
