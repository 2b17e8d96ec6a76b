if(NOT "CUDA" IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR "FLUXMARCH_CUDA needs a Kokkos with CUDA, but ${Kokkos_DIR} has ${Kokkos_DEVICES}.")
endif()

string(REGEX MATCH "(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)([0-9]+)" gpu "${Kokkos_ARCH}")
if(NOT gpu)
    message(FATAL_ERROR "${Kokkos_DIR} names no NVIDIA architecture. Build it with one, such as Kokkos_ARCH_AMPERE80.")
endif()
set(capability ${CMAKE_MATCH_2})

set_source_files_properties(tiles/folded_sweep.cpp tiles/plain_sweep.cpp tiles/general_sweep.cpp tiles/split_sweep.cpp
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

foreach(precision double single)
    add_backend_module(cuda_${precision} cuda-${precision} ${FLUXMARCH_MODULE_DIR} ${tile_sources})
    target_compile_definitions(cuda_${precision} PRIVATE FLUXMARCH_CUDA FLUXMARCH_CUDA_CAPABILITY=${capability})
    # nvcc has no precompiled headers, and spends longer on those of Kokkos than on most of these files.
    set_target_properties(cuda_${precision} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 19
        CXX_COMPILER_LAUNCHER ${CMAKE_CURRENT_LIST_DIR}/nvcc_launcher.sh)
endforeach()

if(FLUXMARCH_TESTS)
    add_subdirectory(${PROJECT_SOURCE_DIR}/tests/cuda ${PROJECT_BINARY_DIR}/tests)
endif()
