// SPDX-License-Identifier: GPL-2.0-or-later
// Audio files, through SoX.
import { execFileSync } from 'node:child_process';
import { SAMPLE_HZ } from './board.js';

const RAW = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '1', '-r', `${SAMPLE_HZ}`, '-'];

/**
 * @param {string} path
 * @param {string[]} effects
 * @returns {Int16Array} with only the 12 bits that the ADC keeps
 */
export function readAudio(path, ...effects) {
	const raw = execFileSync('sox', ['-V1', '-D', path, ...RAW, ...effects], { maxBuffer: 1 << 30 });

	return Int16Array.from({ length: raw.length / 2 }, (_, i) => raw.readInt16LE(2 * i) & ~0xf);
}

/**
 * @param {string} path
 * @param {ArrayLike<number>} samples
 */
export function writeAudio(path, samples) {
	execFileSync('sox', ['-D', ...RAW, path], { input: Int16Array.from(samples) });
}
