// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * decode MODE FILE [OPTION[=VALUE]...]
 *
 * Prints the text or the frames in a recording. Pictures become picture-1.pgm and so on.
 *
 *     cc decode.c -o decode $(pkg-config --cflags --libs libfaxboard)
 */
#include <errno.h>
#include <faxboard.h>
#include <stdio.h>
#include <string.h>

/* It takes the first number that is free, so that no picture is overwritten. */
static int save_picture(const struct faxboard_event *event)
{
	size_t size;
	const uint8_t *pixels = faxboard_event_data(event, &size);
	unsigned int number = 0;
	char name[32];
	FILE *file;

	do {
		snprintf(name, sizeof(name), "picture-%u.pgm", ++number);
		file = fopen(name, "wbx");
	} while (!file && errno == EEXIST);
	if (!file)
		return -1;

	fprintf(file, "P5\n%zu %zu\n255\n", faxboard_event_width(event),
		faxboard_event_height(event));
	size -= fwrite(pixels, 1, size, file);
	if (fclose(file) || size)
		return -1;
	printf("%s: %s\n", name, faxboard_event_text(event));
	return 0;
}

/* An event's text is safe to print. Its data is not: anyone may have sent that. */
static int show(const struct faxboard_event *event)
{
	switch (faxboard_event_kind(event)) {
	case FAXBOARD_TEXT:
		fputs(faxboard_event_text(event), stdout);
		break;
	case FAXBOARD_FRAME:
		puts(faxboard_event_text(event));
		break;
	case FAXBOARD_PICTURE:
		if (save_picture(event))
			return -1;
		break;
	case FAXBOARD_NEWS:
		fprintf(stderr, "decode: %s\n", faxboard_event_text(event));
		break;
	default:
		break;
	}
	return fflush(stdout);
}

/* Returns why it failed, or NULL. */
static const char *run(struct faxboard_decoder *decoder, const char *mode, const char *path,
		       char **options)
{
	const struct faxboard_event *event;
	enum faxboard_result result;

	if (faxboard_decoder_set_mode(decoder, mode))
		return faxboard_decoder_error(decoder);
	for (; *options; options++) {
		char *value = strchr(*options, '=');

		if (value)
			*value++ = '\0';
		if (faxboard_decoder_set_option(decoder, *options, value))
			return faxboard_decoder_error(decoder);
	}
	if (faxboard_decoder_open_file(decoder, path))
		return faxboard_decoder_error(decoder);

	while ((result = faxboard_decoder_read(decoder, -1, &event)) != FAXBOARD_ENDED) {
		if (result == FAXBOARD_FAILED)
			return faxboard_decoder_error(decoder);
		if (result == FAXBOARD_EVENT && show(event))
			return strerror(errno);
	}
	return NULL;
}

int main(int argc, char **argv)
{
	struct faxboard_decoder *decoder;
	const char *failure;

	if (argc < 3) {
		fputs("usage: decode MODE FILE [OPTION[=VALUE]...]\n", stderr);
		return 2;
	}
	decoder = faxboard_decoder_new();
	failure = decoder ? run(decoder, argv[1], argv[2], argv + 3) : "out of memory";
	if (failure)
		fprintf(stderr, "decode: %s\n", failure);
	faxboard_decoder_free(decoder);
	return failure ? 1 : 0;
}
