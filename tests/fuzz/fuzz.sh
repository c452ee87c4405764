#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-or-later
# fuzz.sh NAME [FLAG...]: runs one fuzzer from its seeds. The corpus, the log
# and any finding stay in $FUZZ_FOLDER.
set -eu

seeds=$(cd "$(dirname "$0")" && pwd)/seeds/$1
folder=${FUZZ_FOLDER:-$FXB_BUILD/fuzz/runs/$1}
mkdir -p "$folder/corpus"
cd "$folder"

if ! "$FXB_BUILD/fuzz/tests/fuzz/$1" -timeout=60 "${@:2}" corpus "$seeds" >log 2>&1; then
	tail -n 60 log
	echo "$1: the finding is in $folder"
	exit 1
fi
echo "$1: $(grep '^Done' log), no finding"
