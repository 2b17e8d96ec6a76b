# Finds every library but Kokkos. Those that the program cannot do without, and lacks, go into missing_libraries.

find_package(fmt QUIET)
find_package(tomlplusplus QUIET)
find_package(CLI11 QUIET)
find_package(nlohmann_json QUIET)
find_package(PNG QUIET)
find_package(ZLIB QUIET)
find_package(Freetype QUIET)
find_package(GIF 5.1 QUIET)
# The letters of PNG and GIF files. It is built in, so it need not be on the machine that runs the program.
find_file(FLUXMARCH_FONT DejaVuSans.ttf HINTS ${fmt_DIR}/../../../fonts PATHS /usr/share/fonts /usr/local/share/fonts
    PATH_SUFFIXES truetype/dejavu dejavu-sans-fonts dejavu truetype TTF NO_CMAKE_FIND_ROOT_PATH)
set(DejaVu_FOUND ${FLUXMARCH_FONT})
find_package(LibLZMA QUIET)
find_package(pugixml QUIET)
# Few of its packages come with a file for CMake.
find_path(FLUXMARCH_LZ4_HEADERS lz4.h HINTS ${fmt_DIR}/../../../include)
find_library(FLUXMARCH_LZ4 lz4 HINTS ${fmt_DIR}/../..)
if(FLUXMARCH_LZ4_HEADERS AND FLUXMARCH_LZ4)
    set(LZ4_FOUND TRUE)
endif()
# Eigen 5 answers only to its own major version, and 3.4 to no range that goes beyond 3.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
    set(Eigen3_FOUND FALSE)
    unset(Eigen3_DIR CACHE)
endif()
# CCCL 3 keeps Thrust in include/cccl. A CUDA toolkit has it too, and it needs no GPU.
find_path(FLUXMARCH_THRUST thrust/sort.h PATHS ENV CUDA_HOME ENV CUDA_PATH PATH_SUFFIXES cccl include/cccl include)
set(Thrust_FOUND ${FLUXMARCH_THRUST})
# glibc has iconv, but GNU libiconv's header takes its place once a library from the same prefix is used.
# FindIconv does not see that coming.
find_library(FLUXMARCH_ICONV iconv HINTS ${fmt_DIR}/../..)
include(${CMAKE_CURRENT_LIST_DIR}/hdf5_and_mpi.cmake)

set(needed_libraries fmt tomlplusplus CLI11 nlohmann_json PNG ZLIB Freetype GIF DejaVu LibLZMA LZ4 pugixml Eigen3 Thrust HDF5)
set(missing_libraries "")
foreach(library IN LISTS needed_libraries)
    if(NOT ${library}_FOUND)
        list(APPEND missing_libraries ${library})
    endif()
endforeach()
