// SPDX-License-Identifier: GPL-2.0-or-later
#include "ptt/keyer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/thread.h"
#include "base/util.h"
#include "ptt/warden.h"

#define REPEAT_MS (WARDEN_SILENCE_MS / 10)
#define ANSWER_MS 3000 /* after this, the line counts as lost */
#define HUNG_MS 30000 /* longer than any of Hamlib's retries */
#define RESTART_MS 1000

struct keyer {
	struct ptt_method method;
	const struct host *host;
	bool has_warden;
	bool borrowed; /* the warden is another program's */
	pid_t pid; /* its process, or 0 if it is a thread */
	pthread_t thread;
	int thread_fd;
	int fd;
	enum warden_start start; /* of the next one */
	int64_t restart_ms; /* no sooner than this */
	struct warden_order order;
	int64_t changed_ms;
	int64_t told_ms;
	struct warden_report report;
};

static void run_as_process(void *context, int fd, int signals)
{
	struct keyer *keyer = context;

	if (!warden_run(fd, signals, &keyer->method, keyer->start))
		host_notice(
			keyer->host,
			"the keying line was lost in a transmission: check that the radio has unkeyed");
}

static void *run_as_thread(void *context)
{
	struct keyer *keyer = context;

	warden_run(keyer->thread_fd, -1, &keyer->method, keyer->start);
	close(keyer->thread_fd);
	return NULL;
}

static int start_warden(struct keyer *keyer)
{
	const struct host *host = keyer->host;
	int ends[2];

	keyer->restart_ms = monotonic_ms() + RESTART_MS;
	if (keyer->borrowed || socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends))
		return -1;
	if (host && host->spawn) {
		keyer->pid = host->spawn(host->context, PTT_PROCESS_NAME, run_as_process, keyer,
					 ends[1]);
		keyer->has_warden = keyer->pid > 0;
	} else {
		keyer->thread_fd = ends[1];
		keyer->has_warden = !thread_start(&keyer->thread, run_as_thread, keyer);
	}

	if (keyer->pid || !keyer->has_warden)
		close(ends[1]);
	if (!keyer->has_warden) {
		close(ends[0]);
		return -1;
	}
	keyer->fd = ends[0];
	return 0;
}

static int reap(pid_t pid)
{
	int64_t deadline_ms = monotonic_ms() + HUNG_MS;
	int status = 0;

	while (!waitpid(pid, &status, WNOHANG)) {
		kill(pid, monotonic_ms() > deadline_ms ? SIGKILL : SIGCONT);
		poll(NULL, 0, 1);
	}
	return status;
}

/* Returns false if it was killed or crashed, and so could not unkey. */
static bool end_warden(struct keyer *keyer)
{
	bool idle = keyer->report.working && !keyer->report.keyed && !keyer->order.on &&
		    keyer->report.number == keyer->order.number;
	int status = 0;

	shutdown(keyer->fd, SHUT_RDWR); /* a child or another program may have a copy */
	close(keyer->fd);
	if (keyer->pid)
		status = reap(keyer->pid);
	else if (!keyer->borrowed)
		pthread_join(keyer->thread, NULL);
	keyer->has_warden = false;
	keyer->start = idle || WIFEXITED(status) ? WARDEN_AFTER_IDLE : WARDEN_AFTER_KEYED;
	keyer->order = (struct warden_order){ 0 };
	keyer->report = (struct warden_report){ 0 };
	return WIFEXITED(status);
}

static int await_opening(struct keyer *keyer, struct error *err)
{
	ssize_t size;

	while ((size = recv(keyer->fd, err, sizeof(*err), 0)) < 0 && errno == EINTR)
		;
	if (size != sizeof(*err))
		return fail(err, "the keying process ended as it opened the line");
	return err->text[0] ? -1 : 0;
}

struct keyer *keyer_await(const struct ptt_method *method, const struct host *host)
{
	struct keyer *keyer = calloc(1, sizeof(*keyer));

	if (keyer)
		*keyer = (struct keyer){ *method, host, .start = WARDEN_AFTER_IDLE };
	return keyer;
}

struct keyer *keyer_open(const struct ptt_method *method, const struct host *host,
			 struct error *err)
{
	struct keyer *keyer = keyer_await(method, host);

	if (!keyer) {
		fail_memory(err);
		return NULL;
	}
	keyer->start = WARDEN_FIRST;
	keyer->report.working = true;
	if (!ptt_has_line(&keyer->method))
		return keyer;

	if (start_warden(keyer))
		fail(err, "cannot start the keying process: %m");
	else if (!await_opening(keyer, err))
		return keyer;
	else
		end_warden(keyer);
	free(keyer);
	return NULL;
}

int keyer_lend(struct keyer *keyer)
{
	keyer->order.on = true; /* for all that we shall know, should the warden be killed */
	return keyer->has_warden ? keyer->fd : -1;
}

/* The borrower may not be allowed to wake a warden that has been stopped. */
void keyer_tend(const struct keyer *keyer)
{
	if (keyer->pid)
		kill(keyer->pid, SIGCONT);
}

struct keyer *keyer_borrow(const struct ptt_method *method, int fd)
{
	struct keyer *keyer = keyer_await(method, NULL);

	if (!keyer)
		return NULL;
	keyer->borrowed = true;
	keyer->has_warden = fd >= 0;
	keyer->fd = fd;
	keyer->report.working = true;
	return keyer;
}

static int64_t unanswered_ms(const struct keyer *keyer)
{
	return keyer->report.number == keyer->order.number ? 0 : monotonic_ms() - keyer->changed_ms;
}

bool keyer_is_spent(const struct keyer *keyer)
{
	return ptt_has_line(&keyer->method) &&
	       (!keyer->has_warden || unanswered_ms(keyer) > HUNG_MS);
}

void keyer_close(struct keyer *keyer)
{
	if (!keyer)
		return;

	if (keyer->has_warden)
		end_warden(keyer);

	/* A new warden unkeys before it leaves. */
	if (keyer->start == WARDEN_AFTER_KEYED && !start_warden(keyer))
		end_warden(keyer);
	free(keyer);
}

static void give_order(struct keyer *keyer, bool on, int64_t now_ms)
{
	struct warden_order order = { (uint8_t)(keyer->order.number + (on != keyer->order.on)),
				      on };

	if (on == keyer->order.on && (!on || now_ms - keyer->told_ms < REPEAT_MS))
		return;
	if (send(keyer->fd, &order, sizeof(order), MSG_NOSIGNAL | MSG_DONTWAIT) < 0)
		return;
	if (keyer->report.number == keyer->order.number)
		keyer->changed_ms = now_ms;
	keyer->order = order;
	keyer->told_ms = now_ms;
}

/* One report a call, so that the caller sees even the shortest fault. */
static void take_report(struct keyer *keyer, int64_t now_ms)
{
	ssize_t size = recv(keyer->fd, &keyer->report, sizeof(keyer->report), MSG_DONTWAIT);

	if (size > 0 || (size < 0 && errno == EAGAIN))
		return;

	/* One that was asked to end is likely to be followed by us. */
	if (end_warden(keyer))
		keyer->restart_ms = now_ms + RESTART_MS;
}

enum fxb_keying keyer_set(struct keyer *keyer, bool on)
{
	int64_t now_ms = monotonic_ms();

	if (!ptt_has_line(&keyer->method))
		return keyer->method.kind == PTT_VOX ? FXB_KEYING_CONFIRMED : FXB_KEYING_NONE;
	if (keyer->has_warden)
		take_report(keyer, now_ms);
	if (!keyer->has_warden && (now_ms < keyer->restart_ms || start_warden(keyer)))
		return FXB_KEYING_LOST;

	give_order(keyer, on && keyer->report.working, now_ms);
	if (unanswered_ms(keyer) > ANSWER_MS) {
		if (keyer->pid)
			kill(keyer->pid, unanswered_ms(keyer) > HUNG_MS ? SIGKILL : SIGCONT);
		return FXB_KEYING_LOST;
	}

	if (!keyer->report.working)
		return FXB_KEYING_LOST;
	if (on && keyer->report.keyed && keyer->report.number == keyer->order.number)
		return FXB_KEYING_CONFIRMED;

	/* The line has dropped, and only a new order keys it again. */
	if (keyer->order.on && keyer->report.number == keyer->order.number)
		give_order(keyer, false, now_ms);
	return FXB_KEYING_UNCONFIRMED;
}

uint32_t keyer_unproven_ms(const struct keyer *keyer)
{
	int64_t age_ms = monotonic_ms() - MAX(keyer->report.unproven_ms, 0);

	return keyer->report.unproven_ms ? (uint32_t)CLAMP(age_ms, 1, HUNG_MS) : 0;
}
