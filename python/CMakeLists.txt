# The Python package. Its module is the driver itself, and finds the back ends beside it as the program does.

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
    OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS src/cells.cpp src/module.cpp src/runs.cpp src/studies.cpp)
target_link_libraries(_core PRIVATE fluxmarch_host)
# Another package in the process may have its own fmt or toml++.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
set(package ${CMAKE_CURRENT_BINARY_DIR}/fluxmarch)
set_target_properties(_core PROPERTIES UNITY_BUILD ON INSTALL_RPATH_USE_LINK_PATH ON LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)

if(SKBUILD)
    install(TARGETS _core fluxmarch DESTINATION fluxmarch)
    install(DIRECTORY ${FLUXMARCH_MODULE_DIR}/ DESTINATION fluxmarch/backends FILES_MATCHING PATTERN *.so PATTERN *.txt)
else()
    # With build/python on its path, Python takes the package from this checkout.
    file(MAKE_DIRECTORY ${package})
    file(GLOB sources CONFIGURE_DEPENDS fluxmarch/*.py)
    foreach(target IN LISTS sources ITEMS ${PROJECT_BINARY_DIR}/fluxmarch ${FLUXMARCH_MODULE_DIR})
        cmake_path(GET target FILENAME name)
        file(CREATE_LINK ${target} ${package}/${name} SYMBOLIC)
    endforeach()
endif()
