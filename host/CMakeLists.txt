# The driver. It loads the kernels at run time, and links none of Kokkos or CUDA.

include(${PROJECT_SOURCE_DIR}/cmake/embed_cases.cmake)

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
# The programs and the library have targets of their own, and MPI is a choice.
list(FILTER host_sources EXCLUDE REGEX "^(cli|library|manuals)/|^parallel/(metis|mpi|without_mpi)\\.cpp")
add_library(fluxmarch_host STATIC ${host_sources})
embed_cases(fluxmarch_host shipped_cases ${PROJECT_SOURCE_DIR}/configs/*.toml)
embed_cases(fluxmarch_host shipped_meshes ${PROJECT_SOURCE_DIR}/configs/meshes/*.msh)
embed_cases(fluxmarch_host shipped_data ${PROJECT_SOURCE_DIR}/configs/data/*)
embed_cases(fluxmarch_host benchmark_cases ${PROJECT_SOURCE_DIR}/bench/cases/*.toml)
embed_cases(fluxmarch_host more_benchmark_cases ${PROJECT_SOURCE_DIR}/bench/cases/more/*.toml)
embed_cases(fluxmarch_host page_scripts ${CMAKE_CURRENT_SOURCE_DIR}/report/page/*.js)
embed_cases(fluxmarch_host page_styles ${CMAKE_CURRENT_SOURCE_DIR}/report/page/*.css)
embed_font(fluxmarch_host ${FLUXMARCH_FONT})
target_link_libraries(fluxmarch_host
    PUBLIC fluxmarch_settings fmt::fmt
    PRIVATE Eigen3::Eigen tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB HDF5::HDF5
    Freetype::Freetype GIF::GIF LibLZMA::LibLZMA pugixml::pugixml ${FLUXMARCH_LZ4}
    $<$<BOOL:${FLUXMARCH_ICONV}>:${FLUXMARCH_ICONV}> ${CMAKE_DL_LIBS})
target_include_directories(fluxmarch_host SYSTEM PRIVATE ${FLUXMARCH_LZ4_HEADERS})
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

# Most of the driver runs once, so it is built for a short wait: at -O1, and a folder at a time.
foreach(target fluxmarch fluxmarch_host fluxmarch_library fluxmarch_options fluxmarch_write_manuals)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
# It is also part of the shared library, whose code would otherwise not be inlined.
set_target_properties(fluxmarch_host PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(fluxmarch_host PRIVATE -fno-semantic-interposition)
# The fuzzers link one of their own in its place.
set_source_files_properties(support/free_memory.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(fluxmarch_host PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS host_sources)
    cmake_path(GET source PARENT_PATH folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
endforeach()
set(hot_sources ${host_sources})
list(FILTER hot_sources INCLUDE REGEX
    "^(data|reference|steady|text|vtk)/|/(poisson|cell_locator|expression|csv|elements|connect|measures|shape_facts|sorter|initial_file|place_check|scanner|gmsh|ordering|point_search|bitmap|image_files|packed_numbers|cut_mesh|mesh_excerpt|step_classes|cell_rate_estimate)\\.cpp")
# g++ crashes on a precompiled header of another level of optimisation.
set_source_files_properties(${hot_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_PRECOMPILE_HEADERS ON)
