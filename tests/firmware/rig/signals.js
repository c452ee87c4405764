// SPDX-License-Identifier: GPL-2.0-or-later
// Frames, tones and recordings for the cases and the benchmark.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { readAudio } from './audio.js';
import { SAMPLE_HZ } from './board.js';
import { BUILD, ROOT } from './image.js';

export const RECORDINGS = process.env.FXB_RECORDINGS ?? `${ROOT}../shared/recordings`;
export const NO_RECORDINGS = !existsSync(RECORDINGS) && 'no off-air recordings; set FXB_RECORDINGS';

/** @type {(call: string, last: number) => number[]} */
const address = (call, last) => [...Buffer.from(call.padEnd(6)).map((c) => c << 1), 0x60 | last];

/** @type {(text: string) => Buffer} the UI frame N0CALL>TEST:text */
export const uiFrame = (text) =>
	Buffer.from([...address('TEST', 0), ...address('N0CALL', 1), 3, 0xf0, ...Buffer.from(text)]);

/** @type {(args: string[], input?: string) => string} runs the host's build of the same modems */
export const fxb = (args, input = '') =>
	execFileSync(`${BUILD}/fxb`, args, { input, encoding: 'utf8', stdio: 'pipe' });

/** @type {(hz: number, peak: number, count: number, rate?: number) => Int16Array} */
export const tone = (hz, peak, count, rate = SAMPLE_HZ) =>
	Int16Array.from({ length: count }, (_, i) => peak * Math.sin((2 * Math.PI * hz * i) / rate));

/**
 * @param {number[]} samples a whole number of the tone's periods
 * @param {number} hz
 * @returns {{peak: number, snrDb: number}} the tone, and its power over all the rest
 */
export function measureTone(samples, hz, rate = SAMPLE_HZ) {
	/** @type {(weight: (phase: number, x: number) => number) => number} */
	const mean = (weight) =>
		samples.reduce((sum, x, i) => sum + x * weight((2 * Math.PI * hz * i) / rate, x), 0) /
		samples.length;
	const peak = 2 * Math.hypot(mean(Math.sin), mean(Math.cos));
	const rest = mean((_, x) => x) - mean(() => 1) ** 2 - peak ** 2 / 2;

	return { peak, snrDb: 10 * Math.log10(peak ** 2 / 2 / rest) };
}

/**
 * @param {number} seed not 0
 * @returns {() => number} uniform between 0 and 1
 */
export function seededRandom(seed) {
	return () => {
		seed ^= seed << 13;
		seed ^= seed >>> 17;
		seed ^= seed << 5;
		return (seed >>> 0) / 2 ** 32;
	};
}

/**
 * @param {Int16Array} samples
 * @param {number} rms
 * @returns {Int16Array} with nearly Gaussian noise, in the 12 bits that the ADC keeps
 */
export function addNoise(samples, rms) {
	const random = seededRandom(0x2545f491);

	return samples.map((x) => {
		const noisy = x + 2 * rms * (random() + random() + random() - 1.5);

		return Math.max(-32768, Math.min(32767, noisy)) & ~0xf;
	});
}

/**
 * @param {string} mode
 * @param {string[]} payloads
 * @param {string[]} options for "fxb encode"
 * @returns {Int16Array} a burst for each, peaking at a quarter of full scale
 */
export function encodeFrames(mode, payloads, ...options) {
	const lines = payloads.map((payload) => `N0CALL>TEST:${payload}\n`).join('');
	const folder = mkdtempSync(`${tmpdir()}/frames.`);

	fxb(['encode', mode, '-o', `${folder}/frames.wav`, ...options], lines);
	const samples = readAudio(`${folder}/frames.wav`, 'norm', '-12');

	rmSync(folder, { recursive: true });
	return samples;
}
