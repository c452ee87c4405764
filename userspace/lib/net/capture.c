// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/capture.h"

#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>

#include "base/files.h"
#include "base/util.h"

#define SNAP_LENGTH 65535
#define US_PER_S 1000000

struct capture {
	pcap_t *format;
	pcap_dumper_t *file;
	char path[];
};

/* Frames added after half a record could never be read. */
static int check_earlier_capture(const char *path, struct error *err)
{
	char reason[PCAP_ERRBUF_SIZE];
	pcap_t *earlier = pcap_open_offline(path, reason);
	struct pcap_pkthdr *header;
	const u_char *data;
	int status;

	if (!earlier)
		return fail(err, "cannot add to %s (%s): name a new file", path, reason);

	do
		status = pcap_next_ex(earlier, &header, &data);
	while (status == 1);
	pcap_close(earlier);

	if (status != PCAP_ERROR_BREAK)
		return fail(err, "cannot add to %s, which is cut short: name a new file", path);
	return 0;
}

static int flush(struct capture *capture, struct error *err)
{
	if (pcap_dump_flush(capture->file) || ferror(pcap_dump_file(capture->file)))
		return fail(err, "cannot write to %s: %m", capture->path);
	return 0;
}

static int open_file(struct capture *capture, const struct host *host, struct error *err)
{
	const char *path = capture->path;
	struct stat status;
	bool earlier = !stat(path, &status) && S_ISREG(status.st_mode) && status.st_size;

	if (!strcmp(path, "-"))
		return fail_usage(err,
				  "a capture cannot go to standard output: name a file or FIFO");
	if (earlier && check_earlier_capture(path, err))
		return -1;
	/* No error, since earlier releases began such files. */
	if (file_check_ending(path, "a classic pcap capture", ".pcap", err))
		host_notice(host, "%s", err->text);

	capture->format = pcap_open_dead(DLT_AX25, SNAP_LENGTH);
	if (!capture->format)
		return fail(err, "out of memory");

	if (earlier)
		capture->file = pcap_dump_open_append(capture->format, path);
	else
		capture->file = pcap_dump_open(capture->format, path);
	if (!capture->file)
		return fail(err, "cannot capture to %s%s", pcap_geterr(capture->format),
			    earlier ? ": name a new file" : "");
	return flush(capture, err);
}

struct capture *capture_open(const char *path, const struct host *host, struct error *err)
{
	struct capture *capture = calloc(1, sizeof(*capture) + strlen(path) + 1);

	if (capture)
		memcpy(capture->path, path, strlen(path) + 1);
	if (capture ? open_file(capture, host, err) : fail_memory(err)) {
		capture_close(capture);
		return NULL;
	}
	return capture;
}

int capture_write(struct capture *capture, int64_t time_us, const uint8_t *data, size_t size,
		  struct error *err)
{
	struct pcap_pkthdr header = {
		.ts = { .tv_sec = time_us / US_PER_S, .tv_usec = time_us % US_PER_S },
		.caplen = size,
		.len = size,
	};

	pcap_dump((u_char *)capture->file, &header, data);
	return flush(capture, err);
}

int64_t capture_now_us(void)
{
	struct timeval now;

	gettimeofday(&now, NULL);
	return (int64_t)now.tv_sec * US_PER_S + now.tv_usec;
}

void capture_close(struct capture *capture)
{
	if (!capture)
		return;
	if (capture->file)
		pcap_dump_close(capture->file);
	if (capture->format)
		pcap_close(capture->format);
	free(capture);
}
