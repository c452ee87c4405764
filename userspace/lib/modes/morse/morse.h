/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Letters between "<" and ">" are sent run together, as in <SK>. */
#ifndef FXB_MODES_MORSE_MORSE_H
#define FXB_MODES_MORSE_MORSE_H

#define MORSE_SLOWEST_WPM 5
#define MORSE_FASTEST_WPM 60

#endif
