/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Names received pictures and stores them, from their first lines on. */
#ifndef FXB_CMD_FAX_ALBUM_H
#define FXB_CMD_FAX_ALBUM_H

#include "port/port.h"
#include "io/png_file.h"

/* --palette. */
extern const struct option_spec album_options[];

/* The caller sets the first part, and leaves the rest zero. */
struct album {
	const char *folder; /* pictures are named by their time in this, or else... */
	const char *path; /* ...get this name, and then numbers */
	const char *mode; /* begins the names in a folder; NULL for the port's own */
	bool overwrite;
	enum palette palette;

	unsigned int pictures; /* finished */
	unsigned int number; /* in the last name that came from the path */
	char *current; /* the file of the picture that is arriving, or of the last */
	bool open; /* that picture is not finished */
	time_t time; /* of its first line */
	double kept_s; /* how much of it is in the file */
	int64_t kept_at_ms;
	bool failing; /* to keep it, and has said so */
};

/* Fails now, rather than when a picture has arrived. */
int album_open(struct album *album, struct error *err);
void album_close(struct album *album);

/* Has so much arrived that it should be kept, and was the last time @pause_ms ago? */
bool album_due(const struct album *album, const struct port *port, int pause_ms);

/* Stores a draft of the picture that is arriving. */
int album_keep(struct album *album, const struct port *port, struct error *err);

/* Those two for a live watch, which goes on after a failure. Call it often. */
void album_tend(struct album *album, const struct port *port);

/* Stores a finished picture as @album->current, and puts a line about it in @summary. */
int album_finish(struct album *album, const struct port *port, const struct drawing *drawing,
		 char **summary, struct error *err);

/* Prints @album->current: exact for a program that is to open it, and made safe for a terminal. */
void album_print_name(const struct album *album);

#endif
