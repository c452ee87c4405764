// SPDX-License-Identifier: GPL-2.0-or-later
// Usage: generate.js FOLDER
// Writes the schematics, netlists, parts lists and the circuit for ngspice.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { drawCard } from '../circuit/cards.js';
import { netlist, picoFootprint } from './kicad.js';
import { audioCircuit } from './spice.js';

/**
 * @param {import('./sheet.js').Sheet} sheet
 * @returns {string} CSV
 */
function partsList(sheet) {
	const parts = [...sheet.parts].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
	/** @type {Map<string, string[]>} */
	const refsByLine = new Map();

	for (const [ref, { value, description, maker, number }] of parts) {
		const line = `${value},"${description}",${maker},${number}`;

		if (number) refsByLine.set(line, [...(refsByLine.get(line) ?? []), ref]);
	}
	return [
		'References,Quantity,Value,Description,Maker,Part number\n',
		...[...refsByLine].map(([line, refs]) => `${refs.join(' ')},${refs.length},${line}\n`),
	].join('');
}

/** @type {(name: string, contents: string) => void} */
function write(name, contents) {
	const path = `${process.argv[2]}/${name}`;

	mkdirSync(dirname(path), { recursive: true });
	writeFileSync(path, contents);
}

const cards = { usb: drawCard('usb'), isa: drawCard('isa') };

for (const [bus, sheet] of Object.entries(cards)) {
	write(`${bus}-card.svg`, sheet.svg);
	write(`${bus}-card.net`, netlist(sheet));
	write(`${bus}-card.csv`, partsList(sheet));
}
write('faxboard.pretty/Pico.kicad_mod', picoFootprint());
write('audio.cir', audioCircuit(cards.usb));
