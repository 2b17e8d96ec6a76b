# The driver. It loads the kernels at run time, and links none of Kokkos or CUDA.

find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)

add_library(fluxmarch_host STATIC
    backends/engine.cpp
    backends/modules.cpp
    case/case_file.cpp
    case/document.cpp
    case/finish_mesh.cpp
    case/formula_reader.cpp
    case/initial_file.cpp
    case/input_file.cpp
    case/load.cpp
    case/missing_file.cpp
    case/overrides.cpp
    case/place_check.cpp
    case/read_boundaries.cpp
    case/read_box.cpp
    case/read_equation.cpp
    case/read_fields.cpp
    case/read_mesh.cpp
    case/read_output.cpp
    case/read_scheme.cpp
    case/read_shock_tube.cpp
    case/read_steady.cpp
    case/read_system.cpp
    case/read_time.cpp
    case/section.cpp
    case/typed_toml.cpp
    case/variations.cpp
    checkpoint/case_changes.cpp
    checkpoint/checkpoint_file.cpp
    checkpoint/checkpoints.cpp
    checkpoint/hdf5_file.cpp
    checkpoint/seal.cpp
    convergence/levels.cpp
    convergence/mesh_difference.cpp
    formula/compiler.cpp
    formula/derivative.cpp
    formula/expression.cpp
    formula/parser.cpp
    formula/separation.cpp
    formula/tokens.cpp
    march/archived_records.cpp
    march/cfl_policy.cpp
    march/failure.cpp
    march/field_accounts.cpp
    march/march.cpp
    march/observations.cpp
    march/problem.cpp
    march/rate_estimate.cpp
    march/rate_hold.cpp
    march/simulation.cpp
    march/stepper.cpp
    march/von_neumann.cpp
    mesh/box_elements.cpp
    mesh/box_patches.cpp
    mesh/connect.cpp
    mesh/dual.cpp
    mesh/elements.cpp
    mesh/gmsh.cpp
    mesh/locate.cpp
    mesh/measures.cpp
    mesh/mesh_patches.cpp
    mesh/ordering.cpp
    mesh/periodic.cpp
    mesh/periodic_motions.cpp
    mesh/point_search.cpp
    mesh/readers.cpp
    mesh/scanner.cpp
    mesh/shape_facts.cpp
    mesh/sorter.cpp
    mesh/su2.cpp
    output/csv.cpp
    output/folder_lock.cpp
    output/folders.cpp
    output/json.cpp
    output/matrix_market.cpp
    output/recorder.cpp
    output/report_files.cpp
    output/result_folder.cpp
    output/vtk.cpp
    output/vtu.cpp
    output/whole_file.cpp
    parallel/cut_box.cpp
    parallel/cut_mesh.cpp
    parallel/placement.cpp
    parallel/share.cpp
    parallel/team.cpp
    parallel/team_marcher.cpp
    plot/axis.cpp
    plot/bars.cpp
    plot/canvas.cpp
    plot/chart.cpp
    plot/colour_map.cpp
    plot/markup.cpp
    plot/palette.cpp
    reference/box_space.cpp
    reference/box_system.cpp
    reference/line.cpp
    reference/mesh_fluxes.cpp
    reference/mesh_rates.cpp
    reference/mesh_slopes.cpp
    reference/mesh_space.cpp
    reference/reference.cpp
    reference/sampler.cpp
    reference/space.cpp
    reference/steady_space.cpp
    reference/stepping.cpp
    reference/system_faces.cpp
    report/bench_report.cpp
    report/compare_report.cpp
    report/converge_report.cpp
    report/field_figures.cpp
    report/film.cpp
    report/history_figures.cpp
    report/page.cpp
    report/report.cpp
    report/run_report.cpp
    report/slices.cpp
    report/stability_figures.cpp
    report/stability_report.cpp
    stability/boundedness.cpp
    stability/disturbance.cpp
    stability/disturbance_law.cpp
    stability/limit_search.cpp
    stability/modes.cpp
    stability/prediction.cpp
    stability/specimen.cpp
    steady/assembly.cpp
    steady/direct.cpp
    steady/eigen_solvers.cpp
    steady/floating_cells.cpp
    steady/steady_solve.cpp
    steady/thomas.cpp
    studies/bench.cpp
    studies/compare.cpp
    studies/converge.cpp
    studies/info.cpp
    studies/mesh_report.cpp
    studies/run.cpp
    studies/stability.cpp
    studies/verify.cpp
    support/errors.cpp
    support/free_memory.cpp
    support/read_file.cpp
    support/summary.cpp
    text/csv_rows.cpp
    text/encoding.cpp
    text/spelling.cpp
    text/text_pieces.cpp
    text/words.cpp)
embed_cases(fluxmarch_host shipped_cases ${PROJECT_SOURCE_DIR}/configs/*.toml)
embed_cases(fluxmarch_host shipped_meshes ${PROJECT_SOURCE_DIR}/configs/meshes/*.msh)
embed_cases(fluxmarch_host benchmark_cases ${PROJECT_SOURCE_DIR}/bench/cases/*.toml)
target_link_libraries(fluxmarch_host
    PUBLIC fluxmarch_settings fmt::fmt
    PRIVATE Eigen3::Eigen tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB HDF5::HDF5
    ${CMAKE_DL_LIBS})
if(FLUXMARCH_HAS_MPI)
    target_sources(fluxmarch_host PRIVATE parallel/metis.cpp parallel/mpi.cpp)
    target_include_directories(fluxmarch_host SYSTEM PRIVATE ${FLUXMARCH_METIS_HEADERS})
    target_link_libraries(fluxmarch_host PRIVATE ${FLUXMARCH_METIS})
else()
    target_sources(fluxmarch_host PRIVATE parallel/without_mpi.cpp)
endif()
if(HDF5_IS_PARALLEL)
    target_link_libraries(fluxmarch_host PRIVATE MPI::MPI_CXX)
endif()
file(RELATIVE_PATH modules_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/fluxmarch)
target_compile_definitions(fluxmarch_host
    PUBLIC FLUXMARCH_VERSION="${PROJECT_VERSION}"
    PRIVATE FLUXMARCH_MODULES_FROM_PROGRAM="${modules_from_program}")

target_precompile_headers(fluxmarch_host PRIVATE
    <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional> <set> <vector> <fmt/format.h>)

add_library(fluxmarch_options OBJECT cli/options.cpp)
target_link_libraries(fluxmarch_options PUBLIC fluxmarch_host PRIVATE CLI11::CLI11)

add_executable(fluxmarch cli/commands.cpp cli/listings.cpp cli/main.cpp cli/terminal.cpp)
target_link_libraries(fluxmarch PRIVATE fluxmarch_options)

add_executable(fluxmarch_write_manuals manuals/main.cpp)
target_link_libraries(fluxmarch_write_manuals PRIVATE fluxmarch_options)
add_custom_command(OUTPUT fluxmarch.1 fluxmarch.bash COMMAND fluxmarch_write_manuals DEPENDS fluxmarch_write_manuals)
add_custom_target(fluxmarch_manuals ALL DEPENDS fluxmarch.1 fluxmarch.bash)

add_library(fluxmarch_library SHARED library/library.cpp)
add_library(fluxmarch::fluxmarch ALIAS fluxmarch_library)
target_link_libraries(fluxmarch_library PRIVATE fluxmarch_host)
target_link_options(fluxmarch_library PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/library/exports.map LINKER:--as-needed)
target_include_directories(fluxmarch_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(fluxmarch_library INTERFACE cxx_std_17)
set_target_properties(fluxmarch_library PROPERTIES
    OUTPUT_NAME fluxmarch EXPORT_NAME fluxmarch VERSION ${PROJECT_VERSION} SOVERSION 0)
# Both lie beside the folder of modules, and keep the way to libraries from outside the system when they are installed.
set_target_properties(fluxmarch fluxmarch_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
    RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}> LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)

# Most of the driver runs once, so it is built for a short wait: at -O1, and several files at a time.
foreach(target fluxmarch fluxmarch_host fluxmarch_library fluxmarch_options fluxmarch_write_manuals)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
# It is also part of the shared library, whose code would otherwise not be inlined.
set_target_properties(fluxmarch_host PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(fluxmarch_host PRIVATE -fno-semantic-interposition)
# The fuzzers link one of their own in its place.
set_source_files_properties(support/free_memory.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(fluxmarch_host PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
get_target_property(hot_sources fluxmarch_host SOURCES)
list(FILTER hot_sources INCLUDE REGEX
    "^reference/|^steady/|^text/|/(expression|csv|elements|connect|measures|shape_facts|sorter|initial_file|place_check|scanner|gmsh|ordering|point_search|cut_mesh)\\.cpp")
# g++ crashes on a precompiled header of another level of optimisation.
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
