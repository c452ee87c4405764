#!/usr/bin/env node
// SPDX-License-Identifier: GPL-2.0-or-later
// Plays a file to the emulated card, and prints where its cycles went.
import { readAudio } from './rig/audio.js';
import { FXB, MODES, usbCard } from './rig/card.js';
import { LoadMeter } from './rig/load.js';

const [mode, path, ...rest] = process.argv.slice(2);

if (!MODES.includes(mode) || !path) {
	console.error(`usage: profile.js ${MODES.join('|')} FILE [SETTING=N]... [SOX-EFFECT]...`);
	console.error('example: profile.js afsk1200 packets.wav repair=1 trim 2 1.5');
	process.exit(2);
}

const settings = rest.filter((word) => /\w=/.test(word));
const samples = readAudio(path, ...rest.filter((word) => !settings.includes(word)));
const card = usbCard();

card.set({ MODE: MODES.indexOf(mode) });
for (const [name, value] of settings.map((word) => word.split('=')))
	card.set({ [name.toUpperCase()]: Number(value) });
card.subscribe(FXB.MSG_STATE, FXB.MSG_RX_FRAME, FXB.MSG_RX_AUDIO);

const meter = new LoadMeter(card.board);

meter.startProfile();
card.board.runUntil(card.board.play(samples), Infinity);
card.board.run(50);

for (const { name, cycles } of meter.profile.slice(0, 20))
	console.log(`${cycles.toFixed(1).padStart(8)}  ${name}`);
for (const [name, cycles] of Object.entries({
	mean: meter.mean,
	'busiest 100 ms': meter.worst(100),
	'worst block': meter.worst(1),
}))
	console.log(
		`${name}: ${cycles.toFixed(0)} cycles a sample, ${meter.percent(cycles).toFixed(0)}%`,
	);
console.log(`worst lag: ${meter.worstLagMs.toFixed(1)} ms; stack: ${meter.stackBytes} bytes`);
console.log(`frames: ${card.frames.length}; lost samples: ${card.counter('RX_LOST_SAMPLES')}`);
