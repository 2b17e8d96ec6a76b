# shellcheck shell=bash
# Builds the CUDA modules. A failure here leaves a working CPU program, and a note that `fluxmarch info` shows.

# Where the modules go. scripts/package has a folder of its own.
cuda_folder=${build:?}/backends
# For a build that no GPU guides: an A100, and through PTX every later GPU.
default_capability=80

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

# capability_in OPTION: 86 for --cuda=8.6.
capability_in() {
  local capability=${1#*=}
  capability=${capability/./}
  [[ $capability =~ ^[1-9][0-9]{1,2}$ ]] || fail "$1 names no compute capability. Write one as --cuda=86"
  echo "$capability"
}

go_without_cuda() {
  rm -f "$cuda_folder"/cuda-*.so
  mkdir -p "$cuda_folder"
  echo "$*" >"$cuda_folder/cuda-not-built.txt"
}

# Those lines of kokkos_architectures that nvcc compiles for. An nvcc before 11.1 cannot tell.
usable_architectures() {
  local listed
  listed=$(nvcc --list-gpu-arch 2>/dev/null) || listed=
  kokkos_architectures | while read -r capability name; do
    if [[ -z $listed ]] || grep -qx "compute_$capability" <<<"$listed"; then
      echo "$capability $name"
    fi
  done
}

# choose_cuda_architecture CAPABILITY: sets cuda_architecture to the newest whose code runs there, or says why there is none.
choose_cuda_architecture() {
  local gpu=$1 built newest reason
  read -r built cuda_architecture < <(usable_architectures | awk -v gpu="$gpu" '$1 <= gpu { line = $0 } END { print line }')
  if [[ -z $cuda_architecture ]]; then
    reason="sm_$gpu is too old for CUDA $(cuda_major_version) with Kokkos $(kokkos_source_version)"
    reason+=", which start at sm_$(usable_architectures | awk 'NR == 1 { print $1 }')"
    say "No CUDA back end: $reason"
    go_without_cuda "$reason"
    return 1
  fi
  ((built / 10 < gpu / 10)) || return 0
  say "The CUDA back end will be for sm_$built. The driver compiles its PTX for sm_$gpu at the first run"
  newest=$(kokkos_architectures | awk 'END { print $1 }')
  if ((newest / 10 < gpu / 10 && newest < ${kokkos_release_capability:?})); then
    say "sm_$gpu is newer than Kokkos $(kokkos_source_version), which knows GPUs up to sm_$newest"
    advise_kokkos_release "--cuda=$gpu"
  fi
}

# prepare_cuda CAPABILITY: sets cuda_architecture, or leaves a note of what is lacking.
prepare_cuda() {
  if ! (get_kokkos_source "--cuda=$1"); then
    say "No CUDA back end: it needs the source of Kokkos"
    go_without_cuda "the source of Kokkos was not found; set KOKKOS_SOURCE and run scripts/setup --cuda"
    return 1
  fi
  choose_cuda_architecture "$1"
}

# plan_cuda WISH CAPABILITY: decides before anything is compiled. WISH is yes, no or auto.
# Modules that were asked for once are kept up to date, since stale ones would not match the program.
# A capability that was named stays until another is. One that was guessed gives way to the GPU at hand.
plan_cuda() {
  local wish=$1 capability=$2 asked=$build/cuda-asked-for saved='' guessed=''
  cuda_architecture=
  [[ $wish != no ]] || rm -f "$asked"
  if [[ -f $asked ]]; then
    wish=yes
    read -r saved guessed <"$asked"
    [[ -n $capability || -n $guessed ]] || capability=$saved
  fi
  guessed=
  if [[ -z $capability ]]; then
    guessed=guessed
    capability=$(gpu_capability)
    capability=${capability:-$saved}
  fi
  if [[ $wish == no ]]; then
    go_without_cuda "it was left out with --no-cuda"
  elif ! find_nvcc; then
    [[ $wish == auto && -z $capability ]] || say "No CUDA back end: nvcc was not found. Install the CUDA toolkit"
    go_without_cuda "nvcc was not found at set-up; install the CUDA toolkit and run scripts/setup --cuda"
  elif [[ $wish == auto && -z $capability ]]; then
    go_without_cuda "no GPU was found at set-up; scripts/setup --cuda builds it anyway"
  elif prepare_cuda "${capability:=$default_capability}" && [[ $wish == yes ]]; then
    echo "$capability${guessed:+ $guessed}" >"$asked"
  fi
}

# compile_cuda_modules NAME CMAKE_OPTION...: builds Kokkos in build/kokkos/NAME, and the modules in build/NAME.
compile_cuda_modules() {
  local name=$1 wrapper=${kokkos_source:?}/bin/nvcc_wrapper
  shift
  rm -f "${logs:?}"/{kokkos-,}"$name"-{configure,build}.log
  patch_kokkos_for_cuda "$(cuda_major_version)"
  build_kokkos "$name" -DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_$cuda_architecture=ON" \
    -DCMAKE_CXX_COMPILER="$wrapper" || return 1
  [[ $build/$name/build.ninja -nt ${kokkos_dir:?}/$name/options ]] || rm -rf "${build:?}/$name"
  say "Building the CUDA back end for $cuda_architecture"
  logged "$name-configure" cmake -S "${root:?}" --preset cuda -B "$build/$name" -DCMAKE_CXX_COMPILER="$wrapper" \
    -DCMAKE_PREFIX_PATH="$kokkos_dir/$name" "$@" &&
    logged "$name-build" cmake --build "$build/$name"
}

# explain_cuda_failure NAME
explain_cuda_failure() {
  local version
  version=$(kokkos_source_version)
  go_without_cuda "it did not compile with CUDA $(cuda_major_version) and Kokkos $version; see the logs in $logs"
  say "No CUDA back end: $(<"$cuda_folder/cuda-not-built.txt"). The CPU back ends work"
  if grep -qs 'unsupported GNU version' "$logs"/{kokkos-,}"$1"-{configure,build}.log; then
    advise_older_compiler
  elif (($(cuda_major_version) >= 13)) && [[ $version == 4.[0-6].* || $version == 4.7.[0-2] ]]; then
    say "This Kokkos may be too old for CUDA 13"
    advise_kokkos_release --cuda
  fi
}

# build_cuda CMAKE_OPTION...
build_cuda() {
  [[ -n $cuda_architecture ]] || return 0
  if compile_cuda_modules cuda "$@"; then
    rm -f "$cuda_folder/cuda-not-built.txt"
  else
    explain_cuda_failure cuda
  fi
}

# Whether build/cuda is scripts/setup's, and for cuda_architecture.
has_cuda_build() {
  grep -qs -- "-DKokkos_ARCH_$cuda_architecture=ON" "$kokkos_dir/cuda/options" &&
    grep -qsF "Kokkos_DIR:PATH=$kokkos_dir/cuda/" "$build/cuda/CMakeCache.txt" && [[ -f $build/backends/cuda-double.so ]]
}

# Puts modules in cuda_folder: set-up's, brought up to date, or else new ones, which leave set-up's as they are.
build_cuda_for_package() {
  local name=cuda-package from=$build/cuda-package/backends
  if has_cuda_build; then
    name=cuda from=$build/backends
  fi
  if ! compile_cuda_modules $name -DFLUXMARCH_MODULE_DIR="$from"; then
    explain_cuda_failure $name
    return 1
  fi
  mkdir -p "$cuda_folder"
  rm -f "$cuda_folder/cuda-not-built.txt"
  cp "$from"/cuda-{double,single}.so "$cuda_folder"
}
