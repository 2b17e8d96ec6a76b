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
target_compile_definitions(test_support PUBLIC FLUXMARCH_STRICT_DIR="${CMAKE_CURRENT_BINARY_DIR}/strict"
    FLUXMARCH_FAULTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}/faults")
target_precompile_headers(test_support PRIVATE support/solve.hpp)

function(add_test_program name folder)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    add_executable(${name} ${sources})
    target_link_libraries(${name} PRIVATE test_support)
    target_precompile_headers(${name} REUSE_FROM test_support)
endfunction()

# Registers a program's tests for one target of support/solve.hpp. They are skipped if that is a missing GPU,
# or if a further argument filters them out. Those of the highest cost start first.
function(run_tests_on program target label cost)
    doctest_discover_tests(${program} TEST_PREFIX "${label}: " EXTRA_ARGS --target=${target} ${ARGN}
        PROPERTIES LABELS ${label} COST ${cost} SKIP_RETURN_CODE 77 TIMEOUT 600
        SKIP_REGULAR_EXPRESSION "assertions:[^0-9]+0[^0-9]")
endfunction()

# The tests of command-line behaviour need VTK's Python module, which only Debian's own Python loads.
find_program(FLUXMARCH_PYTHON python3 HINTS /usr/bin REQUIRED)
function(add_script_test name label)
    add_test(NAME "${label}: ${name}" COMMAND ${FLUXMARCH_PYTHON} -B -m unittest -v test_${name}
        WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    set_tests_properties("${label}: ${name}" PROPERTIES LABELS ${label} TIMEOUT 900
        ENVIRONMENT FLUXMARCH_BUILD=${PROJECT_BINARY_DIR} SKIP_REGULAR_EXPRESSION "Ran 0 tests")
endfunction()

add_test_program(host_tests host)
run_tests_on(host_tests cpu host 1)
foreach(name commands results saved_files initial_data mesh_files public_meshes steady converge systems restart
        own_files terminal seams)
    add_script_test(${name} host)
endforeach()
if(FLUXMARCH_SANITIZE)
    return()
endif()

add_test_program(kernel_tests kernels)
run_tests_on(kernel_tests cpu cpu 1)
run_tests_on(kernel_tests cuda cuda 1)
# Guarded launches make long runs on a few cells slow, and the random cases already put the same schemes through them.
run_tests_on(kernel_tests strict strict 1 --source-file-exclude=*wall_stability*)
# The other targets run the reference solver on those cases.
run_tests_on(kernel_tests reference reference 1 --test-case-exclude=*agree?with?the?reference*)
add_test_program(config_tests configs)
run_tests_on(config_tests cpu configs 100)

# It sees only the installed header.
add_executable(library_tests library/library_test.cpp)
target_link_libraries(library_tests PRIVATE fluxmarch::fluxmarch fluxmarch_settings doctest::doctest)
doctest_discover_tests(library_tests TEST_PREFIX "library: " PROPERTIES LABELS library TIMEOUT 600)

add_library(count_events MODULE tools/count_events.cpp)
target_link_libraries(count_events PRIVATE fluxmarch_settings)
find_path(FLUXMARCH_CUDA_HEADERS cuda_runtime_api.h HINTS ENV CUDA_HOME ENV CUDA_PATH /usr/local/cuda PATH_SUFFIXES include)
if(FLUXMARCH_CUDA_HEADERS)
    add_library(mock_cuda MODULE tools/mock_cuda.cpp)
    target_link_libraries(mock_cuda PRIVATE fluxmarch_settings)
    target_include_directories(mock_cuda SYSTEM PRIVATE ${FLUXMARCH_CUDA_HEADERS})
endif()
foreach(name costs docs fallback install kills limits memory mesh_accuracy reports setup stability)
    add_script_test(${name} program)
endforeach()

if(FLUXMARCH_HAS_MPI)
    add_library(count_mpi MODULE tools/count_mpi.cpp)
    target_link_libraries(count_mpi PRIVATE fluxmarch_settings MPI::MPI_CXX)
    add_script_test(ranks program)
    add_test_program(rank_tests ranks)
    set(targets cpu cpu cpu strict)
    set(rank_counts 2 3 4 4)
    foreach(target ranks IN ZIP_LISTS targets rank_counts)
        add_test(NAME "ranks: ${target} on ${ranks}" COMMAND ${MPIEXEC_EXECUTABLE} --allow-run-as-root --oversubscribe
            --bind-to none -n ${ranks} $<TARGET_FILE:rank_tests> --target=${target})
        set_tests_properties("ranks: ${target} on ${ranks}" PROPERTIES LABELS ranks TIMEOUT 900 PROCESSORS 2
            ENVIRONMENT "OMP_WAIT_POLICY=passive;OMPI_MCA_mpi_yield_when_idle=1")
    endforeach()
endif()
