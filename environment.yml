# All that fluxmarch and its tests need, with no root. See docs/install.md.
name: fluxmarch
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gcc
  - gxx
  - cmake >=3.21
  - ninja
  - xz
  - cccl
  - cli11
  - eigen >=3.4
  - fmt
  - font-ttf-dejavu-sans-mono
  - freetype
  - giflib
  - libpng
  - lz4-c
  - nlohmann_json
  - pugixml
  - tomlplusplus
  - zlib
  # Several ranks
  - hdf5 =*=mpi_mpich_*
  - metis
  - mpich >=5.0.2
  # Only the tests need these, which are two thirds of the download.
  - doctest
  - gmsh
  - groff
  - h5py
  - make
  - meshio
  - python
  - vtk-base
