// SPDX-License-Identifier: GPL-2.0-or-later
#include "ptt/warden.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/ptt.h"

#define CHECK_MS 50
#define RETRY_MS 500
#define MAX_RETRY_MS 10000
#define LAST_TRIES_MS 3000

struct warden {
	const struct ptt_method *method;
	struct ptt *ptt; /* NULL while the line is gone */
	int fd;
	int signals;
	struct warden_order order;
	int64_t ordered_ms;
	bool spent; /* this order has failed or lapsed, and must not key again */
	bool doubtful; /* the radio may be keyed */
	int64_t retry_ms;
	struct warden_report state;
	struct warden_report told;
};

static bool has_news(const struct warden_report *state, const struct warden_report *told)
{
	return state->unproven_ms != told->unproven_ms || state->number != told->number ||
	       state->keyed != told->keyed || state->working != told->working;
}

static void tell(struct warden *warden)
{
	warden->state.unproven_ms = warden->state.working ? warden->ptt->unproven_ms : 0;
	if (has_news(&warden->state, &warden->told) &&
	    send(warden->fd, &warden->state, sizeof(warden->state), MSG_NOSIGNAL | MSG_DONTWAIT) >
		    0)
		warden->told = warden->state;
}

/* Returns false when it is time to end. */
static bool take_orders(struct warden *warden, int wait_ms)
{
	struct pollfd fds[] = { { .fd = warden->fd, .events = POLLIN },
				{ .fd = warden->signals, .events = POLLIN } };
	struct warden_order order;
	ssize_t size;

	poll(fds, ARRAY_SIZE(fds), wait_ms);
	while ((size = recv(warden->fd, &order, sizeof(order), MSG_DONTWAIT)) > 0) {
		if (order.number != warden->order.number)
			warden->spent = false;
		warden->order = order;
		warden->ordered_ms = monotonic_ms();
	}
	return size && errno == EAGAIN && !fds[1].revents;
}

static void note_fault(struct warden *warden)
{
	warden->state.keyed = false;
	warden->state.working = false;
	warden->spent |= warden->order.on;
	tell(warden);
}

static void move(struct warden *warden, bool on)
{
	struct error ignored;

	warden->doubtful |= on;
	if (warden->ptt->set(warden->ptt, on, &ignored)) {
		note_fault(warden);
		return;
	}
	warden->doubtful = on;
	warden->state.keyed = on;
	warden->state.working = true;
}

/* Opening unkeys. */
static void open_line(struct warden *warden, struct error *err)
{
	warden->ptt = ptt_open(warden->method, err);
	warden->state.working = warden->ptt != NULL;
	if (warden->ptt)
		warden->doubtful = false;
}

/* A try that takes long has opened a port and so blipped its lines: such tries are kept rare. */
static void mend(struct warden *warden)
{
	int64_t start_ms = monotonic_ms(), pause_ms;
	struct error ignored;

	if (start_ms < warden->retry_ms)
		return;
	if (warden->ptt)
		move(warden, false);
	else
		open_line(warden, &ignored);

	pause_ms = warden->ptt || warden->doubtful ? 0 : 3 * (monotonic_ms() - start_ms);
	warden->retry_ms = warden->state.working ?
				   0 :
				   monotonic_ms() + CLAMP(pause_ms, RETRY_MS, MAX_RETRY_MS);
}

static void watch_line(struct warden *warden)
{
	enum ptt_health health = warden->ptt ? warden->ptt->check(warden->ptt) : PTT_WELL;

	if (health == PTT_GONE) {
		note_fault(warden);
		ptt_close(warden->ptt);
		warden->ptt = NULL;
	} else if (health == PTT_FAILED) {
		note_fault(warden);
	} else if (health == PTT_DISTURBED && warden->state.keyed) {
		warden->state.keyed = false; /* if only for a moment, which the sender must know */
		tell(warden);
		warden->state.keyed = true;
	}
	if (!warden->state.working)
		mend(warden);
}

static void obey(struct warden *warden)
{
	bool wanted;

	warden->spent |= monotonic_ms() - warden->ordered_ms > WARDEN_SILENCE_MS;
	wanted = warden->order.on && !warden->spent;
	if (warden->state.working && wanted != warden->state.keyed)
		move(warden, wanted);
	warden->state.number = warden->order.number;
	tell(warden);
}

/* Returns false if the radio may still be keyed. */
static bool leave(struct warden *warden)
{
	int64_t deadline_ms = monotonic_ms() + LAST_TRIES_MS;

	warden->order.on = false;
	obey(warden);
	while (warden->doubtful && monotonic_ms() < deadline_ms) {
		usleep(CHECK_MS * 1000);
		watch_line(warden);
	}
	if (warden->ptt)
		ptt_close(warden->ptt);
	return !warden->doubtful;
}

bool warden_run(int fd, int signals, const struct ptt_method *method, enum warden_start start)
{
	struct warden warden = { .method = method, .fd = fd, .signals = signals };
	struct error err = { 0 };

	if (start == WARDEN_FIRST) {
		open_line(&warden, &err);
		if (warden.ptt)
			err.text[0] = '\0';
		send(fd, &err, sizeof(err), MSG_NOSIGNAL);
		if (!warden.ptt)
			return true;
		warden.told.working = true; /* so that a fault before the first report is news */
	}

	warden.doubtful = start == WARDEN_AFTER_KEYED;

	/* Mending takes time, so orders are taken again before any is obeyed. */
	while (take_orders(&warden, CHECK_MS)) {
		watch_line(&warden);
		if (!take_orders(&warden, 0))
			break;
		obey(&warden);
	}
	return leave(&warden);
}
