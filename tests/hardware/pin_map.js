// SPDX-License-Identifier: GPL-2.0-or-later
import { readFileSync } from 'node:fs';

/** @returns {Record<string, number>} the firmware's GPIO numbers, named without their PIN_ */
export function readPinMap() {
	const header = readFileSync(new URL('../../fw/rp2040/pins.h', import.meta.url), 'utf8');

	return Object.fromEntries(
		[...header.matchAll(/^#define PIN_(\w+) (\d+)/gm)].map((match) => [match[1], Number(match[2])]),
	);
}
