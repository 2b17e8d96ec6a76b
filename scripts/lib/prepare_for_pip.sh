#!/usr/bin/env bash
# What a build by pip needs first: Kokkos, and on a machine with a GPU the CUDA modules, which go into the folder $1.
set -euo pipefail
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
source "$here/common.sh"
source "$here/packages.sh"
source "$here/kokkos_source.sh"
source "$here/kokkos_build.sh"
source "$here/cuda.sh"

mkdir -p "$build"
follow_the_compiler
check_kokkos_source_variable
provide_cpu_kokkos

cuda_folder=$1
capability=$(gpu_capability)
if [[ -z $capability ]] || ! find_nvcc; then
  go_without_cuda "pip found no GPU, or no nvcc; a wheel from scripts/package has it either way"
elif prepare_cuda "$capability"; then
  build_cuda_for_package || true
fi
