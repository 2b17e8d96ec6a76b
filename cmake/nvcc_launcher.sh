#!/usr/bin/env bash
# Runs one CUDA compile command, and keeps the PTX and ptxas's account of each kernel beside the object file.
set -uo pipefail

previous=
for argument in "$@"; do
  [[ $previous != -o ]] || object=$argument
  previous=$argument
done
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# These go round nvcc_wrapper, whose older versions would hand them to the host compiler.
# - Calling host code from a kernel is only a warning to nvcc, and a crash on the GPU.
# - Without fused multiply-add, both cells of a face compute its flux to the same bits.
export NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} --Werror=cross-execution-space-call,ext-lambda-captures-this \
--diag-error=20011,20013,20014,20015 --fmad=false --ptxas-options=--verbose --keep --keep-dir=$scratch"

"$@" >"$object.ptxas" 2>&1
status=$?
find "$scratch" -name '*.ptx' -exec cat {} + >"$object.ptx"
grep -vE '^ptxas info|bytes stack frame' "$object.ptxas" >&2
exit $status
