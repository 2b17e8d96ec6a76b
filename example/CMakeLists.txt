cmake_minimum_required(VERSION 3.21)
project(wave CXX)

set(FLUXMARCH_URL "" CACHE STRING "A git URL to build fluxmarch from, in place of an installed one")
if(FLUXMARCH_URL)
    include(FetchContent)
    FetchContent_Declare(fluxmarch GIT_REPOSITORY ${FLUXMARCH_URL} GIT_TAG HEAD)
    FetchContent_MakeAvailable(fluxmarch)
else()
    find_package(fluxmarch REQUIRED)
endif()

add_executable(wave wave.cpp)
target_link_libraries(wave PRIVATE fluxmarch::fluxmarch)
