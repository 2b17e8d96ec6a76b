# shellcheck shell=bash
# Builds the source in build/kokkos/source into one static Kokkos for each back end.

source "$(dirname "${BASH_SOURCE[0]}")/kokkos_patches.sh"

# build_kokkos FLAVOUR CMAKE_OPTION...: installs into build/kokkos/FLAVOUR, unless that is there already.
build_kokkos() {
  local flavour=$1 prefix=${kokkos_dir:?}/$1 tree=$kokkos_dir/$1-tree version standard=17
  shift
  local options
  options="$* $(kokkos_patch_level)"
  [[ -f $prefix/options && $(<"$prefix/options") == "$options" ]] && return
  version=$(kokkos_source_version)
  ((${version%%.*} < 5)) || standard=20
  say "Building Kokkos $version ($flavour)"
  patch_kokkos_for_new_compilers
  rm -rf "$prefix" "$tree"
  logged "kokkos-$flavour-configure" cmake -S "${kokkos_source:?}" -B "$tree" -G Ninja \
    -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_CXX_STANDARD=$standard \
    -DCMAKE_CXX_EXTENSIONS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_CXX_VISIBILITY_PRESET=hidden \
    -DCMAKE_POLICY_DEFAULT_CMP0063=NEW -DKokkos_ENABLE_SERIAL=ON "$@" || return 1
  logged "kokkos-$flavour-build" cmake --build "$tree" --target install || return 1
  rm -rf "$tree"
  echo "$options" >"$prefix/options"
}

# A module or a conda environment may bring another compiler. CMake would keep the old one, and the libraries found with it.
follow_the_compiler() {
  local record=${build:?}/compiler compiler
  compiler=$({ realpath "$(command -v c++)" && c++ -dumpfullversion -dumpversion; } 2>/dev/null | paste -sd ' ' || true)
  if [[ -f $record && $(<"$record") != "$compiler" ]]; then
    say "The compiler is now $compiler, so the build starts afresh"
    rm -rf "${kokkos_dir:?}"/{cpu,cuda,cuda-package} "$build"/{CMakeCache.txt,CMakeFiles,cuda,cuda-package,package,sanitize}
  fi
  echo "$compiler" >"$record"
}

# Whether CMake finds an installed Kokkos that runs on OpenMP and can be linked into a module.
has_installed_kokkos() {
  local tree=${build:?}/kokkos-probe status=0
  { cmake -S "${root:?}/cmake/kokkos_probe" -B "$tree" -G Ninja && cmake --build "$tree"; } >/dev/null 2>&1 || status=1
  rm -rf "$tree"
  return $status
}

# Leaves the CPU's Kokkos where CMake finds it: in build/kokkos/cpu, or installed on the system.
provide_cpu_kokkos() {
  if [[ -z ${KOKKOS_SOURCE:-} && ! -d $kokkos_dir/cpu ]] && has_installed_kokkos; then
    return
  fi
  get_kokkos_source
  build_kokkos cpu -DKokkos_ENABLE_OPENMP=ON || fail "Kokkos did not build"
}

# kokkos_architectures: a line "capability NAME" for each NVIDIA GPU that the source knows, oldest first.
kokkos_architectures() {
  sed -nE 's/^\s*kokkos_arch_option\(\s*([A-Z]+([0-9]+))\s+GPU\s+"NVIDIA.*/\2 \1/Ip' \
    "$kokkos_source/cmake/kokkos_arch.cmake" | sort -n
}
