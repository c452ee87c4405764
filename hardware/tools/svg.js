// SPDX-License-Identifier: GPL-2.0-or-later
// The picture: shapes and text on a grid, whose unit is half the pitch of a chip's pins.

/** @typedef {[number, number]} Point */

const PIXELS_PER_UNIT = 10;

const STYLE = `
path, rect, circle { fill: none; stroke: #8b1a1a; stroke-width: 0.16; stroke-linejoin: round }
.body { fill: #fffbe6 }
.wire { stroke: #14632c; stroke-width: 0.13 }
.dot { fill: #14632c; stroke: none }
.paper { fill: white; stroke: none }
.frame { stroke: #b8b8b8; stroke-width: 0.1 }
text { font: 1.2px 'DejaVu Sans', sans-serif; fill: #111 }
.number { font-size: 0.9px; fill: #8b1a1a }
.net { fill: #123c9c }
.rail { fill: #8b1a1a }
.note { fill: #555 }
.heading { font-size: 1.6px; font-weight: bold }
.title { font-size: 2.4px; font-weight: bold }
`;

/** @type {(text: string) => string} */
const escape = (text) => text.replace(/&/g, '&amp;').replace(/</g, '&lt;');

/** @type {(path: string, style?: string) => string} */
export const path = (d, style = 'line') => `<path class="${style}" d="${d}"/>`;

/** @type {(at: Point, width: number, height: number, style?: string) => string} */
export const box = ([x, y], width, height, style = 'body') =>
	`<rect class="${style}" x="${x}" y="${y}" width="${width}" height="${height}"/>`;

/** @type {(at: Point, radius: number, style?: string) => string} */
export const circle = ([x, y], radius, style = 'body') =>
	`<circle class="${style}" cx="${x}" cy="${y}" r="${radius}"/>`;

/**
 * @param {Point} at the middle of the line's height
 * @param {string} words
 * @param {'start' | 'middle' | 'end'} anchor
 * @returns {string}
 */
export const text = ([x, y], words, anchor = 'start', style = 'plain') =>
	`<text class="${style}" x="${+x.toFixed(2)}" y="${+(y + 0.4).toFixed(2)}" text-anchor="${anchor}">${escape(words)}</text>`;

/** @type {(at: Point, direction: Point, shapes: string[]) => string} turns +x to the direction */
export const placed = ([x, y], [dx, dy], shapes) =>
	`<g transform="matrix(${dx} ${dy} ${Math.abs(dy)} ${Math.abs(dx)} ${x} ${y})">${shapes.join('')}</g>`;

/** @type {(width: number, height: number, shapes: string[]) => string} */
export const picture = (width, height, shapes) =>
	[
		`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width * PIXELS_PER_UNIT}" height="${height * PIXELS_PER_UNIT}">`,
		`<style>${STYLE}</style>`,
		box([0, 0], width, height, 'paper'),
		...shapes,
		'</svg>\n',
	].join('\n');
