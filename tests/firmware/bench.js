#!/usr/bin/env node
// SPDX-License-Identifier: GPL-2.0-or-later
// The image's cycles, flash and RAM in each mode, with receive audio streaming over USB.
import { appendFileSync } from 'node:fs';
import { FXB, MODES, usbCard, words } from './rig/card.js';
import { RAM, addressOf, readImage } from './rig/image.js';
import { LoadMeter } from './rig/load.js';
import { addNoise, encodeFrames, uiFrame } from './rig/signals.js';

const COLUMNS = ['mode', 'hearing', 'mean', 'load', '100 ms', 'block', 'lag ms', 'stack', 'frames'];

/** Noise that makes each receiver work, and what it is to hear. */
const SIGNALS = {
	afsk1200: { rms: 7000, payloads: ['x'.repeat(100)] },
	afsk300: { rms: 12000, payloads: ['x'.repeat(15)] },
	g3ruh9600: { rms: 3000, payloads: ['x'.repeat(150)] },
	bpsk1200: { rms: 8000, payloads: ['x'.repeat(100)] },
};

/** @type {(name: string, value: number) => void} */
const figure = (name, value) =>
	appendFileSync(process.env.FXB_FIGURES || '/dev/null', `firmware/${name} = ${value}\n`);

/** @type {(cells: (string | number)[]) => void} */
const printRow = (cells) =>
	console.log(
		cells
			.map((cell, i) => (i < 2 ? `${cell}`.padEnd(i ? 20 : 10) : `${cell}`.padStart(8)))
			.join(''),
	);

/**
 * @param {string} mode
 * @param {string} hearing
 * @param {Int16Array} input
 * @param {Record<string, number>} settings
 */
function measure(mode, hearing, input, settings = {}) {
	const card = usbCard();

	card.set({ MODE: MODES.indexOf(mode), TXDELAY_MS: 120, ...settings });
	card.subscribe(FXB.MSG_STATE, FXB.MSG_RX_FRAME, FXB.MSG_RX_AUDIO);
	const meter = new LoadMeter(card.board);

	if (settings.FULL_DUPLEX)
		for (let id = 0; id < 8; id++) card.send(FXB.CMD_TX_FRAME, words(id), uiFrame('x'.repeat(200)));
	card.board.runUntil(card.board.play(input), Infinity);
	card.board.run(60); // the last frame is still in the receiver

	const load = meter.percent(meter.mean);

	printRow([
		mode,
		hearing,
		meter.mean.toFixed(0),
		`${load.toFixed(0)}%`,
		meter.worst(100).toFixed(0),
		meter.worst(1).toFixed(0),
		meter.worstLagMs.toFixed(1),
		meter.stackBytes,
		card.frames.length,
	]);
	figure(`${mode}, ${hearing}/load, %`, load);
	figure(`${mode}, ${hearing}/lag, ms`, meter.worstLagMs);
	figure(`${mode}, ${hearing}/stack, bytes`, meter.stackBytes);
}

/** @type {(samples: Int16Array) => Int16Array} */
const withDropout = (samples) => samples.fill(0, 0.5 * samples.length, 0.53 * samples.length);

/** As many as the card takes out at once. @type {(samples: Int16Array) => Int16Array} */
const withWhistles = (samples) =>
	samples.map((x, i) =>
		[450, 2900, 3300].reduce(
			(sum, hz) => sum + 6000 * Math.sin((2 * Math.PI * hz * i) / 48000),
			x / 4,
		),
	);

/** @type {(bytes: number) => string} */
const kib = (bytes) => `${(bytes / 1024).toFixed(1)} KiB`;

console.log(
	`flash ${kib(readImage().length)} of 2048; RAM ${kib(addressOf('bss_end') - RAM)} of 264`,
);
figure('flash, KiB', readImage().length / 1024);
figure('RAM, KiB', (addressOf('bss_end') - RAM) / 1024);
console.log('Cycles a sample, of 2600.');
printRow(COLUMNS);
for (const [mode, { rms, payloads }] of Object.entries(SIGNALS)) {
	/** @type {(...options: string[]) => Int16Array} */
	const noisy = (...options) =>
		addNoise(encodeFrames(mode, payloads, '--txdelay', '120', ...options), rms);

	// Reed-Solomon has bytes to correct in the first, and repair fails on the second.
	const damaged = Int16Array.from([...withDropout(noisy('--fx25', '64')), ...withDropout(noisy())]);

	measure(mode, 'noise', addNoise(new Int16Array(24000), rms));
	measure(mode, 'frames', noisy());
	if (mode === 'g3ruh9600')
		measure(mode, 'three whistles', withWhistles(noisy('--txdelay', '600')));
	measure(mode, 'damage, in duplex', damaged, { FULL_DUPLEX: 1, REPAIR: 1, FX25: 64 });
}
