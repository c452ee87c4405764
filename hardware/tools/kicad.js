// SPDX-License-Identifier: GPL-2.0-or-later
// A netlist and a footprint in KiCad's formats.
import { createHash } from 'node:crypto';

/** @typedef {import('./sheet.js').Sheet} Sheet */

const PICO = { pinsPerRow: 20, pitchMm: 2.54, rowsApartMm: 17.78, widthMm: 21, lengthMm: 51 };

/** @type {(ref: string) => string} the same each time, so that a board keeps its placement */
const uuid = (ref) =>
	createHash('md5')
		.update(ref)
		.digest('hex')
		.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');

/** @type {(name: string) => string} KiCad draws a bar over ~{NAME} */
const netName = (name) => name.replace(/^\/(.*)/, '~{$1}');

/**
 * @param {Sheet} sheet
 * @returns {string}
 */
export function netlist(sheet) {
	const components = [...sheet.parts].map(
		([ref, part]) => `
    (comp (ref "${ref}")
      (value "${part.value || part.symbol}")
      (footprint "${part.footprint}")
      (property (name "MPN") (value "${part.number}"))
      (sheetpath (names "/") (tstamps "/"))
      (tstamps "${uuid(ref)}"))`,
	);
	const nets = [...sheet.nets].map(([name, pins], i) => {
		const nodes = pins.map(({ ref, number }) => `\n      (node (ref "${ref}") (pin "${number}"))`);

		return `\n    (net (code "${i + 1}") (name "${netName(name)}")${nodes.join('')})`;
	});

	return `(export (version "E")
  (design (source "${sheet.title}") (tool "make hardware"))
  (components${components.join('')})
  (nets${nets.join('')}))
`;
}

/** @returns {string} the Pico on its pin headers, which older KiCad libraries lack */
export function picoFootprint() {
	const { pinsPerRow, pitchMm, rowsApartMm, widthMm, lengthMm } = PICO;
	const pads = Array.from({ length: 2 * pinsPerRow }, (_, i) => {
		const side = i < pinsPerRow ? -1 : 1;
		const y = side * ((pinsPerRow - 1) / 2 - (i % pinsPerRow)) * pitchMm;

		return `  (pad "${i + 1}" thru_hole ${i ? 'circle' : 'rect'} (at ${(side * rowsApartMm) / 2} ${y.toFixed(2)}) (size 1.7 1.7) (drill 1) (layers *.Cu *.Mask))`;
	});

	return `(footprint "Pico" (version 20211014) (generator faxboard) (layer "F.Cu")
  (attr through_hole)
  (fp_text reference "REF**" (at 0 0) (layer "F.SilkS") (effects (font (size 1 1) (thickness 0.15))))
  (fp_text value "Pico" (at 0 2) (layer "F.Fab") (effects (font (size 1 1) (thickness 0.15))))
  (fp_rect (start ${-widthMm / 2} ${-lengthMm / 2}) (end ${widthMm / 2} ${lengthMm / 2}) (layer "F.SilkS") (width 0.12))
${pads.join('\n')}
)
`;
}
