// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/png_file.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/util.h"

#define COMPRESSION_LEVEL 2 /* more effort gains little on a noisy picture */

/* The PC's sixteen colours, from dark to bright. The smaller palettes are spread over them. */
static const png_color false_colours[] = {
	{ 0, 0, 0 },	 { 0, 0, 170 },	   { 170, 0, 0 },    { 170, 0, 170 },
	{ 85, 85, 85 },	 { 0, 170, 0 },	   { 170, 85, 0 },   { 85, 85, 255 },
	{ 0, 170, 170 }, { 255, 85, 85 },  { 255, 85, 255 }, { 170, 170, 170 },
	{ 85, 255, 85 }, { 85, 255, 255 }, { 255, 255, 85 }, { 255, 255, 255 },
};

static const unsigned int palette_sizes[] = {
	[PALETTE_GREY] = 256,	 [PALETTE_BLACK_AND_WHITE] = 2, [PALETTE_4_COLOURS] = 4,
	[PALETTE_8_COLOURS] = 8, [PALETTE_16_COLOURS] = 16,
};

static struct picture *read_pixels(png_image *image, const char *name, struct error *err)
{
	const png_color white = { PICTURE_WHITE, PICTURE_WHITE, PICTURE_WHITE };
	struct picture *picture;

	if (MAX(image->width, image->height) > PICTURE_MAX_SIDE ||
	    (uint64_t)image->width * image->height > PICTURE_MAX_PIXELS) {
		fail(err,
		     "%s is %u by %u pixels, over the limit of %d a side or %d million in all: scale it down",
		     name, image->width, image->height, PICTURE_MAX_SIDE,
		     PICTURE_MAX_PIXELS / 1000000);
		return NULL;
	}

	picture = picture_create(image->width, image->height);
	if (!picture) {
		fail_memory(err);
		return NULL;
	}
	image->format = PNG_FORMAT_GRAY;
	image->flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
	if (png_image_finish_read(image, &white, picture->pixels, 0, NULL))
		return picture;
	fail(err, "%s is damaged or cut short (%s)", name, image->message);
	free(picture);
	return NULL;
}

struct picture *picture_load(const char *path, struct error *err)
{
	bool piped = !strcmp(path, "-");
	const char *name = piped ? "standard input" : path;
	png_image image = { .version = PNG_IMAGE_VERSION };
	FILE *file = piped ? stdin : fopen(path, "rbe");
	struct picture *picture = NULL;

	if (!file) {
		fail(err, "cannot read %s: %m", path);
		return NULL;
	}
	if (png_image_begin_read_from_stdio(&image, file))
		picture = read_pixels(&image, name, err);
	else
		fail(err, "%s is not a PNG picture (%s): save it as one", name, image.message);
	png_image_free(&image);
	if (!piped)
		fclose(file);
	return picture;
}

static void give_up(png_structp png, png_const_charp message)
{
	(void)message; /* errno says more */
	png_longjmp(png, 1);
}

static void describe(png_structp png, png_infop info, const struct picture_notes *notes)
{
	char date[32];
	png_text texts[] = {
		{ .key = "Software", .text = "faxboard " FXB_VERSION },
		{ .key = "Creation Time", .text = date },
		{ .key = "Description", .text = (char *)notes->description },
	};
	struct tm utc;

	strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&notes->time, &utc));
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		texts[i].compression = PNG_TEXT_COMPRESSION_NONE;
	png_set_text(png, info, texts, ARRAY_SIZE(texts));
}

static void write_png(png_structp png, png_infop info, const struct picture *picture,
		      const struct picture_notes *notes, uint8_t *row)
{
	unsigned int levels = palette_sizes[notes->palette];
	bool coloured = notes->palette >= PALETTE_4_COLOURS;
	png_color colours[ARRAY_SIZE(false_colours)];

	png_set_IHDR(png, info, picture->width, picture->height, 8,
		     coloured ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE,
		     PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	if (coloured) {
		for (unsigned int i = 0; i < levels; i++)
			colours[i] =
				false_colours[i * (ARRAY_SIZE(false_colours) - 1) / (levels - 1)];
		png_set_PLTE(png, info, colours, levels);
	}
	png_set_compression_level(png, COMPRESSION_LEVEL);
	png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
	describe(png, info, notes);
	png_write_info(png, info);

	for (size_t y = 0; y < picture->height; y++) {
		unsigned int step = coloured ? 1 : PICTURE_WHITE / (levels - 1);
		const uint8_t *greys = picture_row(picture, y);

		for (size_t x = 0; x < picture->width; x++)
			row[x] = greys[x] * levels / (PICTURE_WHITE + 1) * step;
		png_write_row(png, row);
	}
	png_write_end(png, NULL);
}

static bool try_writing(png_structp png, png_infop info, const struct picture *picture,
			const struct picture_notes *notes, uint8_t *row)
{
	if (setjmp(png_jmpbuf(png)))
		return false;
	write_png(png, info, picture, notes, row);
	return true;
}

/* Closes @file, which may be NULL with errno set. */
static int save_to(FILE *file, const struct picture *picture, const struct picture_notes *notes,
		   const char *name, struct error *err)
{
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
	png_infop info = png_create_info_struct(png);
	uint8_t *row = calloc(picture->width, 1);
	int result = 0;

	png_init_io(png, file);
	if (!file || !info || !row || !try_writing(png, info, picture, notes, row) || fflush(file))
		result = fail(err, "cannot write %s: %m", name);
	if (file)
		fclose(file);
	png_destroy_write_struct(&png, &info);
	free(row);
	return result;
}

int picture_save(const struct picture *picture, const struct picture_notes *notes, const char *path,
		 struct error *err)
{
	struct draft draft;
	struct stat status;

	if (!strcmp(path, "-"))
		return save_to(fdopen(dup(STDOUT_FILENO), "wb"), picture, notes, "standard output",
			       err);
	if (!stat(path, &status) && !S_ISREG(status.st_mode))
		return save_to(fopen(path, "wbe"), picture, notes, path, err);
	if (draft_open(&draft, path, err))
		return -1;
	return draft_close(&draft, save_to(fdopen(dup(draft.fd), "wb"), picture, notes, path, err),
			   err);
}
