/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * libfaxboard turns radio signals into text, frames and pictures, and those into
 * audio samples. Its modes and options are those of fxb-decode(1) and fxb-encode(1).
 * Build with "pkg-config --cflags --libs libfaxboard".
 *
 * It never exits, prints or forks, has no globals, reads no settings file, and
 * keys no transmitter. Numbers are read and written alike in every locale. Any
 * number of handles may work at once, but each in only one thread at a time.
 *
 * A function that returns an int gives 0, or -1 on failure. Samples are mono,
 * with a full scale of 1.
 */
#ifndef FAXBOARD_H
#define FAXBOARD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct faxboard_decoder;
struct faxboard_encoder;
struct faxboard_event;

/* Modes */

/* The version of the library that is running, such as "0.2.0". */
const char *faxboard_version(void);

/* The modes that can be decoded, in turn, from 0; NULL past the last. Their order may change. */
const char *faxboard_mode_name(size_t index);

/* Decoding */

/* The first gives NULL without memory or descriptors. The second takes NULL too. */
struct faxboard_decoder *faxboard_decoder_new(void);
void faxboard_decoder_free(struct faxboard_decoder *decoder);

/* Why the last call that failed did so: one line, safe to show, kept until the next call. */
const char *faxboard_decoder_error(const struct faxboard_decoder *decoder);

/*
 * The mode comes first, and clears the options. An option's @name has no dashes
 * before it, and its @value is NULL if it takes none. Options that do not go
 * together are refused when the source is opened; after that, neither can change.
 */
int faxboard_decoder_set_mode(struct faxboard_decoder *decoder, const char *mode);
int faxboard_decoder_set_option(struct faxboard_decoder *decoder, const char *name,
				const char *value);

/*
 * A decoder opens one source in its life, though it may try again after a failure.
 * @path is a recording or a pipe, or "-" for standard input; the call waits for
 * a pipe's first bytes. Unless a file has that name, udp:PORT and sdr:ARGS are
 * live. @spec is what fxb takes after --card. Both are then read by a thread of
 * the decoder's own, which takes no signals.
 */
int faxboard_decoder_open_file(struct faxboard_decoder *decoder, const char *path);
int faxboard_decoder_open_card(struct faxboard_decoder *decoder, const char *spec);

/*
 * Or the caller is the source, at 4000 to 384000 Hz. Samples are decoded during
 * the call. It takes none, and fails, while over 16 MB of events lie unread.
 */
int faxboard_decoder_open_samples(struct faxboard_decoder *decoder, unsigned int rate_hz);
int faxboard_decoder_push(struct faxboard_decoder *decoder, const float *samples, size_t count);

/* Ends any source here, and closes it. What was pending, such as half a picture, can be read. */
int faxboard_decoder_finish(struct faxboard_decoder *decoder);

/*
 * Readable for as long as faxboard_decoder_read() would not give FAXBOARD_NOT_YET.
 * It is the same for the life of @decoder. Only poll it.
 */
int faxboard_decoder_fd(const struct faxboard_decoder *decoder);

/* What a read gives. An end or a failure follows all the events before it, and is final. */
enum faxboard_result {
	FAXBOARD_FAILED = -1,
	FAXBOARD_ENDED = 0,
	FAXBOARD_EVENT = 1,
	FAXBOARD_NOT_YET = 2
};

/*
 * Waits up to @timeout_ms for the next event, or with -1 for ever. A signal ends
 * the wait, and pushed samples are never waited for. The event, and all that it
 * gives, lasts until the next read or until @decoder is freed.
 */
enum faxboard_result faxboard_decoder_read(struct faxboard_decoder *decoder, int timeout_ms,
					   const struct faxboard_event **event);

/* Events */

/* News is for the user, as fxb prints on standard error. Pass over kinds that you do not know. */
enum faxboard_kind {
	FAXBOARD_TEXT = 1,
	FAXBOARD_FRAME = 2,
	FAXBOARD_PICTURE = 3,
	FAXBOARD_NEWS = 4
};
enum faxboard_kind faxboard_event_kind(const struct faxboard_event *event);

/* How far into the audio it came. */
double faxboard_event_seconds(const struct faxboard_event *event);

/*
 * UTF-8 that is safe to print, and never NULL. Text comes in pieces, with new
 * lines and tabs; other controls, and bytes that are not UTF-8, are written as
 * <0x1b>. The rest are one line with no end: an AX.25 frame as
 * SRC>DST,VIA*:payload, the description of a picture, or the news.
 */
const char *faxboard_event_text(const struct faxboard_event *event);

/*
 * What was received, which anyone may have sent: the bytes of text, a frame
 * without its FCS, or a picture's rows from the top, a byte for each pixel, with
 * 0 for black. That stays grey in any mode. @size may come out as 0.
 */
const uint8_t *faxboard_event_data(const struct faxboard_event *event, size_t *size);

/* Of a picture, in pixels; otherwise 0. */
size_t faxboard_event_width(const struct faxboard_event *event);
size_t faxboard_event_height(const struct faxboard_event *event);

/*
 * A measurement by name, or NaN if the event has none such. Text has center_hz,
 * speed and snr_db. The piece that ends a NAVTEX message has complete, which says
 * only that its end was heard, and lost, the count of marks for what was not.
 * Frames have level_db, twist_db, offset_hz, fx25, corrected and repaired; a
 * repaired frame may be wrong. Yes is 1, and no is 0. In the mode auto, text comes
 * in whole lines, with track, a number for its signal; and frames have center_hz.
 */
double faxboard_event_number(const struct faxboard_event *event, const char *name);

/* Encoding */

/* As for a decoder. The option rate gives the sample rate, which is otherwise 48000 Hz. */
struct faxboard_encoder *faxboard_encoder_new(void);
void faxboard_encoder_free(struct faxboard_encoder *encoder);
const char *faxboard_encoder_error(const struct faxboard_encoder *encoder);
int faxboard_encoder_set_mode(struct faxboard_encoder *encoder, const char *mode);
int faxboard_encoder_set_option(struct faxboard_encoder *encoder, const char *name,
				const char *value);

/*
 * Each begins a transmission, once the one before has been pulled to its end, and
 * copies what it is given. Text is UTF-8, of at most 100,000 bytes; in a packet mode
 * it is one frame, as SRC>DST,VIA*:payload. A frame has no FCS. A picture is laid out
 * as an event's is, and has at most 65535 pixels a side and 150 million in all.
 */
int faxboard_encoder_put_text(struct faxboard_encoder *encoder, const char *text);
int faxboard_encoder_put_frame(struct faxboard_encoder *encoder, const uint8_t *data, size_t size);
int faxboard_encoder_put_picture(struct faxboard_encoder *encoder, const uint8_t *pixels,
				 size_t width, size_t height);

/* Gives up to @max samples, and sets @count. Fewer than @max are the last. */
int faxboard_encoder_pull(struct faxboard_encoder *encoder, float *samples, size_t max,
			  size_t *count);

/*
 * What the user should know of this transmission so far, such as which characters
 * the mode lacks and what went in their place: one line, or "".
 */
const char *faxboard_encoder_news(const struct faxboard_encoder *encoder);

#ifdef __cplusplus
}
#endif

#endif
