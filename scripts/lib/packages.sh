# shellcheck shell=bash
# The Debian packages that each job needs, and their installation.

packages_for() {
  case $1 in
    build) echo g++ cmake ninja-build xz-utils libfmt-dev libtomlplusplus-dev libcli11-dev nlohmann-json3-dev libthrust-dev libeigen3-dev libpng-dev zlib1g-dev libhdf5-dev ;;
    mpi) echo libopenmpi-dev openmpi-bin libhdf5-openmpi-dev libmetis-dev ;;
    test) echo doctest-dev python3 python3-vtk9 python3-meshio python3-h5py gmsh chromium fonts-dejavu-core locales groff-base make ;;
    package) echo dpkg-dev file ;;
    package_tests) echo git make python3 qemu-user ;;
    fuzz) echo clang libclang-rt-dev python3 gmsh ;;
    python) echo python3-venv python3-dev ;;
    clawpack) echo gfortran ;;
    openfoam) echo openfoam ;;
    lint) echo git clang-format clang-tidy libomp-dev shellcheck mypy python3-venv ;;
  esac
}

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# install_packages JOB...
install_packages() {
  local job package wanted=() missing=() as_root=()
  for job in "$@"; do
    read -ra wanted -d '' <<<"${wanted[*]} $(packages_for "$job")" || true
  done
  if ! has_apt; then
    say "This system has no apt, so nothing is installed. The build needs what Debian calls: ${wanted[*]}"
    return
  fi
  for package in "${wanted[@]}"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "sudo is missing. Have root run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  # One unreachable source fails the update, though the others may hold all that is needed.
  logged apt-update "${as_root[@]}" apt-get update || true
  logged apt-install "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --yes --no-install-recommends "${missing[@]}" ||
    fail "could not install the packages. Have root run: apt-get install ${missing[*]}"
}
