# The same sources are built into one loadable module for each back end and precision.

find_package(Kokkos REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/link_by_path.cmake)

set(kernel_sources
    backend.cpp
    cartesian/box_marcher.cpp
    cartesian/face_coefficients.cpp
    cartesian/lattice.cpp
    coefficients/coefficients.cpp
    coefficients/following_patch.cpp
    coefficients/regions.cpp
    coefficients/sites.cpp
    formula/device_data.cpp
    march/rate_meter.cpp
    march/relaxation.cpp
    march/staged_marcher.cpp
    portable/device_array.cpp
    portable/launch_graph.cpp
    portable/loop.cpp
    portable/probe.cpp
    portable/runtime.cpp
    state/boundary_totals.cpp
    state/conversion.cpp
    state/field_reader.cpp
    state/halo.cpp
    unstructured/bounded_skew.cpp
    unstructured/face_coefficients.cpp
    unstructured/gradients.cpp
    unstructured/hydrostatic.cpp
    unstructured/layout.cpp
    unstructured/local_marcher.cpp
    unstructured/marcher.cpp
    unstructured/mesh_marcher.cpp
    unstructured/mesh_rates.cpp
    unstructured/mesh_setup.cpp
    unstructured/predictor.cpp
    unstructured/sweeps.cpp
    unstructured/vertex_stencils.cpp)

set(tile_sources tiles/marcher.cpp tiles/product_flow.cpp tiles/product_sources.cpp tiles/tile_queue.cpp tiles/folded_sweep.cpp
    tiles/plain_sweep.cpp tiles/general_sweep.cpp tiles/split_sweep.cpp)

# It is the same in every precision, and slow to compile.
add_library(fluxmarch_sorting OBJECT unstructured/sorting.cpp)
target_link_libraries(fluxmarch_sorting PRIVATE fluxmarch_settings Kokkos::kokkos)
set_target_properties(fluxmarch_sorting PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

# Modules with different builds of Kokkos share a process. So a static one is hidden, and a shared one named by its path.
# A package must name the system's in the usual way, and its CUDA modules have a static one.
set(kokkos_by_path OFF)
if(TARGET Kokkos::kokkoscore)
    get_target_property(kokkos_type Kokkos::kokkoscore TYPE)
endif()
if(kokkos_type STREQUAL "SHARED_LIBRARY")
    get_target_property(kokkos_file Kokkos::kokkoscore LOCATION)
    cmake_path(GET kokkos_file PARENT_PATH kokkos_folder)
    if(FLUXMARCH_NATIVE OR NOT kokkos_folder MATCHES "^(/usr)?/lib")
        set(kokkos_by_path ON)
    endif()
endif()

function(add_backend_module target file folder)
    add_library(${target} MODULE ${kernel_sources} ${ARGN})
    if(kokkos_by_path)
        link_by_path(${target} Kokkos::kokkoscore)
    endif()
    target_link_libraries(${target} PRIVATE fluxmarch_settings fluxmarch_sorting Kokkos::kokkos)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed LINKER:-z,defs)
    set_target_properties(${target} PROPERTIES
        INSTALL_RPATH_USE_LINK_PATH ON PREFIX "" OUTPUT_NAME ${file} LIBRARY_OUTPUT_DIRECTORY ${folder}
        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    if(file MATCHES "single")
        target_compile_definitions(${target} PRIVATE FLUXMARCH_SINGLE)
    endif()
endfunction()

if(FLUXMARCH_CUDA)
    include(${PROJECT_SOURCE_DIR}/cmake/cuda_modules.cmake)
else()
    include(${PROJECT_SOURCE_DIR}/cmake/cpu_modules.cmake)
endif()
