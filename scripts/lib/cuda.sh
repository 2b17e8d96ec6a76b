# shellcheck shell=bash
# Builds the CUDA modules. A failure here leaves a working CPU program, and a note that `fluxmarch info` shows.

cuda_note=${build:?}/backends/cuda-not-built.txt

# Puts nvcc on PATH if it is in one of the usual places.
find_nvcc() {
  local folder
  command -v nvcc >/dev/null && return
  for folder in "${CUDA_HOME:-}" "${CUDA_PATH:-}" /usr/local/cuda; do
    if [[ -n $folder && -x $folder/bin/nvcc ]]; then
      PATH=$folder/bin:$PATH
      return
    fi
  done
  return 1
}

cuda_major_version() { nvcc --version | sed -nE 's/.*release ([0-9]+)\..*/\1/p'; }

# The first GPU's compute capability, as 86 for 8.6, or nothing.
gpu_capability() {
  nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | sed -nE '1s/^ *([0-9]+)\.([0-9]) *$/\1\2/p' || true
}

go_without_cuda() {
  rm -f "$build"/backends/cuda-*.so
  mkdir -p "$build/backends"
  echo "$*" >"$cuda_note"
}

advise_current_kokkos() {
  cat >&2 <<ADVICE
To build from a current Kokkos, run:

  git clone --depth 1 --branch master https://github.com/kokkos/kokkos.git ~/kokkos
  KOKKOS_SOURCE=~/kokkos ${root:?}/scripts/setup --cuda

ADVICE
}

# Sets cuda_architecture to Kokkos's name for a GPU, or says why there is none.
choose_cuda_architecture() {
  local capability=$1 version newest reason
  cuda_architecture=$(kokkos_architecture "$capability")
  [[ -z $cuda_architecture ]] || return 0
  version=$(kokkos_source_version)
  newest=$(kokkos_architectures | tail -n 1)
  if ((capability > ${newest%% *})); then
    reason="this GPU (sm_$capability) is newer than Kokkos $version, which knows GPUs up to sm_${newest%% *}"
    say "No CUDA back end: $reason"
    advise_current_kokkos
  else
    reason="Kokkos $version does not support this GPU (sm_$capability)"
    say "No CUDA back end: $reason"
  fi
  go_without_cuda "$reason"
  return 1
}

# plan_cuda WISH CAPABILITY: decides before anything is compiled. WISH is yes, no or auto.
plan_cuda() {
  local wish=$1 capability=${2:-$(gpu_capability)} asked=$build/cuda-asked-for
  cuda_architecture=
  [[ $wish != no ]] || rm -f "$asked"
  # Modules that were asked for once are kept up to date, since stale ones would not match the program.
  if [[ $wish == auto && -f $asked ]]; then
    wish=yes
    capability=${capability:-$(<"$asked")}
  fi
  if [[ $wish == no ]]; then
    go_without_cuda "it was left out with --no-cuda"
  elif ! find_nvcc; then
    [[ $wish == auto && -z $capability ]] || say "No CUDA back end: nvcc was not found. Install the CUDA toolkit"
    go_without_cuda "nvcc was not found at set-up; install the CUDA toolkit and run scripts/setup --cuda"
  elif [[ $wish == auto && -z $capability ]]; then
    go_without_cuda "no GPU was found at set-up; scripts/setup --cuda builds it anyway"
  elif ! (get_kokkos_source); then
    say "No CUDA back end: it needs the source of Kokkos"
    advise_current_kokkos
    go_without_cuda "the source of Kokkos was not found; set KOKKOS_SOURCE and run scripts/setup --cuda"
  elif choose_cuda_architecture "${capability:=80}" && [[ $wish == yes ]]; then
    echo "$capability" >"$asked"
  fi
}

compile_cuda_modules() {
  local wrapper=${kokkos_source:?}/bin/nvcc_wrapper options=${kokkos_dir:?}/cuda/options
  patch_kokkos_for_cuda "$(cuda_major_version)"
  build_kokkos cuda -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_$cuda_architecture=ON" \
    -DCMAKE_CXX_COMPILER="$wrapper" || return 1
  [[ $build/cuda/build.ninja -nt $options ]] || rm -rf "$build/cuda"
  say "Building the CUDA back end for $cuda_architecture"
  logged cuda-configure cmake -S "$root" --preset cuda -DCMAKE_CXX_COMPILER="$wrapper" \
    -DFLUXMARCH_TESTS="${tests:-OFF}" &&
    logged cuda-build cmake --build "$build/cuda"
}

build_cuda() {
  [[ -n $cuda_architecture ]] || return 0
  if compile_cuda_modules; then
    rm -f "$cuda_note"
    return
  fi
  local version
  version=$(kokkos_source_version)
  go_without_cuda "it did not compile with CUDA $(cuda_major_version) and Kokkos $version; see the logs in ${logs:?}"
  say "No CUDA back end: $(<"$cuda_note"). The CPU back ends work"
  if (($(cuda_major_version) >= 13)) && [[ $version == 4.[0-6].* || $version == 4.7.0 ]]; then
    say "CUDA 13 needs Kokkos 4.7.01 or later"
    advise_current_kokkos
  fi
}
