# The test programs that need nvcc. They are part of the CUDA build, and tests/cli/test_simulator.py runs them.

add_executable(planted_faults planted_faults.cpp
    ${PROJECT_SOURCE_DIR}/kernels/portable/launch_graph.cpp ${PROJECT_SOURCE_DIR}/kernels/portable/loop.cpp
    ${PROJECT_SOURCE_DIR}/kernels/portable/device_array.cpp ${PROJECT_SOURCE_DIR}/kernels/portable/runtime.cpp)
target_link_libraries(planted_faults PRIVATE fluxmarch_settings Kokkos::kokkos)
target_compile_definitions(planted_faults PRIVATE FLUXMARCH_CUDA)
set_target_properties(planted_faults PROPERTIES UNITY_BUILD ON)

find_program(FLUXMARCH_NVCC nvcc REQUIRED)
set(selftest ${PROJECT_SOURCE_DIR}/tests/ptxsim/selftest.cu)
add_custom_command(OUTPUT selftest DEPENDS ${selftest}
    COMMAND ${FLUXMARCH_NVCC} -std=c++17 -O1 --extended-lambda -arch=sm_80 -cudart shared ${selftest} -o selftest)
add_custom_target(ptxsim_selftest ALL DEPENDS selftest)
