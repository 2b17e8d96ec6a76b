# Several ranks need MPI, METIS and an HDF5 built for that MPI. Without one of them the program runs on one rank.

# CMake finds HDF5's C library only with a C compiler.
enable_language(C)
set(MPI_CXX_SKIP_MPICXX ON)
if(FLUXMARCH_MPI)
    find_package(MPI COMPONENTS CXX)
    find_path(FLUXMARCH_METIS_HEADERS metis.h)
    find_library(FLUXMARCH_METIS metis)
endif()
set(HDF5_PREFER_PARALLEL ${MPI_CXX_FOUND})
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(HDF5_IS_PARALLEL)
    find_package(MPI REQUIRED COMPONENTS CXX)
endif()

set(FLUXMARCH_HAS_MPI OFF CACHE INTERNAL "")
if(FLUXMARCH_MPI AND HDF5_IS_PARALLEL AND FLUXMARCH_METIS AND FLUXMARCH_METIS_HEADERS)
    set(FLUXMARCH_HAS_MPI ON CACHE INTERNAL "")
else()
    message(STATUS "Building for one rank: several need FLUXMARCH_MPI, MPI, METIS and a parallel HDF5")
endif()
