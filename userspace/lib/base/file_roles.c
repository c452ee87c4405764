// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/file_roles.h"

#include <string.h>

#define KNOWN_ENDINGS                                                                           \
	".wav .flac .ogg .oga .opus .au .snd .raw .aif .aiff .aifc .caf .w64 .mp2 .mp3 .mp4 "   \
	".m4a .aac .wma .wv .webm .png .jpg .jpeg .jp2 .jxl .gif .bmp .tif .tiff .webp .avif "  \
	".heic .pbm .pgm .ppm .pnm .pcx .svg .pdf .ps .eps .pcap .pcapng .txt .csv .json .xml " \
	".html .adi .adif .gz .bz2 .xz .zst .zip"

static bool lists(const char *endings, const char *ending)
{
	for (const char *at = endings; (at = strcasestr(at, ending)); at++)
		if (!at[strlen(ending)] || at[strlen(ending)] == ' ')
			return true;
	return false;
}

int file_check_ending(const char *path, const char *format, const char *endings, struct error *err)
{
	const char *ending = strrchr(path, '.');

	if (!ending || !lists(KNOWN_ENDINGS, ending) || lists(endings, ending))
		return 0;
	return fail_usage(err, "%s would hold %s, not what %s promises: end the name with %s%s",
			  path, format, ending, strchr(endings, ' ') ? "one of " : "", endings);
}
