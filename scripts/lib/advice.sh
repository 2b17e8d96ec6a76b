# shellcheck shell=bash
# The commands that get what the scripts cannot. The manual gives the same ones.

# The last of Kokkos 4. It knows Blackwell and CUDA 13.1, and unlike Kokkos 5 needs no C++20.
kokkos_release=4.7.03
# shellcheck disable=SC2034  # cuda.sh reads it.
kokkos_release_capability=120

# advise_kokkos_release [OPTION], where that is for scripts/setup.
advise_kokkos_release() {
  cat >&2 <<ADVICE
To build with Kokkos $kokkos_release, run:

  git clone --depth 1 --branch $kokkos_release https://github.com/kokkos/kokkos.git ~/kokkos
  KOKKOS_SOURCE=~/kokkos $(printf %q "${root:?}/scripts/setup")${1:+ $1}

ADVICE
}

advise_toml() {
  local libraries
  libraries=$(printf %q "${build:?}/libraries")
  cat >&2 <<ADVICE
To get toml++, which needs no root, run these and then this script again:

  git clone --depth 1 --branch v3.4.0 https://github.com/marzer/tomlplusplus.git $libraries/toml
  cmake -S $libraries/toml -B $libraries/toml/build -DCMAKE_INSTALL_PREFIX=$libraries
  cmake --install $libraries/toml/build

ADVICE
}

advise_conda() {
  cat >&2 <<ADVICE
Without root, load the modules that supply them. Or take everything from conda-forge, with conda, mamba or micromamba:

  conda env create --file $(printf %q "${root:?}/environment.yml")
  conda activate fluxmarch

ADVICE
}

advise_older_compiler() {
  cat >&2 <<ADVICE
This g++ is too new for this nvcc. Load an older one. In a conda environment, take an nvcc and the g++ that suits it:

  conda install --channel conda-forge cuda-nvcc

ADVICE
}
