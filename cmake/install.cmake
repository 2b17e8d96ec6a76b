# What is installed, and the packages. Every path in it is relative, so the whole tree may move.

include(CMakePackageConfigHelpers)
set(modules ${CMAKE_INSTALL_LIBDIR}/fluxmarch)
set(package_files ${CMAKE_INSTALL_LIBDIR}/cmake/fluxmarch)

install(TARGETS fluxmarch)
install(TARGETS fluxmarch_library EXPORT fluxmarch INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/fluxmarch TYPE INCLUDE)
get_property(cpu_modules GLOBAL PROPERTY FLUXMARCH_CPU_MODULES)
install(TARGETS ${cpu_modules} DESTINATION ${modules})
add_dependencies(fluxmarch_library ${cpu_modules})
add_dependencies(fluxmarch ${cpu_modules})
# Another build makes these, or leaves a note of why it did not.
foreach(file cuda-double.so cuda-single.so cuda-not-built.txt)
    install(FILES ${FLUXMARCH_MODULE_DIR}/${file} DESTINATION ${modules} OPTIONAL)
endforeach()

install(EXPORT fluxmarch NAMESPACE fluxmarch:: FILE fluxmarchConfig.cmake DESTINATION ${package_files})
write_basic_package_version_file(fluxmarchConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fluxmarchConfigVersion.cmake DESTINATION ${package_files})

install(FILES ${PROJECT_BINARY_DIR}/host/fluxmarch.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/host/fluxmarch.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME fluxmarch)
install(FILES README.md CONTRIBUTING.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fluxmarch)
install(DIRECTORY docs example DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fluxmarch)

# Kernels that are tuned for this processor would die on another, so they make no package.
if(PROJECT_IS_TOP_LEVEL AND NOT FLUXMARCH_NATIVE)
    set(CPACK_GENERATOR DEB TGZ)
    set(CPACK_PACKAGE_CONTACT "The fluxmarch developers")
    set(CPACK_PACKAGE_FILE_NAME fluxmarch-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
    set(CPACK_PACKAGE_DESCRIPTION
        "It marches advection, diffusion, Burgers' equations and gas dynamics\non boxes and on Gmsh and SU2 meshes.")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION science)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    file(CONFIGURE OUTPUT cpack_tools.cmake
        CONTENT "set(SHLIBDEPS_EXECUTABLE \"${CMAKE_CURRENT_LIST_DIR}/shlibdeps_without_cuda.sh\")\n")
    set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_BINARY_DIR}/cpack_tools.cmake)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
    if(FLUXMARCH_HAS_MPI)
        set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
    endif()
    include(CPack)
endif()
