// SPDX-License-Identifier: GPL-2.0-or-later
#include "ptt/ptt.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ptt/hidraw.h"

static int cannot_open(const char *path, struct error *err)
{
	return fail(
		err, "cannot open %s: %m; %s", path,
		errno == EACCES ?
			"join the group that 'ls -lL' shows for it, or if that is root, add a udev rule" :
			"check the name and the cable");
}

int ptt_open_device(struct ptt *ptt, const char *path, struct error *err)
{
	ptt->fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	return ptt->fd < 0 ? cannot_open(path, err) : 0;
}

bool ptt_hung_up(int fd)
{
	struct pollfd device = { .fd = fd, .events = POLLRDHUP };

	return poll(&device, 1, 0) > 0;
}

/* Afresh each time, since a replug renumbers devices. */
static int locate(struct ptt_method *method, struct error *err)
{
	if (method->kind != PTT_CM108 || method->device[0])
		return 0;
	return hidraw_find("/sys", method->sound_device, method->device, sizeof(method->device),
			   err);
}

int ptt_inspect(struct ptt_method *method, struct error *err)
{
	struct stat status;

	if (locate(method, err))
		return -1;
	if (!ptt_is_device(method))
		return 0;
	if (stat(method->device, &status) || access(method->device, R_OK | W_OK))
		return cannot_open(method->device, err);
	return S_ISCHR(status.st_mode) ? 0 : fail(err, "%s is not a device", method->device);
}

bool ptt_claimed(const struct ptt_method *method, struct claim_holder *holder)
{
	struct ptt_method located = *method;
	struct error ignored;

	return ptt_has_line(method) && !locate(&located, &ignored) && claim_find(&located, holder);
}

bool ptt_same(const struct ptt_method *a, const struct ptt_method *b)
{
	struct ptt_method first = *a, second = *b;
	struct error ignored;

	if (a->kind != b->kind || a->number != b->number || a->lines != b->lines ||
	    a->inverted != b->inverted || a->microphone != b->microphone)
		return false;
	locate(&first, &ignored);
	locate(&second, &ignored);
	return claim_same(&first, &second);
}

static struct ptt *create(const struct ptt_method *method, struct error *err)
{
	struct ptt *ptt = malloc(sizeof(*ptt));

	if (ptt)
		*ptt = (struct ptt){ .method = *method, .fd = -1, .claim_fd = -1 };
	else
		fail_memory(err);
	return ptt;
}

struct ptt *ptt_open(const struct ptt_method *method, struct error *err)
{
	static int (*const openers[])(struct ptt *, struct error *) = {
		[PTT_SERIAL] = ptt_open_serial,
		[PTT_GPIO] = ptt_open_gpio,
		[PTT_CM108] = ptt_open_cm108,
		[PTT_RIG] = ptt_open_rig,
	};
	struct ptt *ptt = create(method, err);

	if (!ptt)
		return NULL;
	if (!locate(&ptt->method, err))
		ptt->claim_fd = claim_take(&ptt->method, err);
	if (ptt->claim_fd >= 0 && !openers[method->kind](ptt, err))
		return ptt;
	ptt_close(ptt);
	return NULL;
}

static int claim_to_read(struct ptt *ptt, struct error *err)
{
	struct claim_holder holder;

	if (ptt_is_shared_rig(&ptt->method))
		return 0;
	if (claim_find(&ptt->method, &holder))
		return fail(err, "%s has the radio's control port; to share it, run rigctld",
			    holder.text);
	ptt->claim_fd = claim_take(&ptt->method, err);
	return ptt->claim_fd < 0 ? -1 : 0;
}

struct ptt *ptt_open_to_read(const struct ptt_method *method, struct error *err)
{
	struct ptt *ptt = create(method, err);

	if (!ptt || (!claim_to_read(ptt, err) && !ptt_open_rig_to_read(ptt, err)))
		return ptt;
	ptt_close(ptt);
	return NULL;
}

void ptt_close(struct ptt *ptt)
{
	if (ptt->release)
		ptt->release(ptt);
	if (ptt->fd >= 0)
		close(ptt->fd);
	if (ptt->claim_fd >= 0)
		close(ptt->claim_fd);
	free(ptt);
}
