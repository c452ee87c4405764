// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/chart.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "program/alloc.h"

#define TOP_MARGIN 6
#define SYSTEM_SPACING 450 /* pixels of width or height for each high or low */
#define MAX_SYSTEMS 16
#define ISOBAR_HPA 4
#define NORMAL_HPA 1012

struct pressure_system {
	float x, y, radius, hpa;
};

struct weather {
	struct pressure_system system[MAX_SYSTEMS];
	size_t count;
	uint64_t seed;
};

/* Strokes through points "xy", on a grid 5 wide and 7 high. */
static const char *const glyphs[128] = {
	['0'] = "103041453616050110",
	['1'] = "112026 1636",
	['2'] = "01103041420646",
	['3'] = "01103041423323 334445361605",
	['4'] = "36300444",
	['5'] = "400002324345361605",
	['6'] = "30100105163645443303",
	['7'] = "004016",
	['8'] = "13020110304142331304051636454433",
	['9'] = "16364541301001021343",
	['A'] = "062046 1434",
	['B'] = "060030414233 033344453606",
	['C'] = "4130100105163645",
	['D'] = "00304145360600",
	['E'] = "40000646 0333",
	['F'] = "400006 0333",
	['H'] = "0006 4046 0343",
	['I'] = "1030 2026 1636",
	['L'] = "000646",
	['N'] = "06004640",
	['O'] = "103041453616050110",
	['R'] = "06003041423303 2346",
	['S'] = "413010010213334445361605",
	['T'] = "0040 2026",
	['U'] = "000516364540",
	['V'] = "002640",
	['W'] = "0016233640",
	['X'] = "0046 4006",
	['Y'] = "002340 2326",
};

static void fill(struct picture *picture, long left, long top, long width, long height, int grey)
{
	for (long y = MAX(top, 0); y < MIN(top + height, (long)picture->height); y++)
		for (long x = MAX(left, 0); x < MIN(left + width, (long)picture->width); x++)
			picture_row(picture, y)[x] = grey;
}

static void draw_text(struct picture *picture, long x, long y, int size, const char *text)
{
	int pen = 1 + size / 2;

	fill(picture, x - size, y - size, (6 * strlen(text) + 1) * size, 9 * size, PICTURE_WHITE);
	for (; *text; text++, x += 6 * size) {
		for (const char *at = glyphs[(int)*text]; at && at[2]; at += at[2] == ' ' ? 3 : 2) {
			for (int i = 0, steps = 6 * size; at[2] != ' ' && i <= steps; i++)
				fill(picture, x + (at[0] - '0') * size + (at[2] - at[0]) * i / 6,
				     y + (at[1] - '0') * size + (at[3] - at[1]) * i / 6, pen, pen,
				     PICTURE_BLACK);
		}
	}
}

static float lattice(uint64_t seed, uint32_t x, uint32_t y)
{
	uint32_t hash = (x * 73856093u) ^ (y * 19349663u) ^ (seed * 83492791u);

	hash = (hash ^ hash >> 15) * 2654435761u;
	hash = (hash ^ hash >> 13) * 2246822519u;
	return (int32_t)hash * 0x1p-31f;
}

/* Rough ground, mostly between -1 and 1, whose largest features are @size across. */
static float terrain(uint64_t seed, float x, float y, float size, int octaves)
{
	float sum = 0, weight = 1;

	for (int octave = 0; octave < octaves; octave++) {
		int i = x / size, j = y / size;
		float u = x / size - i, v = y / size - j;

		sum += weight *
		       ((1 - v) * ((1 - u) * lattice(seed, i, j) + u * lattice(seed, i + 1, j)) +
			v * ((1 - u) * lattice(seed, i, j + 1) + u * lattice(seed, i + 1, j + 1)));
		size *= 0.43f;
		weight *= 0.5f;
		seed += 1000;
	}
	return sum;
}

static float pressure(const struct weather *weather, float x, float y)
{
	float hpa = NORMAL_HPA;

	for (size_t i = 0; i < weather->count; i++) {
		const struct pressure_system *system = &weather->system[i];
		float dx = (x - system->x) / system->radius, dy = (y - system->y) / system->radius;

		hpa += system->hpa / (1 + dx * dx + dy * dy + 0.5f * dx * dy);
	}
	return hpa;
}

static struct weather invent_weather(size_t width, size_t height, uint64_t seed)
{
	size_t columns = MAX(width / SYSTEM_SPACING, 1), rows = MAX(height / SYSTEM_SPACING, 1);
	struct weather weather = { .count = MIN(columns * rows, MAX_SYSTEMS), .seed = seed };
	struct rng rng = { seed };

	for (size_t i = 0; i < weather.count; i++) {
		size_t column = i % columns, row = i / columns;

		weather.system[i].x = (column + rng_uniform(&rng, 0.3, 0.7)) * width / columns;
		weather.system[i].y = (row + rng_uniform(&rng, 0.25, 0.8)) * height / rows;
		weather.system[i].radius = rng_uniform(&rng, 160, 260);
		weather.system[i].hpa = rng_uniform(&rng, 20, 34) * ((column + row) % 2 ? 0.8 : -1);
	}
	return weather;
}

/* A contour passes wherever a pixel's zone is not that of its neighbours. */
static void draw_map(struct picture *picture, const struct weather *weather)
{
	int *above = xcalloc(picture->width, sizeof(*above));

	for (size_t y = TOP_MARGIN; y + TOP_MARGIN + 1 < picture->height; y++) {
		for (size_t x = CHART_MARGIN; x + CHART_MARGIN + 1 < picture->width; x++) {
			bool land = terrain(weather->seed, x, y, 520, 5) > 0.25f;
			int zone = 2 * (int)(pressure(weather, x, y) / ISOBAR_HPA) + land;
			int change = (zone ^ above[x]) | (zone ^ above[x - 1]);

			above[x] = zone;
			if (y == TOP_MARGIN || x == CHART_MARGIN)
				continue;
			if (change)
				fill(picture, x, y, 2, 2, PICTURE_BLACK);
			else if (land && y % 12 < 2 && (x + y / 12 * 6) % 13 < 2)
				fill(picture, x, y, 1, 1, PICTURE_BLACK);
		}
	}
	free(above);
}

static void draw_frame(struct picture *picture)
{
	long width = picture->width - 2 * CHART_MARGIN, height = picture->height - 2 * TOP_MARGIN;

	for (long x = 0; x < width; x += CHART_GRID)
		fill(picture, CHART_MARGIN + x, TOP_MARGIN, 1, height, PICTURE_BLACK);
	for (long y = 0; y < height; y += CHART_GRID)
		fill(picture, CHART_MARGIN, TOP_MARGIN + y, width, 1, PICTURE_BLACK);
	fill(picture, CHART_MARGIN, TOP_MARGIN, 2, height, PICTURE_BLACK);
	fill(picture, CHART_MARGIN + width - 2, TOP_MARGIN, 2, height, PICTURE_BLACK);
	fill(picture, CHART_MARGIN, TOP_MARGIN, width, 2, PICTURE_BLACK);
	fill(picture, CHART_MARGIN, TOP_MARGIN + height - 2, width, 2, PICTURE_BLACK);
}

struct picture *chart_draw(size_t width, size_t height, uint64_t seed)
{
	struct weather weather = invent_weather(width, height, seed);
	struct picture *picture = picture_create(width, height);

	fill(picture, 0, 0, width, height, PICTURE_WHITE);
	draw_map(picture, &weather);
	draw_frame(picture);
	for (size_t i = 0; i < weather.count; i++) {
		const struct pressure_system *system = &weather.system[i];
		char label[16];

		snprintf(label, sizeof(label), "%.0f", pressure(&weather, system->x, system->y));
		draw_text(picture, system->x - 14, system->y - 34, 6, system->hpa > 0 ? "H" : "L");
		draw_text(picture, system->x - 30, system->y + 18, 3, label);
	}
	draw_text(picture, CHART_MARGIN + 16, TOP_MARGIN + 14, 4, "FAXBOARD SURFACE ANALYSIS");
	draw_text(picture, CHART_MARGIN + 16, TOP_MARGIN + 50, 3, "INVENTED WEATHER");
	return picture;
}

struct picture *clouds_draw(size_t width, size_t height, uint64_t seed)
{
	struct picture *picture = picture_create(width, height);

	for (size_t y = 0; y < height; y++) {
		for (size_t x = 0; x < width; x++) {
			float grey = 128 + 130 * terrain(seed, x + 0.4f * y, y + 0.3f * x, 170, 6);

			picture_row(picture, y)[x] = CLAMP(grey, PICTURE_BLACK, PICTURE_WHITE);
		}
	}
	return picture;
}
