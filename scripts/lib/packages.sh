# shellcheck shell=bash
# The Debian packages that each job needs, and their installation.

# shellcheck source=supplied.sh
source "${root:?}/scripts/lib/supplied.sh"
# shellcheck source=advice.sh
source "$root/scripts/lib/advice.sh"

packages_for() {
  case $1 in
    build) echo g++ cmake ninja-build xz-utils fonts-dejavu-core "$(packages_for libraries)" ;;
    libraries) echo libfmt-dev libtomlplusplus-dev libcli11-dev nlohmann-json3-dev libthrust-dev libeigen3-dev libpng-dev libfreetype-dev libgif-dev zlib1g-dev liblzma-dev liblz4-dev libpugixml-dev libhdf5-dev ;;
    mpi) echo libopenmpi-dev openmpi-bin libhdf5-openmpi-dev libmetis-dev ;;
    test) echo doctest-dev python3 python3-venv python3-vtk9 python3-meshio python3-h5py gmsh chromium locales groff-base make ;;
    package) echo dpkg-dev file patchelf ;;
    package_tests) echo git make python3 qemu-user ;;
    aarch64) echo g++-aarch64-linux-gnu ;;
    fuzz) echo clang libclang-rt-dev python3 gmsh ;;
    python) echo python3-venv python3-dev ;;
    clawpack) echo gfortran ;;
    openfoam) echo openfoam ;;
    lint) echo git clang-format clang-tidy libomp-dev shellcheck node-typescript mypy node-typescript python3-venv ;;
  esac
}

# conda-forge has neither of these, and the tests that need them are skipped without them.
is_optional() { [[ $1 == chromium || $1 == locales ]]; }

# Until apt has read its lists, any package may be in them.
is_offered() {
  [[ $(LC_ALL=C apt-cache policy) != *" Packages"* || $(LC_ALL=C apt-cache policy "$1") =~ Candidate:\ [0-9] ]]
}

# Sorts packages into the caller's arrays: offered by apt, lacking from it, and the needed ones of those offered.
sort_packages() {
  local package
  offered=() lacking=() needed=()
  for package in "$@"; do
    if has_apt && is_offered "$package"; then
      offered+=("$package")
      is_optional "$package" || needed+=("$package")
    else
      is_optional "$package" || lacking+=("$package")
    fi
  done
}

# advise_on PACKAGE...: the ways to do without apt.
advise_on() {
  local package only_mpi=true
  for package in "$@"; do
    [[ " $(packages_for mpi) " == *" $package "* ]] || only_mpi=false
  done
  [[ " ${lacking[*]} " != *" libtomlplusplus-dev "* ]] || advise_toml
  advise_conda
  ! $only_mpi || say "Only runs on several ranks need them. scripts/setup --no-mpi builds without"
}

give_up_installing() {
  advise_on "${needed[@]}" "${lacking[@]}"
  fail "$1. Have root run: apt-get install ${offered[*]}"
}

# install_packages JOB...: asks for root only if something is needed that nothing supplies and that apt has.
install_packages() {
  local job package missing=() offered lacking needed as_root=()
  unset libraries_found
  for job in "$@"; do
    for package in $(packages_for "$job"); do
      [[ " ${missing[*]} " == *" $package "* ]] || is_supplied "$package" || missing+=("$package")
    done
  done
  ((${#missing[@]})) || return 0
  sort_packages "${missing[@]}"
  if ! has_apt; then
    ((${#lacking[@]})) || return 0
    # The build goes on, since CMake may have been told of them in another way.
    say "This system has no apt, and seems to lack what Debian calls: ${lacking[*]}"
    advise_on "${lacking[@]}"
    return
  fi
  if [[ $(id -u) == 0 ]] || ((${#needed[@]})); then
    if [[ $(id -u) != 0 ]]; then
      say "Installing ${offered[*]} needs root"
      { has_command sudo && sudo true; } || give_up_installing "sudo is missing, or refused"
      as_root=(sudo)
    fi
    # One unreachable source fails the update, though the others may hold all that is needed.
    logged apt-update "${as_root[@]}" apt-get update || true
    sort_packages "${missing[@]}"
    if ((${#offered[@]})); then
      say "Installing ${offered[*]}"
      logged apt-install "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --no-install-recommends "${offered[@]}" || give_up_installing "could not install the packages"
    fi
  fi
  ((${#lacking[@]})) || return 0
  advise_on "${lacking[@]}"
  fail "this system's apt has no ${lacking[*]}"
}
