if(NOT "CUDA" IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR "FLUXMARCH_CUDA needs a Kokkos with CUDA, but ${Kokkos_DIR} has ${Kokkos_DEVICES}.")
endif()

string(REGEX MATCH "(KEPLER|MAXWELL|PASCAL|VOLTA|TURING|AMPERE|ADA|HOPPER|BLACKWELL)([0-9]+)" gpu "${Kokkos_ARCH}")
if(NOT gpu)
    message(FATAL_ERROR "${Kokkos_DIR} names no NVIDIA architecture. Build it with one, such as Kokkos_ARCH_AMPERE80.")
endif()
set(capability ${CMAKE_MATCH_2})

foreach(precision double single)
    add_backend_module(cuda_${precision} cuda-${precision} ${FLUXMARCH_MODULE_DIR})
    target_compile_definitions(cuda_${precision} PRIVATE FLUXMARCH_CUDA FLUXMARCH_CUDA_CAPABILITY=${capability})
    # Calling host code from a kernel is only a warning to nvcc, and a crash on the GPU.
    target_compile_options(cuda_${precision} PRIVATE
        "SHELL:-Werror cross-execution-space-call" "SHELL:-Werror ext-lambda-captures-this"
        "SHELL:-Xcudafe --diag_error=20011" "SHELL:-Xcudafe --diag_error=20014")
endforeach()
