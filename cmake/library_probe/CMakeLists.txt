# Lists in found.txt the libraries that the build would find. The set-up script installs only the others.
cmake_minimum_required(VERSION 3.21)
project(library_probe CXX)

set(FLUXMARCH_MPI ON)
include(../search_paths.cmake)
include(../libraries.cmake)
find_package(doctest QUIET)
set(parallel_HDF5_FOUND ${HDF5_IS_PARALLEL})

set(found "")
foreach(library IN LISTS needed_libraries ITEMS MPI_CXX METIS parallel_HDF5 doctest)
    if(${library}_FOUND)
        string(APPEND found "${library}\n")
    endif()
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/found.txt "${found}")
