#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# A short seeded run of every fuzzer.
# shellcheck source=tests/lib/harness.sh
. "$(dirname "$0")/../lib/harness.sh"

test_no_parser_has_a_finding() {
	local source name

	for source in "$ROOT"/tests/fuzz/*.c; do
		name=$(basename "$source" .c)
		FUZZ_FOLDER=$PWD/$name "$ROOT/tests/fuzz/fuzz.sh" "$name" -seed=1 -runs=2000
	done
}

run_tests "$@"
