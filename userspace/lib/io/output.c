// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/output.h"

#include <endian.h>
#include <fcntl.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/resampler.h"
#include "base/sample.h"
#include "base/files.h"
#include "base/util.h"

#define CHUNK 2048
#define FORMAT_WAV (SF_FORMAT_WAV | SF_FORMAT_PCM_16)
#define FORMAT_RAW (SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE)

/* libsndfile will not write WAV where it cannot seek. Streams claim a huge length, by custom. */
#define STREAM_LENGTH 0x7ffff000

struct wave_header {
	char riff[4];
	uint32_t riff_size;
	char wave_fmt[8];
	uint32_t fmt_size;
	uint16_t tag, channels;
	uint32_t rate_hz, bytes_per_second;
	uint16_t frame_size, bits;
	char data[4];
	uint32_t data_size;
};

struct audio_output {
	const struct host *host;
	unsigned int in_hz;
	unsigned int file_hz;
	struct resampler *resampler;

	/* A file has the first two; a pipe or device, the others. */
	SNDFILE *file;
	struct draft draft;
	int stream_fd;
	bool header_due;
	char name[];
};

static int format_of(const char *path)
{
	static const struct {
		const char *ending;
		int format;
	} formats[] = {
		{ ".flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16 },
		{ ".ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS },
		{ ".au", SF_FORMAT_AU | SF_FORMAT_PCM_16 },
		{ ".raw", FORMAT_RAW },
		{ ".oga", SF_FORMAT_OGG | SF_FORMAT_VORBIS },
		{ ".snd", SF_FORMAT_AU | SF_FORMAT_PCM_16 },
		{ ".aif", SF_FORMAT_AIFF | SF_FORMAT_PCM_16 },
		{ ".aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_16 },
		{ ".caf", SF_FORMAT_CAF | SF_FORMAT_PCM_16 },
		{ ".w64", SF_FORMAT_W64 | SF_FORMAT_PCM_16 },
		{ ".mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III },
	};
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < ARRAY_SIZE(formats); i++)
		if (!strcasecmp(ending, formats[i].ending))
			return formats[i].format;
	return FORMAT_WAV;
}

static struct wave_header stream_header(uint32_t rate_hz)
{
	return (struct wave_header){
		.riff = "RIFF",
		.riff_size = htole32(STREAM_LENGTH + 36),
		.wave_fmt = "WAVEfmt ",
		.fmt_size = htole32(16),
		.tag = htole16(1),
		.channels = htole16(1),
		.rate_hz = htole32(rate_hz),
		.bytes_per_second = htole32(2 * rate_hz),
		.frame_size = htole16(2),
		.bits = htole16(16),
		.data = "data",
		.data_size = htole32(STREAM_LENGTH),
	};
}

/* The header goes out with the first samples: sox knows no format from a shorter read. */
static int write_stream(struct audio_output *output, const int16_t *pcm, size_t count)
{
	struct {
		struct wave_header header;
		uint16_t samples[CHUNK];
	} piece = { .header = stream_header(output->file_hz) };
	size_t skipped = output->header_due ? 0 : sizeof(piece.header);

	for (size_t i = 0; i < count; i++)
		piece.samples[i] = htole16((uint16_t)pcm[i]);
	output->header_due = false;
	return write_all(output->stream_fd, (char *)&piece + skipped,
			 sizeof(piece.header) - skipped + count * sizeof(*pcm));
}

static int open_stream(struct audio_output *output, const char *path, struct error *err)
{
	int fd = strcmp(path, "-") ? open(path, O_WRONLY | O_CLOEXEC) :
				     fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);

	output->stream_fd = fd;
	output->header_due = format_of(path) != FORMAT_RAW;
	if (fd >= 0 && isatty(fd))
		return fail_usage(err, "%s is a terminal; name a file for the audio, or pipe it",
				  output->name);
	if (fd < 0)
		return fail(err, "cannot write %s: %m", output->name);
	return 0;
}

static int open_file(struct audio_output *output, const char *path, struct error *err)
{
	SF_INFO info = { .samplerate = (int)output->file_hz,
			 .channels = 1,
			 .format = format_of(path) };

	if (info.format == FORMAT_WAV &&
	    file_check_ending(path, "WAV audio", ".wav .flac .ogg .mp3 .au .aiff .caf .w64 .raw",
			      err))
		return -1;
	if (draft_open(&output->draft, path, err))
		return -1;
	output->file = sf_open_fd(output->draft.fd, SFM_WRITE, &info, SF_FALSE);
	if (!output->file)
		return draft_close(&output->draft,
				   fail(err, "cannot write %s: %s", path, sf_strerror(NULL)), err);
	return 0;
}

bool audio_output_drafts(const char *path)
{
	struct stat status;

	return strcmp(path, "-") != 0 && (stat(path, &status) || S_ISREG(status.st_mode));
}

struct audio_output *audio_output_open(const char *path, unsigned int in_hz, unsigned int file_hz,
				       struct error *err)
{
	const char *name = strcmp(path, "-") ? path : "standard output";
	struct audio_output *output = calloc(1, sizeof(*output) + strlen(name) + 1);
	int result;

	if (!output) {
		fail_memory(err);
		return NULL;
	}
	memcpy(output->name, name, strlen(name) + 1);
	output->in_hz = in_hz;
	output->file_hz = file_hz;
	output->stream_fd = -1;
	output->resampler = resampler_create(in_hz, file_hz);

	if (!output->resampler)
		result = fail_memory(err);
	else if (audio_output_drafts(path))
		result = open_file(output, path, err);
	else
		result = open_stream(output, path, err);
	if (result) {
		audio_output_close(output, result, err);
		return NULL;
	}
	return output;
}

void audio_output_heed(struct audio_output *output, const struct host *host)
{
	output->host = host;
}

static int drain(struct audio_output *output, struct error *err)
{
	float samples[CHUNK];
	int16_t pcm[CHUNK];
	size_t count;

	while ((count = resampler_read(output->resampler, samples, CHUNK))) {
		samples_to_pcm(pcm, samples, count);
		if (output->file &&
		    sf_write_short(output->file, pcm, (sf_count_t)count) != (sf_count_t)count)
			return fail(err, "cannot write %s: %s", output->name,
				    sf_strerror(output->file));
		if (!output->file && write_stream(output, pcm, count))
			return fail(err, "cannot write %s: %m", output->name);
	}
	return resampler_starved(output->resampler) ? fail_memory(err) : 0;
}

int audio_output_record(struct audio_output *output, const float *samples, size_t count,
			struct error *err)
{
	resampler_write(output->resampler, samples, count);
	return drain(output, err);
}

int audio_output_write(struct audio_output *output, const float *samples, size_t count,
		       struct error *err)
{
	if (host_stopping(output->host))
		return fail(err, "stopped before %s was complete", output->name);
	return audio_output_record(output, samples, count, err);
}

int audio_output_silence(struct audio_output *output, double seconds, struct error *err)
{
	static const float silence[CHUNK];

	for (size_t left = (size_t)(seconds * output->in_hz); left; left -= MIN(left, CHUNK))
		if (audio_output_write(output, silence, MIN(left, CHUNK), err))
			return -1;
	return 0;
}

int audio_output_close(struct audio_output *output, int result, struct error *err)
{
	if (!output)
		return result;
	if (!result) {
		resampler_finish(output->resampler);
		result = drain(output, err);
	}

	if (output->file) {
		if (sf_close(output->file) && !result)
			result = fail(err, "cannot write %s: %m", output->name);
		result = draft_close(&output->draft, result, err);
	}
	if (output->stream_fd >= 0)
		close(output->stream_fd);
	resampler_destroy(output->resampler);
	free(output);
	return result;
}
