# shellcheck shell=bash
# Edits that older releases of Kokkos need, made to the copy in build/kokkos/source. Each may be made twice.

# Changes when the edits do, so that Kokkos is built again.
kokkos_patch_level() { cksum <"${BASH_SOURCE[0]}" | cut -d ' ' -f 1; }

# edit_kokkos SCRIPT FILE...: runs sed on those files of core/src that this release has.
edit_kokkos() {
  local script=$1 file
  shift
  for file in "${@/#/${kokkos_source:?}/core/src/}"; do
    [[ ! -f $file ]] || sed -i -z -E "$script" "$file"
  done
}

# From GCC 13 on, the standard headers no longer bring <cstdint> along.
patch_kokkos_for_new_compilers() {
  local file=$kokkos_source/core/src/impl/Kokkos_MemoryPool.cpp
  [[ ! -f $file ]] || grep -q '<cstdint>' "$file" || sed -i 's/^#include <ostream>$/#include <cstdint>\n&/' "$file"
}

adapt_kokkos_3_to_cuda() {
  local cuda_major=$1
  ((cuda_major >= 12)) || return 0
  sed -i 's/^default_arch="sm_35"/default_arch="sm_80"/' "$kokkos_source/bin/nvcc_wrapper"
  edit_kokkos 's/\n#ifdef KOKKOS_ENABLE_CUDA\n/\n#if 0\n/g' Cuda/Kokkos_Cuda_Half.hpp
  ((cuda_major >= 13)) || return 0
  edit_kokkos 's/(cudaMemPrefetchAsync\(ptr, bytes, )(space.cuda_device\(\)),/\1{cudaMemLocationTypeDevice, \2}, 0,/' \
    Cuda/Kokkos_CudaSpace.cpp
}

# Lanes of a reduction read what others of their warp have just written: before its first join up to Kokkos 3.6, and
# as they copy out the result up to 4.2.00.
synchronise_warps_in_reductions() {
  edit_kokkos 's/(const int lane_id = [^;]*;)(\s*for \(int delta = skip_vector)/\1 __syncwarp();\2/' \
    Cuda/Kokkos_Cuda_ReduceScan.hpp
  edit_kokkos 's/(WarpSize < word_count.value\) \{\s*__syncthreads\(\);\s*\})(\s*for \(unsigned i)/\1 else __syncwarp();\2/g' \
    Cuda/Kokkos_Cuda_Parallel{,_Range}.hpp
}

# The driver compiles PTX for any later GPU, but Kokkos 3 aborts on another generation, and Kokkos 4 throws on one
# that it has not heard of. kernels/portable/probe.cpp looks for the macro.
allow_later_gpus() {
  local is_older='10 * cudaProp.major + cudaProp.minor < 10 * compiled_major + compiled_minor'
  edit_kokkos "s/compiled_major != cudaProp.major \|\| compiled_minor > cudaProp.minor/$is_older/" \
    Cuda/Kokkos_Cuda_Instance.cpp
  edit_kokkos 's/\n(#define KOKKOS_CUDA_HPP)\n\n?#include/\n\1\n#define FLUXMARCH_KOKKOS_ALLOWS_LATER_GPUS\n#include/' \
    Kokkos_Cuda.hpp
  edit_kokkos 's/throw_runtime_exception\(\s*"Unknown device in cuda warp per sm[^;]*;\s*return 0;/return 4;/' \
    Cuda/Kokkos_Cuda_BlockSize_Deduction.hpp
}

# patch_kokkos_for_cuda CUDA_MAJOR
patch_kokkos_for_cuda() {
  [[ $(kokkos_source_version) != 3.* ]] || adapt_kokkos_3_to_cuda "$1"
  synchronise_warps_in_reductions
  allow_later_gpus
}
