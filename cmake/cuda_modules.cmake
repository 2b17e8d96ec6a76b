if(NOT "CUDA" IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR "FLUXMARCH_CUDA needs a Kokkos with CUDA, but ${Kokkos_DIR} has ${Kokkos_DEVICES}.")
endif()

string(REGEX MATCH "(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)([0-9]+)" gpu "${Kokkos_ARCH}")
if(NOT gpu)
    message(FATAL_ERROR "${Kokkos_DIR} names no NVIDIA architecture. Build it with one, such as Kokkos_ARCH_AMPERE80.")
endif()
set(capability ${CMAKE_MATCH_2})

foreach(precision double single)
    add_backend_module(cuda_${precision} cuda-${precision} ${FLUXMARCH_MODULE_DIR} cartesian/gpu_sweep.cpp)
    target_compile_definitions(cuda_${precision} PRIVATE FLUXMARCH_CUDA FLUXMARCH_CUDA_CAPABILITY=${capability})
    # nvcc has no precompiled headers, and spends longer on those of Kokkos than on most of these files.
    set_target_properties(cuda_${precision} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13
        CXX_COMPILER_LAUNCHER ${CMAKE_CURRENT_LIST_DIR}/nvcc_launcher.sh)
endforeach()

if(FLUXMARCH_TESTS)
    add_subdirectory(${PROJECT_SOURCE_DIR}/tests/cuda ${PROJECT_BINARY_DIR}/tests)
endif()
