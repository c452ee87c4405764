// SPDX-License-Identifier: GPL-2.0-or-later
#include "ptt/vfo_watch.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/ptt.h"

#define PROCESS_NAME "faxboard-dial"
#define CHECK_MS 50 /* that RTS and DTR are still low */
#define ASK_MS 200
#define RETRY_MS 1000
#define SILENT_MS 3000
#define CLOSING_MS 700

struct vfo_watch {
	struct ptt_method rig;
	pid_t pid;
	int fd; /* a byte asks, and a reading answers */
	bool asking;
	int64_t due_ms; /* the next question, or while one is open, its answer */
};

struct asker {
	const struct ptt_method *rig;
	struct ptt *ptt;
	bool tried;
	struct vfo_reading reading;
};

static void let_go(struct asker *asker)
{
	if (asker->ptt)
		ptt_close(asker->ptt);
	asker->ptt = NULL;
}

/* Each opening of a serial port raises its lines, and might take it from a keyer that restarts. */
static void take_reading(struct asker *asker)
{
	struct vfo_reading *reading = &asker->reading;
	bool shared = ptt_is_shared_rig(asker->rig);

	if (!asker->ptt && (shared || !asker->tried))
		asker->ptt = ptt_open_to_read(asker->rig, &reading->trouble);
	asker->tried = true;
	reading->dial = (struct vfo){ 0 };
	if (!asker->ptt)
		return;
	reading->trouble.text[0] = '\0';
	if (ptt_read_dial(asker->ptt, &reading->dial, &reading->trouble) && shared)
		let_go(asker);
}

static void answer_questions(void *rig, int fd, int signals)
{
	struct pollfd fds[] = { { .fd = fd, .events = POLLIN },
				{ .fd = signals, .events = POLLIN } };
	struct asker asker = { rig };
	char question;

	while (poll(fds, ARRAY_SIZE(fds), CHECK_MS) >= 0 && !fds[1].revents) {
		if (asker.ptt && asker.ptt->check(asker.ptt) == PTT_GONE) {
			let_go(&asker);
			fail(&asker.reading.trouble, "the radio's control port has gone");
		}
		if (!fds[0].revents)
			continue;
		if (recv(fd, &question, 1, 0) <= 0)
			break;
		take_reading(&asker);
		send(fd, &asker.reading, sizeof(asker.reading), MSG_NOSIGNAL);
	}
	let_go(&asker);
}

static int start(struct vfo_watch *watch, const struct host *host, struct error *err)
{
	int ends[2];

	if (!host || !host->spawn)
		return fail(err, "the dial is read by a process, which this program cannot start");
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return fail(err, "cannot read the dial: %m");
	watch->fd = ends[0];
	watch->pid =
		host->spawn(host->context, PROCESS_NAME, answer_questions, &watch->rig, ends[1]);
	if (watch->pid < 0) {
		fail(err, "cannot read the dial: %m");
		close(ends[0]);
	}
	close(ends[1]);
	return watch->pid < 0 ? -1 : 0;
}

struct vfo_watch *vfo_watch_open(const struct ptt_method *rig, const struct host *host,
				 struct error *err)
{
	struct vfo_watch *watch = calloc(1, sizeof(*watch));

	if (watch)
		watch->rig = *rig;
	if (watch ? start(watch, host, err) : fail_memory(err)) {
		free(watch);
		return NULL;
	}
	return watch;
}

/* It has keyed nothing, so it may be killed. */
void vfo_watch_close(struct vfo_watch *watch)
{
	int64_t deadline_ms = monotonic_ms() + CLOSING_MS;

	if (!watch)
		return;
	close(watch->fd);
	while (!waitpid(watch->pid, NULL, WNOHANG)) {
		if (monotonic_ms() > deadline_ms)
			kill(watch->pid, SIGKILL);
		poll(NULL, 0, 1);
	}
	free(watch);
}

bool vfo_watch_poll(struct vfo_watch *watch, struct vfo_reading *reading)
{
	ssize_t size = recv(watch->fd, reading, sizeof(*reading), MSG_DONTWAIT);
	bool ended = !size || (size < 0 && errno != EAGAIN);
	int64_t now_ms = monotonic_ms();

	if (size == sizeof(*reading)) {
		watch->asking = false;
		watch->due_ms = now_ms + (reading->dial.hz ? ASK_MS : RETRY_MS);
		return true;
	}
	if (now_ms < watch->due_ms)
		return false;
	watch->due_ms = now_ms + SILENT_MS;
	if (!watch->asking && !ended) {
		watch->asking = send(watch->fd, "?", 1, MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
		return false;
	}
	reading->dial = (struct vfo){ 0 };
	fail(&reading->trouble, "%s",
	     ended ? "the process that reads the dial has ended" : "the radio does not answer");
	return true;
}
