# find_package(episweep) gives the target episweep::episweep.
include(CMakeFindDependencyMacro)
enable_language(C) # finding MPI's C interface needs it, even in a C++ project
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/episweepTargets.cmake)
