// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A card keeps its settings, so a child process outlives us to restore them,
 * from a ledger in shared memory. That works on every bus and firmware.
 *
 * A program that starts just after the kill must not have its own settings
 * undone. So the child also listens at an abstract socket, and hangs up on a
 * caller at once while we live, and otherwise when its work is done.
 */
#include "program/loan.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/util.h"
#include "card/peer.h"
#include "program/host.h"
#include "program/notice.h"

#define PLACES 8 /* programs on one card that others will wait for */
#define PATIENCE_MS 10000

struct loan {
	struct card_watcher watcher;
	pid_t keeper;
	uint64_t keys;
	uint32_t before[FXB_MAX_SETTINGS];
	uint32_t after[FXB_MAX_SETTINGS];
};

static int open_place(struct sockaddr_un *address, const char *spec, int place)
{
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	append(address->sun_path + 1, sizeof(address->sun_path) - 1, "faxboard-loan/%d/%s", place,
	       spec);
	return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

void loan_await_others(const char *spec)
{
	for (int place = 0; place < PLACES; place++) {
		struct sockaddr_un address;
		struct pollfd keeper = { open_place(&address, spec, place), POLLIN };

		if (keeper.fd < 0)
			return;
		if (!connect(keeper.fd, (struct sockaddr *)&address, sizeof(address)) &&
		    peer_may_serve(keeper.fd, peer_radio_group()))
			poll(&keeper, 1, PATIENCE_MS);
		close(keeper.fd);
	}
}

static int take_place(const char *spec)
{
	for (int place = 0; place < PLACES; place++) {
		struct sockaddr_un address;
		int fd = open_place(&address, spec, place);

		if (fd < 0)
			break;
		if (!bind(fd, (struct sockaddr *)&address, sizeof(address)) && !listen(fd, PLACES))
			return fd;
		close(fd);
	}
	return -1;
}

/* What another program has changed since is left alone. */
static void restore(const struct loan *loan, const struct card_options *lent)
{
	struct card_options options = { .spec = lent->spec,
					.source.channel = lent->source.channel,
					.ptt = "none",
					.guest_only = true };
	struct fxb_setting items[FXB_MAX_SETTINGS];
	struct error ignored;
	struct card *card = card_open(&options, &ignored);
	size_t count = 0;

	for (unsigned int key = 0; card && key < FXB_MAX_SETTINGS; key++)
		if (loan->keys >> key & 1 && card_setting(card, key) == loan->after[key])
			items[count++] = fxb_setting(key, loan->before[key]);
	if (count)
		card_set_many(card, items, count, &ignored);
	card_close(card);
}

/* Out of reach of the terminal's signals, and holding nobody's pipe open. */
static void detach(int kept, int also_kept)
{
	int null = open("/dev/null", O_RDWR), highest = MAX(kept, also_kept);

	detach_child("faxboard-loan");
	for (int fd = 0; fd <= MAX(highest, STDERR_FILENO); fd++)
		if (fd != kept && fd != also_kept)
			dup2(null, fd);
	closefrom(MAX(highest, STDERR_FILENO) + 1);
}

static _Noreturn void keep(const struct loan *loan, const struct card_options *lent, int owner_fd,
			   int place_fd)
{
	struct pollfd fds[] = { { owner_fd, POLLIN }, { place_fd, POLLIN } };

	detach(owner_fd, place_fd);
	for (;;) {
		int caller;

		poll(fds, ARRAY_SIZE(fds), -1);
		caller = accept(place_fd, NULL, NULL);
		if (poll(fds, 1, 0) > 0)
			break;
		if (caller >= 0)
			close(caller);
	}
	if (loan->keys)
		restore(loan, lent);
	_exit(EXIT_SUCCESS);
}

struct loan *loan_begin(const struct card_options *options)
{
	const char *spec = options->spec;
	struct loan *loan = mmap(NULL, sizeof(*loan), PROT_READ | PROT_WRITE,
				 MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	int place_fd = take_place(spec), owner_fd = (int)syscall(SYS_pidfd_open, getpid(), 0);
	pid_t keeper = loan != MAP_FAILED && owner_fd >= 0 ? fork() : -1;

	if (!keeper)
		keep(loan, options, owner_fd, place_fd);
	if (keeper < 0)
		notice("if this program is killed, %s will keep its settings (%m)", spec);
	if (owner_fd >= 0)
		close(owner_fd);
	if (place_fd >= 0)
		close(place_fd);

	if (keeper > 0) {
		loan->keeper = keeper;
		return loan;
	}
	if (loan != MAP_FAILED)
		munmap(loan, sizeof(*loan));
	return NULL;
}

static void note_setting(struct card_watcher *watcher, unsigned int key, uint32_t before,
			 uint32_t after)
{
	struct loan *loan = container_of(watcher, struct loan, watcher);

	if (!(loan->keys >> key & 1))
		loan->before[key] = before;
	loan->after[key] = after;
	loan->keys |= 1ULL << key;
}

static void note_closing(struct card_watcher *watcher)
{
	loan_end(container_of(watcher, struct loan, watcher));
}

void loan_watch(struct loan *loan, struct card *card)
{
	if (!loan)
		return;
	loan->watcher = (struct card_watcher){ note_setting, note_closing };
	card_watch(card, &loan->watcher);
}

void loan_end(struct loan *loan)
{
	if (!loan)
		return;
	kill(loan->keeper, SIGKILL);
	waitpid(loan->keeper, NULL, 0);
	munmap(loan, sizeof(*loan));
}
