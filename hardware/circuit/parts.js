// SPDX-License-Identifier: GPL-2.0-or-later
// What to buy. All are through-hole; the 16C550 sits in a through-hole socket.

/**
 * @typedef {object} Part
 * @property {string} value
 * @property {string} maker
 * @property {string} number the maker's part number
 * @property {string} description
 * @property {string} footprint in KiCad's libraries, or ours
 * @property {keyof typeof import('../tools/symbols.js').SYMBOLS} [symbol]
 * @property {number[]} [ends] the pins at the start and end of the symbol, if not 1 and 2
 * @property {string} [spice] the value or model for ngspice
 */

/** @type {(value: string, maker: string, number: string, description: string, footprint: string, more?: Partial<Part>) => Part} */
const part = (value, maker, number, description, footprint, more) => ({
	value,
	maker,
	number,
	description,
	footprint,
	...more,
});

/** @type {(pins: number) => string} */
const dip = (pins) => `Package_DIP:DIP-${pins}_W7.62mm`;

/** @type {(pins: number) => string} */
const header = (pins) => `Connector_PinHeader_2.54mm:PinHeader_1x0${pins}_P2.54mm_Vertical`;

const DISC = 'Capacitor_THT:C_Disc_D5.0mm_W2.5mm_P5.00mm';

/** @type {(value: string) => Part} as "330" or "4.7k" */
export const resistor = (value) =>
	part(
		value,
		'Yageo',
		`MFR-25FBF52-${value.endsWith('k') ? value.replace(/\.(\d)k|k/, 'K$1') : `${value}R`}`,
		'resistor, 1%, 0.25 W',
		'Resistor_THT:R_Axial_DIN0207_L6.3mm_D2.5mm_P10.16mm_Horizontal',
		{ symbol: 'resistor', spice: value },
	);

/** @type {(value: string, code: string) => Part} */
export const trimmer = (value, code) =>
	part(
		value,
		'Bourns',
		`3296W-1-${code}LF`,
		'trimmer, 25 turns',
		'Potentiometer_THT:Potentiometer_Bourns_3296W_Vertical',
		{ symbol: 'trimmer', ends: [3, 1], spice: value },
	);

/**
 * @param {string} value as "560p" or "1.5n"
 * @returns {Part}
 */
export function filterCapacitor(value) {
	const picofarads = `${Math.round(parseFloat(value) * (value.endsWith('n') ? 1000 : 1))}`;
	const code = `${picofarads.slice(0, 2)}${picofarads.length - 2}`;

	return part(value, 'TDK', `FG28C0G1H${code}JNT06`, 'capacitor, C0G, 5%, 50 V', DISC, {
		symbol: 'capacitor',
		spice: `{${value}*c0g}`,
	});
}

/** @type {(colour: string, letter: string) => Part} */
export const led = (colour, letter) =>
	part(colour, 'Kingbright', `WP710A10${letter}D`, 'LED, 3 mm', 'LED_THT:LED_D3.0mm', {
		symbol: 'led',
		ends: [2, 1],
	});

export const BYPASS = part('100n', 'TDK', 'FG28X7R1H104KNT06', 'capacitor, X7R, 50 V', DISC, {
	symbol: 'capacitor',
	spice: '100n',
});
export const FILM_1U = part(
	'1µ',
	'WIMA',
	'MKS2C041001F00KSSD',
	'capacitor, film, 63 V',
	'Capacitor_THT:C_Rect_L7.2mm_W5.5mm_P5.00mm_FKS2_FKP2_MKS2_MKP2',
	{ symbol: 'capacitor', spice: '1u' },
);
export const ELECTROLYTIC_10U = part(
	'10µ',
	'Panasonic',
	'ECA-1HM100',
	'capacitor, electrolytic, 50 V',
	'Capacitor_THT:CP_Radial_D5.0mm_P2.00mm',
	{ symbol: 'electrolytic', spice: '10u' },
);
export const BIPOLAR_22U = part(
	'22µ bipolar',
	'Panasonic',
	'ECE-A1EN220U',
	'capacitor, bipolar electrolytic, 25 V',
	'Capacitor_THT:C_Radial_D5.0mm_H11.0mm_P2.00mm',
	{ symbol: 'capacitor', spice: '22u' },
);
export const CLAMP_DIODE = part(
	'BAT85',
	'Vishay',
	'BAT85S-TR',
	'Schottky diode',
	'Diode_THT:D_DO-35_SOD27_P7.62mm_Horizontal',
	{ symbol: 'diode', ends: [2, 1], spice: 'schottky' },
);
export const SUPPLY_DIODE = part(
	'1N5817',
	'Diodes',
	'1N5817-T',
	'Schottky diode, 1 A',
	'Diode_THT:D_DO-41_SOD81_P10.16mm_Horizontal',
	{ symbol: 'diode', ends: [2, 1] },
);

export const JUMPER = part(
	'',
	'Würth',
	'61300211121',
	'header, 2 pins, with a link 60900213421',
	header(2),
	{ symbol: 'jumper' },
);
export const SELECTOR = part(
	'input',
	'Würth',
	'61300311121',
	'header, 3 pins, with a link 60900213421',
	header(3),
);
export const KEY_HEADER = part('PTT', 'Würth', '61300211121', 'header, 2 pins', header(2));
export const DATA_JACK = part(
	'mini-DIN 6',
	'Same Sky',
	'MD-60PL100',
	'mini-DIN socket, 6 pins, for a panel, with leads',
	header(6),
);
export const ISA_EDGE = part(
	'ISA bus',
	'',
	'',
	'gold fingers on the board',
	'Connector_PCBEdge:BUS_AT',
);

export const PICO = part(
	'Raspberry Pi Pico',
	'Raspberry Pi',
	'SC0915',
	'RP2040 module',
	'faxboard:Pico',
);
export const AMPLIFIERS = part(
	'MCP6024',
	'Microchip',
	'MCP6024-I/P',
	'four rail-to-rail amplifiers, 10 MHz',
	dip(14),
	{ symbol: 'amplifier' },
);
export const PHOTO_RELAY = part(
	'AQY212EH',
	'Panasonic',
	'AQY212EH',
	'PhotoMOS relay, 60 V, 0.55 A',
	dip(4),
);
export const UART = part(
	'TL16C550C',
	'Texas Instruments',
	'TL16C550CFNR',
	'UART with automatic flow control, in a socket 3M 8444-11B1-RK-TP',
	'Package_LCC:PLCC-44_THT-Socket',
);
export const COMPARATOR = part(
	'74HCT688',
	'Texas Instruments',
	'CD74HCT688E',
	'8-bit comparator',
	dip(20),
);
export const TRANSCEIVER = part(
	'74ACT245',
	'Texas Instruments',
	'SN74ACT245N',
	'bus transceiver, 24 mA',
	dip(20),
);
export const BUFFERS_5V = part(
	'74AHCT125',
	'Texas Instruments',
	'SN74AHCT125N',
	'four buffers with TTL inputs',
	dip(14),
	{ symbol: 'buffer' },
);
export const BUFFERS_3V3 = part(
	'74AHC125',
	'Texas Instruments',
	'SN74AHC125N',
	'four buffers whose inputs bear 5 V',
	dip(14),
	{ symbol: 'buffer' },
);
export const OSCILLATOR = part(
	'14.7456 MHz',
	'CTS',
	'MXO45HS-3C-14M7456',
	'crystal oscillator, 5 V',
	'Oscillator:Oscillator_DIP-8',
);
