// SPDX-License-Identifier: GPL-2.0-or-later
/* A file or a pipe as a feed. */
#include <endian.h>
#include <fcntl.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/sample.h"
#include "base/util.h"
#include "dsp/wide.h"
#include "io/feed.h"
#include "io/header.h"
#include "io/mono.h"

#define MAX_SPOOL_MB 2048

struct file_feed {
	struct feed feed;
	struct bytes bytes;
	struct pcm_layout layout; /* its format is 0 if libsndfile reads the file itself */
	SNDFILE *sound;
	FILE *spool;
	SF_INFO info;
	bool any_samples;
};

static size_t frame_size(const struct file_feed *file)
{
	return file->layout.sample_size * file->layout.channels;
}

/* To libsndfile, the samples are an endless raw file. We ask only for what is held. */
static sf_count_t pcm_length(void *context)
{
	(void)context;
	return SF_COUNT_MAX / 2;
}

static sf_count_t pcm_seek(sf_count_t offset, int whence, void *context)
{
	(void)whence;
	(void)context;
	return offset;
}

static sf_count_t pcm_tell(void *context)
{
	(void)context;
	return 0;
}

static sf_count_t pcm_read(void *data, sf_count_t size, void *context)
{
	struct bytes *bytes = context;
	size_t count = MIN((size_t)size, bytes_held(bytes));

	memcpy(data, bytes_next(bytes), count);
	bytes_skip(bytes, count);
	return (sf_count_t)count;
}

static int open_pcm(struct file_feed *file, const struct stat *status, struct error *err)
{
	SF_VIRTUAL_IO io = { pcm_length, pcm_seek, pcm_read, NULL, pcm_tell };
	const struct pcm_layout *layout = &file->layout;

	file->info.format = SF_FORMAT_RAW | layout->format;
	file->info.channels = (int)layout->channels;
	file->info.samplerate = (int)layout->rate_hz;
	if (!layout->channels || file->info.samplerate <= 0 || layout->channels > MONO_MAX_CHANNELS)
		return 0; /* the caller refuses it, and says why */
	file->sound = sf_open_virtual(&io, SFM_READ, &file->info, &file->bytes);
	if (!file->sound)
		return fail(err, "cannot read %s: %s", file->feed.name, sf_strerror(NULL));

	if (S_ISREG(status->st_mode))
		file->feed.seconds = (double)(status->st_size - (off_t)file->bytes.position) /
				     (double)frame_size(file) / layout->rate_hz;
	return 0;
}

/* The decoders of compressed audio seek, so what comes through a pipe is stored first. */
static int spool(struct file_feed *file, struct error *err)
{
	struct bytes *bytes = &file->bytes;

	file->spool = tmpfile();
	while (bytes_need(bytes, 1)) {
		if (!file->spool ||
		    write_all(fileno(file->spool), bytes_next(bytes), bytes_held(bytes)))
			return fail(err, "cannot store the compressed audio from %s: %m",
				    file->feed.name);
		bytes_skip(bytes, bytes_held(bytes));
		if (bytes->position >> 20 >= MAX_SPOOL_MB)
			return fail(err,
				    "over %d MB of compressed audio in a pipe; pipe WAV instead",
				    MAX_SPOOL_MB);
	}
	return fileno(file->spool);
}

static int refuse_format(const struct file_feed *file, struct error *err)
{
	return fail(
		err,
		"%s is not audio in a known format (WAV, FLAC, Ogg, MP3, AU); for raw 16-bit samples, give --rate",
		file->feed.name);
}

static int open_container(struct file_feed *file, const struct stat *status, struct error *err)
{
	int fd = S_ISREG(status->st_mode) ? file->bytes.fd : spool(file, err);

	if (fd < 0)
		return -1;
	lseek(fd, 0, SEEK_SET);
	file->layout.format = 0;
	/* libsndfile may close the descriptor on failure, whatever it is told. */
	file->sound = sf_open_fd(fcntl(fd, F_DUPFD_CLOEXEC, 0), SFM_READ, &file->info, SF_TRUE);
	if (!file->sound && sf_error(NULL) == SF_ERR_UNRECOGNISED_FORMAT)
		return refuse_format(file, err);
	if (!file->sound)
		return fail(err, "%s is damaged, or not audio: %s", file->feed.name,
			    sf_strerror(NULL));

	if (file->info.frames < SF_COUNT_MAX)
		file->feed.seconds = (double)file->info.frames / file->info.samplerate;
	return 0;
}

static bool starts_like_mp3(const struct bytes *bytes)
{
	return bytes_held(bytes) > 1 && bytes_next(bytes)[0] == 0xff &&
	       (bytes_next(bytes)[1] & 0xe6) == 0xe2;
}

bool audio_file_has_header(const char *path)
{
	struct pcm_layout layout = { 0 };
	struct bytes bytes = { 0 };
	struct stat status;
	bool found;

	path = strcmp(path, "-") ? path : "/dev/stdin";
	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return false;
	bytes.fd = open(path, O_RDONLY | O_CLOEXEC);
	if (bytes.fd < 0)
		return false;
	found = header_read(&bytes, &layout) != HEADER_NONE || starts_like_mp3(&bytes);
	close(bytes.fd);
	return found;
}

static struct pcm_layout raw_layout(const struct audio_source *source)
{
	enum iq_format format = source->format ? source->format : iq_format_of_name(source->path);
	struct pcm_layout layout = { SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE, 2, source->iq ? 2 : 1,
				     source->raw_hz, UINT64_MAX };

	if (source->iq && format == IQ_CU8) {
		layout.format = SF_FORMAT_PCM_U8;
		layout.sample_size = 1;
	} else if (source->iq && format == IQ_CF32) {
		layout.format = SF_FORMAT_FLOAT | SF_ENDIAN_LITTLE;
		layout.sample_size = 4;
	}
	return layout;
}

static int open_decoder(struct file_feed *file, const struct audio_source *source,
			struct error *err)
{
	struct bytes *bytes = &file->bytes;
	enum header_kind kind = header_read(bytes, &file->layout);
	struct stat status;

	if (bytes->error || fstat(bytes->fd, &status))
		return fail(err, "cannot read %s: %s", file->feed.name, strerror(bytes->error));
	if (kind == HEADER_BROKEN)
		return fail(
			err,
			"%s has a damaged or incomplete header; if it holds 16-bit samples, cut that off and give --rate",
			file->feed.name);
	if (kind == HEADER_NONE && !bytes_held(bytes))
		return fail(err, "%s is empty", file->feed.name);

	file->feed.rereadable = S_ISREG(status.st_mode) && strcmp(source->path, "-") != 0;
	if (kind == HEADER_NONE && source->raw_hz) {
		file->layout = raw_layout(source);
		kind = HEADER_PCM;
	}
	if (kind == HEADER_NONE && (source->iq || iq_format_of_name(source->path)))
		return fail_usage(err, "%s has no header; for raw IQ, give --format and --rate",
				  file->feed.name);
	if (kind == HEADER_PCM)
		return open_pcm(file, &status, err);
	if (kind == HEADER_NONE && !S_ISREG(status.st_mode) && !starts_like_mp3(bytes))
		return refuse_format(file, err);
	return open_container(file, &status, err);
}

static int open_bytes(struct file_feed *file, const char *path, struct error *err)
{
	bool piped = !strcmp(path, "-");

	file->feed.name = piped ? "standard input" : path;
	file->bytes.fd =
		piped ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
	if (file->bytes.fd < 0)
		return fail(err, "cannot open %s: %m", file->feed.name);
	if (isatty(file->bytes.fd))
		return fail_usage(err, "%s is a terminal; name an audio file, or pipe audio in",
				  file->feed.name);
	return 0;
}

/* Waits for at least one frame. The declared length counts only if a trailer confirms it. */
static size_t pcm_frames_held(struct file_feed *file)
{
	struct bytes *bytes = &file->bytes;
	uint64_t *end = &file->layout.declared_end;

	if (*end - bytes->position < frame_size(file)) {
		if (header_trailer_follows(bytes))
			return 0;
		*end = UINT64_MAX;
	}
	bytes_need(bytes, frame_size(file));
	return (size_t)MIN(bytes_held(bytes), *end - bytes->position) / frame_size(file);
}

/* The usual encoding, which libsndfile would copy first and then convert a sample at a time. */
WIDE_WHERE_POSSIBLE static void convert_pcm16(float *restrict samples, const uint8_t *pcm,
					      size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint16_t little;

		memcpy(&little, pcm + i * sizeof(little), sizeof(little));
		samples[i] = (int16_t)le16toh(little) / PCM_FULL_SCALE;
	}
}

static sf_count_t read_frames(struct file_feed *file, float *frames, size_t count)
{
	if (file->layout.format != (SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE))
		return sf_readf_float(file->sound, frames, (sf_count_t)count);
	convert_pcm16(frames, bytes_next(&file->bytes), count * file->layout.channels);
	bytes_skip(&file->bytes, count * frame_size(file));
	return (sf_count_t)count;
}

static ssize_t file_read(struct feed *feed, float *frames, size_t max, int wait_ms,
			 struct error *err)
{
	struct file_feed *file = container_of(feed, struct file_feed, feed);
	sf_count_t count;

	if (file->layout.format) {
		size_t held;

		if (!bytes_ready(&file->bytes, frame_size(file), wait_ms))
			return 0;
		held = pcm_frames_held(file);
		max = MIN(max, held);
	} else if (host_stopping(file->bytes.host)) {
		max = 0;
	}
	count = max ? read_frames(file, frames, max) : 0;
	file->any_samples |= count > 0;
	if (count > 0)
		return (ssize_t)count;

	if (file->bytes.error)
		return fail(err, "cannot read %s: %s", file->feed.name,
			    strerror(file->bytes.error));
	if (!file->any_samples && !host_stopping(file->bytes.host))
		return fail(err, "%s holds no samples", file->feed.name);
	return FEED_ENDED;
}

static void file_close(struct feed *feed)
{
	struct file_feed *file = container_of(feed, struct file_feed, feed);

	if (file->sound)
		sf_close(file->sound);
	if (file->spool)
		fclose(file->spool);
	if (file->bytes.fd >= 0)
		close(file->bytes.fd);
	free(file);
}

int file_feed_open(struct feed **feed, const struct audio_source *source, struct error *err)
{
	struct file_feed *file = calloc(1, sizeof(*file));

	if (!file)
		return fail_memory(err);
	*feed = &file->feed;
	file->feed = (struct feed){ file_read, file_close };
	file->bytes.host = source->host;
	if (open_bytes(file, source->path, err) || open_decoder(file, source, err))
		return -1;
	file->feed.rate_hz = (unsigned int)file->info.samplerate;
	file->feed.channels = (unsigned int)file->info.channels;
	file->feed.sdr_header = file->layout.sdr_header;
	return 0;
}
