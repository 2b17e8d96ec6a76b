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
    case/document.cpp
    case/formula_reader.cpp
    case/load.cpp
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
    march/cfl_policy.cpp
    march/failure.cpp
    march/field_accounts.cpp
    march/keeping.cpp
    march/march.cpp
    march/observations.cpp
    march/problem.cpp
    march/rate_estimate.cpp
    march/rate_hold.cpp
    march/simulation.cpp
    march/stepper.cpp
    march/von_neumann.cpp
    mesh/boundary_map.cpp
    mesh/box_elements.cpp
    mesh/connect.cpp
    mesh/dual.cpp
    mesh/elements.cpp
    mesh/gmsh.cpp
    mesh/locate.cpp
    mesh/ordering.cpp
    mesh/periodic.cpp
    mesh/periodic_motions.cpp
    mesh/point_search.cpp
    mesh/readers.cpp
    mesh/scanner.cpp
    mesh/su2.cpp
    mesh/wall_map.cpp
    output/csv.cpp
    output/folder_lock.cpp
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
    plot/canvas.cpp
    plot/chart.cpp
    plot/colour_map.cpp
    plot/markup.cpp
    plot/palette.cpp
    reference/box_space.cpp
    reference/box_system.cpp
    reference/line.cpp
    reference/mesh_fluxes.cpp
    reference/mesh_space.cpp
    reference/reference.cpp
    reference/sampler.cpp
    reference/space.cpp
    reference/steady_space.cpp
    reference/system_faces.cpp
    report/converge_report.cpp
    report/field_figures.cpp
    report/film.cpp
    report/history_figures.cpp
    report/page.cpp
    report/report.cpp
    report/run_report.cpp
    report/slices.cpp
    report/speed_reports.cpp
    report/stability_figures.cpp
    report/stability_report.cpp
    stability/boundedness.cpp
    stability/disturbance.cpp
    stability/limit_search.cpp
    stability/modes.cpp
    stability/prediction.cpp
    stability/specimen.cpp
    steady/assembly.cpp
    steady/direct.cpp
    steady/eigen_solvers.cpp
    steady/floating_cells.cpp
    steady/settle.cpp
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
    support/words.cpp)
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
target_compile_definitions(fluxmarch_host
    PUBLIC FLUXMARCH_VERSION="${PROJECT_VERSION}"
    PRIVATE FLUXMARCH_MODULE_DIR="${FLUXMARCH_MODULE_DIR}")

target_precompile_headers(fluxmarch_host PRIVATE
    <algorithm> <cmath> <filesystem> <functional> <map> <memory> <optional> <set> <vector> <fmt/format.h>)

add_executable(fluxmarch cli/commands.cpp cli/listings.cpp cli/main.cpp cli/options.cpp cli/terminal.cpp)
target_link_libraries(fluxmarch PRIVATE fluxmarch_host CLI11::CLI11)
set_target_properties(fluxmarch PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Most of the driver runs once, so it is built for a short wait: at -O1, and several files at a time.
target_compile_options(fluxmarch_host PRIVATE $<$<CONFIG:Release>:-O1>)
target_compile_options(fluxmarch PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(fluxmarch_host PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
get_target_property(hot_sources fluxmarch_host SOURCES)
list(FILTER hot_sources INCLUDE REGEX
    "^reference/|^steady/|/(expression|csv|elements|connect|scanner|gmsh|ordering|point_search|cut_mesh)\\.cpp")
# g++ crashes on a precompiled header of another level of optimisation.
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
