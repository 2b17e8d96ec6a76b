# Environment modules and conda tell of their libraries in variables that CMake does not read.
# These come after CMAKE_PREFIX_PATH, and before the system's folders.

foreach(variable CPLUS_INCLUDE_PATH CPATH)
    cmake_path(CONVERT "$ENV{${variable}}" TO_CMAKE_PATH_LIST folders)
    list(PREPEND CMAKE_SYSTEM_INCLUDE_PATH ${folders})
endforeach()
cmake_path(CONVERT "$ENV{LIBRARY_PATH}" TO_CMAKE_PATH_LIST folders)
list(PREPEND CMAKE_SYSTEM_LIBRARY_PATH ${folders})
list(PREPEND CMAKE_SYSTEM_PREFIX_PATH $ENV{CONDA_PREFIX})
