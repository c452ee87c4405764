// SPDX-License-Identifier: GPL-2.0-or-later
// Usage: run_cases.mjs FILE.js... [CASE...]
// As harness.sh, for modules that export test_* functions. One that returns a
// string has been skipped, for that reason.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';

const words = process.argv.slice(2);
const files = words.filter((word) => word.endsWith('.js')).map((file) => resolve(file));
const chosen = words.filter((word) => !word.endsWith('.js'));

for (const file of files) {
	for (const [name, test] of Object.entries(await import(file))) {
		if (chosen.length && !chosen.includes(name)) continue;
		const folder = mkdtempSync(`${tmpdir()}/${name}.`);

		process.chdir(folder);
		try {
			const skipped = test();

			console.log(skipped ? `skip ${name}: ${skipped}` : `ok ${name}`);
			rmSync(folder, { recursive: true });
		} catch (error) {
			console.log(`FAIL ${name} (its files are in ${folder})`);
			console.log(String(error instanceof Error ? error.stack : error).replace(/^/gm, '  '));
			process.exitCode = 1;
		}
	}
}
