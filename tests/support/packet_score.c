// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/packet_score.h"

#include <err.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/util.h"
#include "core/modem/receiver.h"
#include "program/alloc.h"
#include "support/score.h"

#define ATEST_PREFIX "N0CALL>TEST:"

struct tally {
	const struct packet_signal *signal;
	struct packet_score score;
	unsigned int next;
};

struct fxb_modem_config packet_config(enum fxb_mode mode)
{
	return (struct fxb_modem_config){ mode, .mark_hz = 1600, .space_hz = 1800,
					  .carrier_hz = 1500 };
}

void packet_receive(const struct fxb_modem_config *config, const struct packet_signal *signal,
		    fxb_frame_fn *deliver, void *context)
{
	static const int16_t silence[FXB_CLOCK_HZ / 2];
	struct fxb_receiver *rx = xcalloc(1, sizeof(*rx));

	fxb_receiver_init(rx, config, deliver, context);
	fxb_receiver_run(rx, signal->samples, signal->count);
	fxb_receiver_run(rx, silence, ARRAY_SIZE(silence));
	free(rx);
}

/* @data is a frame from byte @start on. */
static bool was_sent(struct tally *tally, const uint8_t *data, size_t start, size_t size)
{
	char digits[PACKET_NUMBER_DIGITS + 1] = "";
	uint8_t sent[FXB_MAX_FRAME];
	unsigned int number;

	if (!tally->signal->frames)
		return true;
	if (start + size != tally->signal->size)
		return false;
	memcpy(digits, data + PACKET_HEADER_SIZE - start, PACKET_NUMBER_DIGITS);
	number = (unsigned int)strtoul(digits, NULL, 10);
	packet_signal_frame(tally->signal, number, sent);
	if (number < tally->next || memcmp(data, sent + start, size) != 0)
		return false;
	tally->next = number + 1;
	return true;
}

static void count(struct tally *tally, bool good)
{
	tally->score.good += good;
	tally->score.wrong += !good;
}

static void count_frame(void *context, const struct fxb_frame *frame)
{
	count(context, was_sent(context, frame->data, 0, frame->size));
}

struct packet_score packet_score(const struct fxb_modem_config *config,
				 const struct packet_signal *signal)
{
	struct tally tally = { .signal = signal };
	double start = cpu_seconds();

	packet_receive(config, signal, count_frame, &tally);
	tally.score.cpu_s = cpu_seconds() - start;
	return tally.score;
}

static double children_cpu_seconds(void)
{
	struct rusage usage;

	getrusage(RUSAGE_CHILDREN, &usage);
	return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
	       (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static void save(const struct packet_signal *signal, char *path_template)
{
	SF_INFO info = { .samplerate = FXB_CLOCK_HZ,
			 .channels = 1,
			 .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
	SNDFILE *file = sf_open_fd(mkstemp(path_template), SFM_WRITE, &info, SF_TRUE);
	sf_count_t length = (sf_count_t)signal->count;

	if (!file || sf_write_short(file, signal->samples, length) != length)
		errx(1, "cannot write %s: %s", path_template, sf_strerror(file));
	sf_close(file);
}

struct packet_score packet_score_atest(enum fxb_mode mode, const struct packet_signal *signal)
{
	char path[] = "/tmp/fxb-packet-XXXXXX", command[80], *line = NULL;
	struct tally tally = { .signal = signal };
	double start = children_cpu_seconds();
	size_t room = 0;
	FILE *output;
	int status;

	save(signal, path);
	snprintf(command, sizeof(command), "atest -B %u -F 0 %s", fxb_mode_baud(mode), path);
	output = popen(command, "r");
	while (output && getline(&line, &room, output) > 0) {
		const char *text = strstr(line, ATEST_PREFIX);

		text = text ? text + strlen(ATEST_PREFIX) : "";
		if (strstr(line, "m[0] ") || strstr(line, "m[0."))
			count(&tally, was_sent(&tally, (const uint8_t *)text, PACKET_HEADER_SIZE,
					       strcspn(text, "\n")));
	}
	status = output ? pclose(output) : -1;
	free(line);
	unlink(path);
	if (status)
		errx(1, "atest failed: install the direwolf package");
	tally.score.cpu_s = children_cpu_seconds() - start;
	return tally.score;
}
