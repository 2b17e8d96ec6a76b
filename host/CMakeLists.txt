# The driver. It loads the kernels at run time, and links none of Kokkos or CUDA.

find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)

add_library(fluxmarch_host STATIC
    backends/engine.cpp
    backends/modules.cpp
    case/document.cpp
    case/formula_reader.cpp
    case/load.cpp
    case/read_boundaries.cpp
    case/read_equation.cpp
    case/read_fields.cpp
    case/read_mesh.cpp
    case/read_output.cpp
    case/read_scheme.cpp
    case/read_time.cpp
    case/section.cpp
    formula/compiler.cpp
    formula/derivative.cpp
    formula/expression.cpp
    formula/parser.cpp
    formula/tokens.cpp
    march/cfl_policy.cpp
    march/march.cpp
    march/problem.cpp
    march/rate_estimate.cpp
    march/simulation.cpp
    march/stepper.cpp
    march/von_neumann.cpp
    mesh/boundary_map.cpp
    output/csv.cpp
    output/json.cpp
    output/result_folder.cpp
    output/vtk.cpp
    output/whole_file.cpp
    reference/line.cpp
    reference/medium.cpp
    reference/reference.cpp
    reference/sampler.cpp
    studies/bench.cpp
    studies/compare.cpp
    studies/info.cpp
    studies/run.cpp
    studies/verify.cpp
    support/errors.cpp
    support/free_memory.cpp
    support/words.cpp)
embed_cases(fluxmarch_host shipped_cases ${PROJECT_SOURCE_DIR}/configs)
embed_cases(fluxmarch_host benchmark_cases ${PROJECT_SOURCE_DIR}/bench/cases)
target_link_libraries(fluxmarch_host
    PUBLIC fluxmarch_settings fmt::fmt
    PRIVATE tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
target_compile_definitions(fluxmarch_host
    PUBLIC FLUXMARCH_VERSION="${PROJECT_VERSION}"
    PRIVATE FLUXMARCH_MODULE_DIR="${FLUXMARCH_MODULE_DIR}")

add_executable(fluxmarch cli/commands.cpp cli/main.cpp cli/options.cpp cli/reports.cpp cli/terminal.cpp)
target_link_libraries(fluxmarch PRIVATE fluxmarch_host CLI11::CLI11)
set_target_properties(fluxmarch PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Most of the driver runs once, so it is built for a short wait. The reference solver is timed, and keeps -O3.
get_target_property(driver_sources fluxmarch_host SOURCES)
get_target_property(cli_sources fluxmarch SOURCES)
list(FILTER driver_sources EXCLUDE REGEX "reference/|expression|csv")
set_source_files_properties(${driver_sources} ${cli_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
