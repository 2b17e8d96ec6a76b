#!/usr/bin/env bash
# Runs one CUDA compile command, and keeps ptxas's account of each kernel beside the object file.
set -uo pipefail

# These go round nvcc_wrapper, whose older versions would hand them to the host compiler.
# - Calling host code from a kernel is only a warning to nvcc, and a crash on the GPU.
# - Without fused multiply-add, both cells of a face compute its flux to the same bits.
export NVCC_APPEND_FLAGS="${NVCC_APPEND_FLAGS:-} --Werror=cross-execution-space-call,ext-lambda-captures-this \
--diag-error=20011,20014 --fmad=false --ptxas-options=--verbose"

previous=
for argument in "$@"; do
  [[ $previous != -o ]] || report=$argument.ptxas
  previous=$argument
done

"$@" >"$report" 2>&1
status=$?
grep -vE '^ptxas info|bytes stack frame' "$report" >&2
exit $status
