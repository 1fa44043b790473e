#!/usr/bin/env bash
# Usage: run.sh SECONDS [formula|model|job|table]...
# Fuzzes each parser for SECONDS under ASan and UBSan. Corpora and findings stay in build-fuzz.
set -euo pipefail
cd "$(dirname "$0")/../.."
seconds=$1
shift
(($#)) || set -- formula model job table

out=$PWD/build-fuzz
flags=(-std=c11 -g -O1 -D_GNU_SOURCE -I"$PWD/include" -I"$PWD/src"
    "-fsanitize=address,undefined,float-cast-overflow" -fno-sanitize-recover=all)
sources=("$PWD"/src/base/{arena,error,text,utf8}.c "$PWD"/src/{expr,input,design}/*.c)
rm -rf "$out/objects"
mkdir -p "$out/objects"
(cd "$out/objects" && clang "${flags[@]}" -fsanitize=fuzzer-no-link -c "${sources[@]}")
for parser; do
    clang "${flags[@]}" -fsanitize=fuzzer "tests/fuzz/fuzz_$parser.c" "$out"/objects/*.o \
        -lyaml -lgsl -lgslcblas -lm -o "$out/fuzz_$parser"
done

for parser; do
    echo "Fuzzing the $parser parser for $seconds s"
    mkdir -p "$out/$parser"
    if ! "$out/fuzz_$parser" "$out/$parser" "tests/fuzz/seeds/$parser" -seed=1 -max_len=4096 \
        -dict=tests/fuzz/words.dict -max_total_time="$seconds" -timeout=60 -rss_limit_mb=2048 \
        -artifact_prefix="$out/$parser-" 2>"$out/$parser.log"; then
        tail -n 60 "$out/$parser.log"
        exit 1
    fi
    tail -n 1 "$out/$parser.log"
done
