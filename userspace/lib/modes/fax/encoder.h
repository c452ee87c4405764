/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A picture as audio at FAX_AUDIO_HZ. */
#ifndef FXB_MODES_FAX_ENCODER_H
#define FXB_MODES_FAX_ENCODER_H

#include "modes/fax/format.h"
#include "base/picture.h"

#define FAX_ENCODER_AMPLITUDE 0.7f

/* What is sent around the picture. */
struct fax_framing {
	double start_s;
	double phasing_s;
	double stop_s;
	double black_s;
};

struct fax_framing fax_usual_framing(enum fax_mode mode);

/* How many lines @picture makes, once it is scaled to the width of a line. */
size_t fax_encoder_lines(const struct fax_format *format, const struct picture *picture);

struct fax_encoder;

/* @format is complete. */
struct fax_encoder *fax_encoder_create(const struct fax_format *format,
				       const struct fax_framing *framing,
				       const struct picture *picture);
void fax_encoder_destroy(struct fax_encoder *encoder);

/* Returns the number of samples, which is 0 at the end. */
size_t fax_encoder_read(struct fax_encoder *encoder, float *samples, size_t max);

#endif
