# shellcheck shell=bash
# Puts Kokkos source in build/kokkos/source, from KOKKOS_SOURCE or from the system's source package.

kokkos_dir=${build:?}/kokkos
kokkos_source=$kokkos_dir/source

# Turns the machine's apt sources into deb-src entries in a private folder.
derive_source_entries() {
  local list parts file
  eval "$(apt-config shell list Dir::Etc::sourcelist/f parts Dir::Etc::sourceparts/d)"
  for file in "$list" "$parts"/*.list "$parts"/*.sources; do
    [[ -r $file ]] || continue
    sed -E -e '/^\s*deb-src\s/d' -e 's/^\s*deb\s/deb-src /' -e 's/^Types:.*/Types: deb-src/' \
      "$file" >"$1/$(basename "$file")"
  done
}

# unpack_kokkos TARBALL: takes out the folder that holds Kokkos, wherever it lies in the archive.
unpack_kokkos() {
  local marker=core/src/Kokkos_Core.hpp member folder scratch=$kokkos_dir/unpacked
  member=$(tar -tf "$1" | grep -E "(^|/)$marker\$" | awk '{ print length, $0 }' | sort -n | sed -n '1s/^[0-9]* //p')
  [[ -n $member ]] || return 1
  folder=${member%"$marker"}
  mkdir -p "$scratch"
  tar -xf "$1" -C "$scratch" --no-same-owner ${folder:+"$folder"} || return 1
  mv "$(realpath "$scratch/$folder")" "$kokkos_source"
  rm -rf "$scratch"
}

download_system_source() {
  local state=$kokkos_dir/apt package tarball
  mkdir -p "$state"/{sources,lists/partial,cache,download}
  derive_source_entries "$state/sources"
  local apt=(apt-get -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$state/sources"
    -o Dir::State::lists="$state/lists" -o Dir::Cache="$state/cache" -o APT::Sandbox::User="$(id -un)")
  # Sources that offer no source packages make the update fail, and do not matter.
  "${apt[@]}" update || true
  for package in libkokkos-dev libtrilinos-kokkos-dev; do
    (cd "$state/download" && "${apt[@]}" source --download-only "$package") || continue
    for tarball in "$state"/download/*.orig.tar.{xz,gz,bz2}; do
      if [[ -f $tarball ]] && unpack_kokkos "$tarball"; then
        rm -rf "$state"
        return
      fi
    done
  done
  return 1
}

# What the source is to be made from. A change in this text makes the scripts start Kokkos afresh.
wanted_kokkos_origin() {
  if [[ -z ${KOKKOS_SOURCE:-} ]]; then
    echo system
  elif [[ -d $KOKKOS_SOURCE ]]; then
    echo "$KOKKOS_SOURCE $(cat "$KOKKOS_SOURCE"/{CMakeLists.txt,cmake/kokkos_version.cmake} 2>/dev/null | cksum)"
  else
    echo "$KOKKOS_SOURCE $(cksum <"$KOKKOS_SOURCE")"
  fi
}

check_kokkos_source_variable() {
  [[ -n ${KOKKOS_SOURCE:-} ]] || return 0
  [[ -f $KOKKOS_SOURCE || -f $KOKKOS_SOURCE/core/src/Kokkos_Core.hpp ]] ||
    fail "KOKKOS_SOURCE=$KOKKOS_SOURCE is neither a folder of Kokkos source nor a tarball of one"
  KOKKOS_SOURCE=$(realpath "$KOKKOS_SOURCE")
}

has_kokkos_source() { [[ -f $kokkos_dir/origin ]]; }

# get_kokkos_source [OPTION], where that is for scripts/setup in the advice that a failure gives.
# Source that came from KOKKOS_SOURCE stays in use when a later run does not set the variable.
# shellcheck disable=SC2120  # cuda.sh gives one.
get_kokkos_source() {
  if has_kokkos_source; then
    [[ -z ${KOKKOS_SOURCE:-} || $(<"$kokkos_dir/origin") == "$(wanted_kokkos_origin)" ]] && return
  fi
  rm -rf "$kokkos_dir" "$build"/{cuda,kernels,CMakeCache.txt} "$build"/backends/*.so
  mkdir -p "$kokkos_dir"
  if [[ -d ${KOKKOS_SOURCE:-} ]]; then
    mkdir "$kokkos_source"
    tar -C "$KOKKOS_SOURCE" --exclude=.git -cf - . | tar -C "$kokkos_source" --no-same-owner -xf -
    chmod -R u+w "$kokkos_source"
  elif [[ -n ${KOKKOS_SOURCE:-} ]]; then
    unpack_kokkos "$KOKKOS_SOURCE" || fail "KOKKOS_SOURCE=$KOKKOS_SOURCE holds no Kokkos source"
  elif ! has_apt || ! { say "Downloading the source of this system's Kokkos package" &&
    logged kokkos-download download_system_source; }; then
    advise_kokkos_release "$@"
    fail "no source of Kokkos is to be had from this system. Set KOKKOS_SOURCE to a folder or tarball of it"
  fi
  wanted_kokkos_origin >"$kokkos_dir/origin"
}

# Kokkos 5 has moved it into a file of its own.
kokkos_source_version() {
  local file=$kokkos_source/cmake/kokkos_version.cmake
  [[ -f $file ]] || file=$kokkos_source/CMakeLists.txt
  sed -nE 's/^\s*set\(Kokkos_VERSION_(MAJOR|MINOR|PATCH) ([0-9]+)\).*/\2/Ip' "$file" |
    paste -sd .
}
