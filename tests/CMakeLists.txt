if(NOT FLUXMARCH_SANITIZE OR FLUXMARCH_FUZZ)
    add_subdirectory(fuzz)
endif()
if(FLUXMARCH_FUZZ)
    return()
endif()

file(CREATE_LINK ${FLUXMARCH_MODULE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/backends SYMBOLIC)
find_package(doctest REQUIRED)
include(doctest)

add_library(test_support OBJECT support/main.cpp support/solve.cpp)
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
target_link_libraries(test_support PUBLIC fluxmarch_host doctest::doctest)
target_compile_options(test_support PUBLIC -O0)
target_compile_definitions(test_support PUBLIC FLUXMARCH_BUILD="${PROJECT_BINARY_DIR}"
    FLUXMARCH_SIMULATOR="${CMAKE_CURRENT_SOURCE_DIR}/ptxsim/run"
    FLUXMARCH_FAULTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/faults")
target_precompile_headers(test_support PRIVATE support/solve.hpp)

function(add_test_program name folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${name} ${sources})
    target_link_libraries(${name} PRIVATE test_support)
    target_precompile_headers(${name} REUSE_FROM test_support)
endfunction()

# Registers a program's tests for one target of support/solve.hpp. They are skipped if that is CUDA with neither a GPU
# nor the simulator, or if a further argument filters them out. Those of the highest cost start first.
function(run_tests_on program target label cost)
    doctest_discover_tests(${program} TEST_PREFIX "${label}: " EXTRA_ARGS --target=${target} ${ARGN}
        PROPERTIES LABELS ${label} COST ${cost} SKIP_RETURN_CODE 77 TIMEOUT 600
        SKIP_REGULAR_EXPRESSION "assertions:[^0-9]+0[^0-9]")
endfunction()

# The tests of command-line behaviour need VTK's Python module, which only its own packager's Python loads.
find_program(FLUXMARCH_PYTHON python3 HINTS $ENV{CONDA_PREFIX}/bin /usr/bin REQUIRED)
function(add_script_test name label)
    add_test(NAME "${label}: ${name}" COMMAND ${FLUXMARCH_PYTHON} -B -m unittest -v test_${name}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    set_tests_properties("${label}: ${name}" PROPERTIES LABELS ${label} TIMEOUT 900
        ENVIRONMENT FLUXMARCH_BUILD=${PROJECT_BINARY_DIR} SKIP_REGULAR_EXPRESSION "Ran 0 tests")
    # The others describe the CPU, which `auto` takes only where it sees no GPU.
    if(NOT label STREQUAL cuda)
        set_property(TEST "${label}: ${name}" APPEND PROPERTY ENVIRONMENT CUDA_VISIBLE_DEVICES=-1)
    endif()
endfunction()

add_test_program(host_tests host)
run_tests_on(host_tests cpu host 1)
# These run under sanitizers too.
foreach(name commands results saved_files initial_data mesh_files public_meshes steady converge species layers terminal
        data_files other_meshes sweep)
    add_script_test(${name} host)
endforeach()
set_tests_properties("host: mesh_files" "host: data_files" PROPERTIES COST 100)
if(FLUXMARCH_SANITIZE)
    return()
endif()

add_test_program(kernel_tests kernels)
run_tests_on(kernel_tests cpu cpu 1)
# Studies of a scheme that the CPU makes too, and that take long on the simulator or the reference solver.
set(long_on_cuda "every scheme is stable under" "wide stencils are of order" "a shock tube has the same answer"
    "nothing piles up at an outlet" "each linear scheme has its order" "seeded floods over random beds"
    "schemes keep their orders on mapped" "a river on a slope" "nothing grows on cells stretched"
    "single precision says when" "density and pressure stay positive" "a lake stays at rest round")
set(long_on_reference "hancock keeps its order under local" "fronts that run from coarse" "a lake stays at rest round"
    "seeded floods over random beds")
# The other targets run the reference solver on those cases.
set(never_on_reference ,*agree?with?the?reference*)
foreach(target cuda reference)
    list(JOIN long_on_${target} "*," long)
    string(REPLACE " " ? long "${long}*")
    run_tests_on(kernel_tests ${target} ${target} 1 --test-case-exclude=${long}${never_on_${target}})
    add_test(NAME "${target}: long studies" COMMAND kernel_tests --target=${target} --test-case=${long})
    set_tests_properties("${target}: long studies" PROPERTIES LABELS "${target};long" SKIP_RETURN_CODE 77 TIMEOUT 1800)
endforeach()
add_test_program(config_tests configs)
run_tests_on(config_tests cpu configs 100)

# It sees only the installed header.
add_executable(library_tests library/library_test.cpp)
target_link_libraries(library_tests PRIVATE fluxmarch::fluxmarch fluxmarch_settings doctest::doctest)
doctest_discover_tests(library_tests TEST_PREFIX "library: " PROPERTIES LABELS library TIMEOUT 600)

add_library(count_events MODULE tools/count_events.cpp)
target_link_libraries(count_events PRIVATE fluxmarch_settings)
find_package(CUDAToolkit QUIET)
if(CUDAToolkit_FOUND)
    add_subdirectory(ptxsim)
endif()
add_script_test(new_law program)
set_tests_properties("program: new_law" PROPERTIES LABELS "program;long")
add_script_test(cuda_cases cuda)
foreach(name simulator small_grids fallback gpu_ranks gpu_report)
    add_script_test(${name} simulator)
endforeach()
foreach(name costs docs install kills limits memory mesh_accuracy observations own_files reports restart schedulers seams
        setup signals stability systems viewer vtk_versions)
    add_script_test(${name} program)
endforeach()

set_tests_properties("program: docs" PROPERTIES COST 100)

if(FLUXMARCH_PYTHON_PACKAGE)
    foreach(name package process notebooks)
        add_test(NAME "python: ${name}" COMMAND ${Python_EXECUTABLE} -B -m unittest -v test_${name}
            WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/python)
        set(settings FLUXMARCH_BUILD=${PROJECT_BINARY_DIR} CUDA_VISIBLE_DEVICES=-1 PYTHONDONTWRITEBYTECODE=1
            PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/cli)
        set_tests_properties("python: ${name}" PROPERTIES LABELS python TIMEOUT 900 ENVIRONMENT "${settings}")
    endforeach()
endif()

if(FLUXMARCH_HAS_MPI)
    add_library(count_mpi MODULE tools/count_mpi.cpp)
    target_link_libraries(count_mpi PRIVATE fluxmarch_settings MPI::MPI_CXX)
    add_script_test(ranks program)
    add_test_program(rank_tests ranks)
    # Open MPI 4 and 5 must be told to run as root, and with more ranks than cores.
    set(open_mpi_settings OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
        OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
        PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none)
    set(targets cpu cpu cpu cuda)
    set(rank_counts 2 3 4 4)
    foreach(target ranks IN ZIP_LISTS targets rank_counts)
        add_test(NAME "ranks: ${target} on ${ranks}" COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks}
            $<TARGET_FILE:rank_tests> --target=${target})
        set_tests_properties("ranks: ${target} on ${ranks}" PROPERTIES LABELS ranks TIMEOUT 900 PROCESSORS 2
            SKIP_RETURN_CODE 77 ENVIRONMENT "OMP_WAIT_POLICY=passive;${open_mpi_settings}")
    endforeach()
    set_property(TEST "ranks: cuda on 4" APPEND PROPERTY LABELS cuda)
    set_property(TEST "ranks: cpu on 4" APPEND PROPERTY LABELS long)
endif()
