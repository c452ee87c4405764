// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/unfinished.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "program/notice.h"

#define BELIEVED_S 47 /* by when the other station has given the link up */

static uint64_t last_clock = UINT64_MAX;
static char *path;
static time_t touched; /* 0 unless the file is ours to remove */

static void find_path(const struct port *port)
{
	struct error ignored;
	char name[64];

	free(path);
	snprintf(name, sizeof(name), "contact-%s.open", setup_text(&port->setup, "selcall").text);
	path = data_path(name, &ignored);
}

static void recover(struct port *port)
{
	struct stat file;

	touched = 0;
	find_path(port);
	if (!path || stat(path, &file) || labs(time(NULL) - file.st_mtime) >= BELIEVED_S)
		return;
	port_command(port, MODEM_RECOVER);
	touched = file.st_mtime;
	notice("the last contact was left unfinished, so calls are ignored for %d s", BELIEVED_S);
}

static void touch(const struct port *port)
{
	int fd;

	if (!touched)
		find_path(port);
	touched = time(NULL);
	fd = path ? open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK | O_CLOEXEC, 0666) : -1;
	if (fd >= 0)
		close(fd);
}

void unfinished_watch(struct port *port, const struct card *card)
{
	bool new_modem = port->clock < last_clock;
	struct modem_status status;

	/* A recording must read the same each time. */
	if (!port_is_arq(port) || card_kind(card_spec(card)) == CARD_RECORDING) {
		last_clock = UINT64_MAX;
		return;
	}
	last_clock = port->clock;
	if (new_modem)
		recover(port);

	status = port_status(port);
	if (status.linked && touched != time(NULL)) {
		touch(port);
	} else if (!status.unfinished && touched) {
		touched = 0;
		if (path)
			unlink(path);
	}
}
