# link_by_path(TARGET LIBRARY): makes TARGET load that very file of a shared library.
#
# The loader takes any loaded library of the same SONAME for the one that is asked for, and Kokkos has one SONAME whatever
# it is built for. So TARGET is first linked to an empty library whose SONAME is the path of the real one.
function(link_by_path target library)
    string(MAKE_C_IDENTIFIER "path_of_${library}" stand_in)
    if(NOT TARGET ${stand_in})
        file(CONFIGURE OUTPUT ${stand_in}.cpp CONTENT "")
        add_library(${stand_in} SHARED ${CMAKE_CURRENT_BINARY_DIR}/${stand_in}.cpp)
        set_target_properties(${stand_in} PROPERTIES NO_SONAME ON)
        target_link_options(${stand_in} PRIVATE LINKER:-soname,$<TARGET_SONAME_FILE:${library}>)
    endif()
    add_dependencies(${target} ${stand_in})
    target_link_options(${target} PRIVATE LINKER:--push-state,--no-as-needed,$<TARGET_FILE:${stand_in}>,--pop-state)
    set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS $<TARGET_FILE:${stand_in}>)
endfunction()
