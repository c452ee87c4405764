// SPDX-License-Identifier: GPL-2.0-or-later
/* The text reader blocks, so it has a thread, and a socket whose buffer holds it back. */
#include "cmd/text/plain.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "base/thread.h"
#include "cmd/common.h"
#include "modes/text_spelling.h"
#include "port/contact.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"
#include "program/unfinished.h"
#include "ui/log.h"

#define WAIT_MS 100

enum end {
	OUR_END,
	THREAD_END,
};

/* The thread's, until it is joined. */
struct feeder {
	const struct setup *setup;
	struct text_reader *reader;
	int sockets[2];
	struct respelling changes;
	int result;
	struct error err;
};

static int pass_line(struct feeder *feeder, const char *line)
{
	char *text = xcheck(text_spell(feeder->setup, line, &feeder->changes));
	int fd = feeder->sockets[THREAD_END];
	int result = write_all(fd, text, strlen(text)) || write_all(fd, "\n", 1);

	free(text);
	return result;
}

static void *read_lines(void *context)
{
	struct feeder *feeder = context;
	char *line;

	do {
		pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
		feeder->result = text_read_line(feeder->reader, &line, &feeder->err);
		pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
	} while (feeder->result > 0 && !pass_line(feeder, line));
	shutdown(feeder->sockets[THREAD_END], SHUT_WR);
	return NULL;
}

static void show(void *escaper, const struct event *event)
{
	if (event->kind == EVENT_TEXT) {
		print_running_text(escape(escaper, event->c).text);
		log_byte(LOG_RECEIVED, event->c);
	} else if (event->kind == EVENT_SENT) {
		log_byte(LOG_SENT, event->c);
	} else if (event->kind == EVENT_NEWS) {
		notice("%s", event->words);
	} else if (event->kind == EVENT_CUT) {
		notice("transmission stopped: %s", event->words);
	}
}

static int converse(struct contact *contact, struct error *err)
{
	enum card_result result = CARD_IDLE;
	unsigned int gaps_logged = 0;

	while (result != CARD_ENDED && !stop_requested()) {
		unfinished_watch(contact->port, contact->card);
		result = contact_run(contact, WAIT_MS, err);
		for (; gaps_logged < contact->port->gaps; gaps_logged++)
			log_line(LOG_NOTE, "part of the transmission was lost here");
		if (result == CARD_FAILED || flush_output(err))
			return -1;
	}
	port_decide_held(contact->port);
	return contact_check(contact, err);
}

int text_plain_run(struct card *card, const struct setup *setup, double linger_s, struct error *err)
{
	struct feeder feeder = { setup, xcheck(text_open("-", &program_host, err)) };
	struct escaper escaper = { 0 };
	struct contact contact = { card, { &escaper, show }, .linger_s = linger_s };
	pthread_t thread;
	int result;

	/* A soft card would stop with us, and might stay keyed. */
	signal(SIGTSTP, SIG_IGN);
	text_prepare_to_send(feeder.reader, SIZE_MAX); /* a contact may last as long as it likes */
	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, feeder.sockets) ||
	    thread_start(&thread, read_lines, &feeder))
		return fail(err, "cannot start to read standard input: %m");

	contact.text_fd = feeder.sockets[OUR_END];
	result = contact_open(&contact, setup, err) || port_attend(contact.port, err) ?
			 -1 :
			 converse(&contact, err);
	print_running_text(escape_line_end(&escaper).text);
	port_close(contact.port);

	shutdown(feeder.sockets[OUR_END], SHUT_RDWR);
	pthread_cancel(thread);
	pthread_join(thread, NULL);
	close(feeder.sockets[OUR_END]);
	close(feeder.sockets[THREAD_END]);
	if (feeder.changes.count)
		notice("characters that %s lacks were respelt or left out: %zu (%s)",
		       setup->mode->name, feeder.changes.count, feeder.changes.list);
	text_close(feeder.reader);
	return !result && feeder.result < 0 ? fail(err, "%s", feeder.err.text) : result;
}
