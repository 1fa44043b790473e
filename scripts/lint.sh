#!/usr/bin/env bash
# Usage: lint.sh BUILD_FOLDER
# Runs every linter, even after one has failed. ruff and mypy must be on PATH.
set -uo pipefail
build=$1
status=0

check() {
    echo "== $1"
    "$@" || status=1
}

# Files that the build does not compile borrow a neighbour's flags. The steppers find a sample of
# the header that is generated for each model in tests/kernel.
tidy() {
    find examples src tests -name '*.c' -print0 |
        xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" \
            clang-tidy --quiet -p "$build" --extra-arg="-I$PWD/tests/kernel" 2>&1 |
        sed '/^[0-9]* warnings\? generated\.$/d'
}

mapfile -t sources < <(find examples include src tests -name '*.[ch]' -o -name '*.cpp')
mapfile -t scripts < <(find .ci packaging scripts slurm tests/fuzz -type f \( -name run -o -name '*.sh' -o -name '*.bash' -o -name '*.sbatch' \))

check clang-format --dry-run --Werror "${sources[@]}"
check ruff check --quiet .
check ruff format --check --quiet .
check mypy
check shellcheck --external-sources --source-path=SCRIPTDIR --severity=warning "${scripts[@]}"
check clang-tidy --quiet -p "$build" --extra-arg="-I$PWD/tests/kernel" --extra-arg=-DSERIES=2 \
    src/kernel/steppers/kernel.c
echo "== clang-tidy"
tidy || status=1
exit "$status"
