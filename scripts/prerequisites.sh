#!/usr/bin/env bash
# Usage: prerequisites.sh GROUP...
# Installs the groups' missing packages on Debian or Ubuntu. Elsewhere it names what is missing.
set -euo pipefail

# Group, Debian package, and how to tell on another system that it is there. Tests that need a
# package marked "optional" skip without it.
packages() {
    cat <<'TABLE'
build   gcc                  command cc
build   libc6-dev            header stdio.h
build   cmake                command cmake
build   pkg-config           command pkg-config
build   libopenmpi-dev       command mpicc
build   openmpi-bin          command mpirun
build   libhdf5-openmpi-dev  command h5pcc
build   libsundials-dev      header cvode/cvode.h
build   librandom123-dev     header Random123/philox.h
build   libyaml-dev          library yaml-0.1
build   libjansson-dev       library jansson
build   libgsl-dev           library gsl
build   liblapacke-dev       library lapacke
python  python3-venv         module ensurepip
test    libcmocka-dev        library cmocka
test    git                  command git
test    hdf5-tools           command h5dump
test    clang                command clang
test    libomp-dev           optional
test    libclang-rt-dev      optional
test    dpkg-dev             optional
test    file                 optional
test    man-db               optional
test    chromium             optional
slurm   slurm-wlm            optional
slurm   munge                optional
slurm   iproute2             optional
lint    clang-format         command clang-format
lint    clang-tidy           command clang-tidy
lint    libomp-dev           optional
lint    shellcheck           command shellcheck
bench   g++                  command c++
bench   gfortran             command gfortran
bench   libboost-dev         header boost/version.hpp
bench   time                 command /usr/bin/time
bench   valgrind             optional
bench   linux-perf           optional
TABLE
}

is_debian() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

is_present() {
    local package=$1 kind=$2 name=$3
    if is_debian; then
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]]
        return
    fi
    case $kind in
    command) command -v "$name" ;;
    header) echo "#include <$name>" | "$(command -v mpicc || echo cc)" -E - ;;
    library) pkg-config --exists "$name" ;;
    module) python3 -c "import $name" ;;
    esac >/dev/null 2>&1
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

needed=() optional=() described=()
while read -r group package kind name; do
    if [[ " $* " != *" $group "* ]] || is_present "$package" "$kind" "$name"; then
        continue
    elif [[ $kind == optional ]]; then
        optional+=("$package")
    else
        needed+=("$package")
        described+=("the $kind $name (Debian's package is $package)")
    fi
done < <(packages)
((${#needed[@]} + ${#optional[@]} > 0)) || exit 0

if ! is_debian; then
    printf 'Missing: %s\n' "${described[@]}" >&2
    echo "Install or load these. If they are in unusual places, run CMake yourself." >&2
    exit 1
fi
if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "Missing packages. As root, run: apt-get install ${needed[*]} ${optional[*]}" >&2
    exit $((${#needed[@]} > 0))
fi

echo "Installing missing packages with apt-get: ${needed[*]} ${optional[*]}" >&2
as_root apt-get update -qq || echo "apt-get update failed; trying with the lists at hand." >&2
for package in "${optional[@]}"; do
    if apt-get install --simulate "$package" >/dev/null 2>&1; then
        needed+=("$package")
    else
        echo "This system has no package $package; what needs it will be skipped." >&2
    fi
done
as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${needed[@]}" >&2
