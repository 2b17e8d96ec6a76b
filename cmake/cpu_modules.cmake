if(NOT "OPENMP" IN_LIST Kokkos_DEVICES OR "CUDA" IN_LIST Kokkos_DEVICES)
    message(FATAL_ERROR
        "The CPU back end needs a Kokkos with OpenMP and without CUDA, but ${Kokkos_DIR} has ${Kokkos_DEVICES}. "
        "Name another with -DKokkos_ROOT=..., or run scripts/setup, which builds one.")
endif()

target_include_directories(fluxmarch_sorting SYSTEM PRIVATE ${FLUXMARCH_THRUST})
target_compile_definitions(fluxmarch_sorting PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_OMP)

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native has_march_native)
check_cxx_compiler_flag(-mprefer-vector-width=512 has_wide_vectors)

cmake_host_system_information(RESULT processor QUERY PROCESSOR_DESCRIPTION)

# host/backends/modules.cpp asks the processor for the same instructions.
set(flags_avx2 -mavx2 -mfma -mbmi2)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512vl -mavx512dq -mavx512bw -mprefer-vector-width=512)
set(flags_plain "")
set(instruction_sets plain)
if(FLUXMARCH_NATIVE AND has_march_native)
    set(flags_plain -march=native $<$<BOOL:${has_wide_vectors}>:-mprefer-vector-width=512>)
    # Tuned for Zen, g++ loads a vector again for each use, and loads are what limits a stencil.
    if(processor MATCHES "AMD")
        list(APPEND flags_plain -mtune=generic)
    endif()
    # Those of an earlier choice would be picked first.
    file(GLOB outdated ${FLUXMARCH_MODULE_DIR}/cpu-*-avx*.so)
    if(outdated)
        file(REMOVE ${outdated})
    endif()
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    list(APPEND instruction_sets avx2 avx512)
endif()

function(add_cpu_module target file folder flags)
    add_backend_module(${target} ${file} ${folder} ${ARGN})
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # Neither of the first two changes a result; without them, loops with a choice or a root do not vectorise.
    target_compile_options(${target} PRIVATE -fno-trapping-math -fno-math-errno -Wdouble-promotion)
    # Packing the components of one point into a vector stalls on every store. Loops still vectorise.
    target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
    target_compile_options(${target} PRIVATE ${flags})
    target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <functional> <map> <memory> <variant> <vector>)
endfunction()

# On x86, g++ otherwise leaves each chain of operations in one piece, and a long flux waits for its own results.
set_source_files_properties(cartesian/make_cpu_sweep.cpp cartesian/predictor_rows.cpp cartesian/row_reconstruction.cpp
    unstructured/sweeps.cpp
    PROPERTIES COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")

# These have no loop that sets the speed, and spend most of their build on the same few templates.
set_source_files_properties(backend.cpp cartesian/box_marcher.cpp cartesian/marcher.cpp cartesian/peak_rates.cpp
    coefficients/coefficients.cpp coefficients/sites.cpp march/rate_meter.cpp march/staged_marcher.cpp
    portable/device_array.cpp portable/launch_graph.cpp portable/loop.cpp portable/probe.cpp portable/runtime.cpp
    unstructured/layout.cpp unstructured/local_marcher.cpp unstructured/marcher.cpp unstructured/mesh_marcher.cpp
    unstructured/mesh_setup.cpp unstructured/vertex_stencils.cpp
    PROPERTIES UNITY_GROUP marchers)

# They go face by face, and gain nothing from copies of their loops.
set_source_files_properties(cartesian/boundary_kernel.cpp cartesian/split_boundaries.cpp
    PROPERTIES COMPILE_OPTIONS "$<$<CXX_COMPILER_ID:GNU>:-fno-ipa-cp-clone;-fno-unswitch-loops;-fno-peel-loops>")

# Its loops have one operation each.
set_source_files_properties(formula/evaluate_row.cpp PROPERTIES COMPILE_OPTIONS -funroll-loops SKIP_PRECOMPILE_HEADERS ON)

foreach(instructions IN LISTS instruction_sets)
    foreach(precision double single)
        string(REPLACE -plain "" file cpu-${precision}-${instructions})
        string(REPLACE - _ target fluxmarch-${file})
        add_cpu_module(${target} ${file} ${FLUXMARCH_MODULE_DIR} "${flags_${instructions}}"
            cartesian/boundary_kernel.cpp cartesian/marcher.cpp cartesian/peak_rates.cpp cartesian/rate_kernels.cpp
            cartesian/cpu_sweep.cpp cartesian/make_cpu_sweep.cpp cartesian/folded_rows.cpp cartesian/fused_stages.cpp
            cartesian/frame_rows.cpp cartesian/row_reconstruction.cpp cartesian/row_sweep.cpp formula/evaluate_row.cpp
            cartesian/predictor_rows.cpp cartesian/split_boundaries.cpp cartesian/split_rows.cpp
            cartesian/boundary_cells.cpp cartesian/linear_rows.cpp cartesian/strips.cpp portable/vector_maths.cpp
            unstructured/batch_gather.cpp unstructured/half_face_batch.cpp unstructured/rate_bounds.cpp)
        set_property(GLOBAL APPEND PROPERTY FLUXMARCH_CPU_MODULES ${target})
    endforeach()
endforeach()

# nvcc gives none of g++'s warnings, so g++ also reads the sweeps that only a GPU runs. Nothing links them.
if(FLUXMARCH_WERROR)
    add_library(gpu_sweep_warnings OBJECT ${tile_sources})
    set_target_properties(gpu_sweep_warnings PROPERTIES UNITY_BUILD ON)
    target_link_libraries(gpu_sweep_warnings PRIVATE fluxmarch_settings Kokkos::kokkos)
    target_compile_definitions(gpu_sweep_warnings PRIVATE FLUXMARCH_THREAD_PER_CELL)
    target_compile_options(gpu_sweep_warnings PRIVATE -O0)
endif()
