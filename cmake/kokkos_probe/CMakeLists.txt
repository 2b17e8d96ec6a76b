# Builds only if an installed Kokkos suits the CPU back end. The set-up script tries it before it builds its own.
cmake_minimum_required(VERSION 3.21)
project(kokkos_probe CXX)

include(../search_paths.cmake)
set(CMAKE_CXX_STANDARD 17)
find_package(Kokkos REQUIRED)
if(NOT "OPENMP" IN_LIST Kokkos_DEVICES OR "CUDA" IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR "This Kokkos has ${Kokkos_DEVICES}")
endif()

# A static Kokkos that is not position-independent fails here.
file(WRITE ${PROJECT_BINARY_DIR}/probe.cpp "#include <Kokkos_Core.hpp>\nvoid start() { Kokkos::initialize(); }\n")
add_library(probe MODULE ${PROJECT_BINARY_DIR}/probe.cpp)
target_link_libraries(probe PRIVATE Kokkos::kokkos)
