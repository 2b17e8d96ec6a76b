# shellcheck shell=bash
# What the machine has already, from apt, environment modules or conda alike.

has_command() { command -v "$1" >/dev/null; }

has_apt() { has_command apt-get && has_command dpkg-query; }

is_installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

# python_with MODULE...: the first Python that imports them all. Debian's modules load only in Debian's Python.
python_with() {
  local python IFS=,
  for python in ${CONDA_PREFIX:+"$CONDA_PREFIX/bin/python3"} /usr/bin/python3 "$(command -v python3)"; do
    if "$python" -c "import $*" 2>/dev/null; then
      echo "$python"
      return
    fi
  done
  return 1
}

# cmake_finds LIBRARY, by its name in cmake/library_probe. CMake is asked once.
cmake_finds() {
  local tree generator=()
  if [[ ! -v libraries_found ]]; then
    tree=$(mktemp -d)
    ! has_command ninja || generator=(-G Ninja)
    logged library-probe cmake -S "${root:?}/cmake/library_probe" -B "$tree" "${generator[@]}" \
      -DCMAKE_PREFIX_PATH="${build:?}/libraries" 2>/dev/null || true
    libraries_found=$(cat "$tree/found.txt" 2>/dev/null || true)
    rm -rf "$tree"
  fi
  grep -qx "$1" <<<"$libraries_found"
}

# is_supplied PACKAGE: whether that Debian package is there, or something else that does its job.
is_supplied() {
  is_installed "$1" && return
  case $1 in
    g++) has_command "${CXX:-c++}" ;;
    cmake | make | gmsh | git | file | gfortran | patchelf | python3) has_command "$1" ;;
    ninja-build) has_command ninja ;;
    xz-utils) has_command xz ;;
    groff-base) has_command groff ;;
    openmpi-bin) has_command mpiexec || has_command srun ;;
    qemu-user) has_command qemu-x86_64 && has_command qemu-aarch64 ;;
    g++-aarch64-linux-gnu) has_command aarch64-linux-gnu-g++ ;;
    chromium) has_command chromium || has_command chromium-browser || has_command google-chrome ;;
    fonts-dejavu-core) cmake_finds DejaVu ;;
    locales) [[ -f /usr/share/i18n/locales/de_DE ]] ;;
    python3-vtk9) python_with vtkmodules >/dev/null ;;
    python3-venv) python_with vtkmodules ensurepip >/dev/null ;;
    python3-dev) "$(python_with ensurepip)" -c 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null ;;
    python3-meshio | python3-h5py) python_with "${1#python3-}" >/dev/null ;;
    libfmt-dev) cmake_finds fmt ;;
    libtomlplusplus-dev) cmake_finds tomlplusplus ;;
    libcli11-dev) cmake_finds CLI11 ;;
    nlohmann-json3-dev) cmake_finds nlohmann_json ;;
    libthrust-dev) cmake_finds Thrust ;;
    libeigen3-dev) cmake_finds Eigen3 ;;
    libpng-dev) cmake_finds PNG ;;
    libfreetype-dev) cmake_finds Freetype ;;
    libgif-dev) cmake_finds GIF ;;
    zlib1g-dev) cmake_finds ZLIB ;;
    liblzma-dev) cmake_finds LibLZMA ;;
    liblz4-dev) cmake_finds LZ4 ;;
    libpugixml-dev) cmake_finds pugixml ;;
    libhdf5-dev) cmake_finds HDF5 ;;
    libhdf5-openmpi-dev) cmake_finds parallel_HDF5 ;;
    libopenmpi-dev) cmake_finds MPI_CXX ;;
    libmetis-dev) cmake_finds METIS ;;
    doctest-dev) cmake_finds doctest ;;
    *) return 1 ;;
  esac
}
