#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs test programs side by side and adds up their results. A program prints
# "ok NAME", "FAIL NAME" or "skip NAME: WHY" for each of its cases.
set -u

logs=$FXB_BUILD/test-logs
jobs=${FXB_TEST_JOBS:-$(($(nproc) + 1))} # many tests wait more than they compute

run_one() {
	local name=${1#"${FXB_BUILD##*/}"/} start=$SECONDS status=0
	local log=$logs/${name//\//-}.log

	timeout --kill-after=10 900 "$1" >"$log" 2>&1 </dev/null || status=$?
	if ! grep -q '^FAIL ' "$log"; then
		((status == 0)) || echo "FAIL $name: exit status $status" >>"$log"
		grep -qE '^(ok|skip|FAIL) ' "$log" || echo "FAIL $name: it ran no test" >>"$log"
	fi

	if grep -q '^FAIL ' "$log"; then
		printf '%s\n' "FAILED $name" "$(grep -v '^ok ' "$log" | sed 's/^/    /')"
	else
		printf '%4d ok %4d s  %s\n' "$(grep -c '^ok ' "$log")" $((SECONDS - start)) "$name"
		sed -n 's/^skip /        skipped /p' "$log"
	fi
}

count() {
	cat "$logs"/*.log | grep -c "^$1 "
}

rm -rf "$logs"
mkdir -p "$logs"
for program; do
	while (($(jobs -rp | wc -l) >= jobs)); do
		wait -n
	done
	run_one "$program" &
done
wait

echo "$(count ok) passed, $(count FAIL) failed, $(count skip) skipped"
(($(count FAIL) == 0 && $(count ok) + $(count skip) > 0))
