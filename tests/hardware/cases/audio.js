// SPDX-License-Identifier: GPL-2.0-or-later
// The audio circuit, in ngspice.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const CIRCUIT = fileURLToPath(new URL('../../../hardware/audio.cir', import.meta.url));
const SUPPLY_V = 3.3;
const CAPACITOR_LIMITS = [0.95, 1, 1.05];

// Between a radio's data jack and a PWM pin. Returns rows of time or frequency, then each probe.
function simulate(analysis, probes, given = {}) {
	const { radio = '0', pwm = '1.65', ...rest } = given;
	const settings = { rv1: 0, rv2: 1, jp2: 1, c0g: 1, source: 1000, load: 10000, ...rest };

	writeFileSync(
		'bench.cir',
		`bench
${Object.entries(settings)
	.map(([name, value]) => `.param ${name}=${value}`)
	.join('\n')}
.include "${CIRCUIT}"
Vsupply VDD 0 ${SUPPLY_V}
Vradio radio 0 ${radio}
Rsource radio RX_AUDIO {source}
Vpwm pwm 0 ${pwm}
Rpin pwm AUDIO_OUT 50
Rload TX_AUDIO 0 {load}
.control
set wr_singlescale
${analysis}
wrdata result.txt ${probes.join(' ')}
quit
.endc
.end
`,
	);
	execFileSync('ngspice', ['-n', 'bench.cir'], { stdio: 'pipe' });
	return readFileSync('result.txt', 'ascii')
		.trim()
		.split('\n')
		.map((line) => line.trim().split(/\s+/).map(Number));
}

const spread = (values) => Math.max(...values) - Math.min(...values);

// Gains are in dB from that at 1 kHz.
function response(node, given) {
	const rows = simulate('ac dec 100 1 1meg', [`db(v(${node}))`, `cph(v(${node}))`], given);
	const band = (low, high) => rows.filter(([hz]) => hz >= low * 0.99 && hz <= high * 1.01);
	const [[, reference]] = band(1000, 1000);

	return {
		gain: 10 ** (reference / 20),
		gains: (low, high) => band(low, high).map(([, db]) => db - reference),
		delaysUs: (low, high) =>
			band(low, high)
				.slice(1)
				.map(([hz, , phase], i) => {
					const [hzBefore, , phaseBefore] = band(low, high)[i];

					return (1e6 * (phaseBefore - phase)) / (2 * Math.PI * (hz - hzBefore));
				}),
	};
}

const receive = (given) => response('AUDIO_IN', { radio: 'dc 0 ac 1', ...given });
const transmit = (given) => response('TX_AUDIO', { pwm: 'dc 1.65 ac 1', ...given });

function within(what, value, low, high) {
	if (process.env.FXB_SHOW_FIGURES) console.log(`  ${what}: ${value.toPrecision(3)}`);
	assert(value >= low && value <= high, `${what} is ${value}, not ${low} to ${high}`);
}

// 9600 baud reaches from near DC to about 7 kHz, and a bit lasts 104 us.
function expectFlat(responses) {
	const worst = (measure) => Math.max(...responses.map(measure));

	within(
		'dB of ripple, 20 to 4800 Hz',
		worst((r) => spread(r.gains(20, 4800))),
		0,
		0.5,
	);
	within(
		'dB of ripple, 10 to 7000 Hz',
		worst((r) => spread(r.gains(10, 7000))),
		0,
		1,
	);
	within(
		'us of delay spread, 500 to 4800 Hz',
		worst((r) => spread(r.delaysUs(500, 4800))),
		0,
		8,
	);
}

const withTolerance = (path, variants) =>
	CAPACITOR_LIMITS.flatMap((c0g) => variants.map((given) => path({ c0g, ...given })));
const loudest = (responses, low, high) => Math.max(...responses.flatMap((r) => r.gains(low, high)));

export function test_input_is_flat_for_9600_baud() {
	expectFlat(withTolerance(receive, [{ rv1: 0 }, { rv1: 1 }, { source: 10000 }]));
}

export function test_input_stops_what_would_alias_into_the_band() {
	within('dB from 41 kHz up', loudest(withTolerance(receive, [{}]), 41000, 1e6), -200, -40);
}

export function test_input_gain_suits_data_jacks() {
	within('least gain', receive({ rv1: 0 }).gain, 0.9, 1);
	within('most gain', receive({ rv1: 1 }).gain, 10.5, 11.5);
}

export function test_input_rests_at_half_supply_whatever_the_radios_dc() {
	for (const [, volts] of simulate('dc Vradio -12 12 12', ['v(AUDIO_IN)'], { rv1: 1 }))
		within('V at rest', volts, SUPPLY_V / 2 - 0.02, SUPPLY_V / 2 + 0.02);
}

export function test_input_clamps_24_volts() {
	for (const radio of ['sin(0 24 1k)', 'pulse(0 24 0.1m 1u 1u 9m)', 'pulse(0 -24 0.1m 1u 1u 9m)']) {
		const rows = simulate('tran 2u 2m', ['v(C1_2)', 'v(AUDIO_IN)', 'i(Vradio)'], {
			radio,
			rv1: 1,
			source: 1,
		});
		const beyondSupplies = (column) =>
			Math.max(...rows.map((row) => Math.max(row[column] - SUPPLY_V, -row[column])));

		within("V past the amplifier's supplies", beyondSupplies(1), 0.1, 0.3);
		within("V past the ADC's supplies", beyondSupplies(2), -0.1, 0);
		within('mA in the clamp', 1000 * Math.max(...rows.map((row) => Math.abs(row[3]))), 1, 6);
	}
}

export function test_output_is_flat_for_9600_baud() {
	expectFlat(withTolerance(transmit, [{}, { rv2: 0.5 }, { jp2: 0 }]));
}

export function test_output_stops_images_and_the_carrier() {
	const responses = withTolerance(transmit, [{}]);

	within('dB from 41 kHz up', loudest(responses, 41000, 1e6), -200, -30);
	within('dB from 192 kHz up', loudest(responses, 192000, 1e6), -200, -60);
}

export function test_output_ripple_from_the_pwm_is_small() {
	const pwm = `dc 1.65 pulse(0 ${SUPPLY_V} 0 5n 5n ${1 / 384000 - 5e-9} ${1 / 192000})`;
	const rows = simulate('tran 50n 0.6m 0.58m', ['v(TX_AUDIO)'], { pwm });

	within('mV of ripple', 1000 * spread(rows.map((row) => row[1])), 0.1, 5);
}

export function test_output_level_suits_both_speeds() {
	within('V peak to peak, JP2 closed', SUPPLY_V * transmit({ jp2: 1 }).gain, 2.8, 3.3);
	within('V peak to peak, JP2 open', SUPPLY_V * transmit({ jp2: 0 }).gain, 0.1, 0.3);
	within('V peak to peak, RV2 at its stop', SUPPLY_V * transmit({ rv2: 0 }).gain, 0, 0.001);
}
