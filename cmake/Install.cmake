# The shared library, what `cmake --install` puts in place, and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)

# The program and the library share their objects. Only what is marked ES_API is exported.
set_target_properties(episweep_core PROPERTIES POSITION_INDEPENDENT_CODE ON
                                               C_VISIBILITY_PRESET hidden)
add_library(episweep_shared SHARED $<TARGET_OBJECTS:episweep_core>)
set_target_properties(episweep_shared PROPERTIES OUTPUT_NAME episweep EXPORT_NAME episweep
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                      LINKER_LANGUAGE C)
target_include_directories(episweep_shared INTERFACE
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(episweep_shared PUBLIC MPI::MPI_C PRIVATE ${episweep_dependencies})
# Open MPI's and MPICH's old C++ bindings would need a further library from a C++ caller.
target_compile_definitions(episweep_shared INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# Hidden visibility misses what GCC makes for target_clones and OpenMP, so the exports are listed.
file(GLOB public_headers CONFIGURE_DEPENDS include/episweep/*.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${public_headers})
set(exports "")
foreach(header ${public_headers})
  file(READ ${header} text)
  string(REGEX MATCHALL "\nES_API [^(]+" declarations "${text}")
  string(REGEX REPLACE "\nES_API [^;]*[ *\n]" "" names "${declarations}")
  list(APPEND exports ${names})
endforeach()
set(export_map ${PROJECT_BINARY_DIR}/exports.map)
file(CONFIGURE OUTPUT ${export_map} CONTENT "{ global: @exports@; local: *; };\n" @ONLY)
target_link_options(episweep_shared PRIVATE LINKER:--version-script=${export_map})
set_target_properties(episweep_shared PROPERTIES LINK_DEPENDS ${export_map})
# Libraries from a cluster's modules are still found when the modules are not loaded.
set_target_properties(episweep episweep_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# Building the program, as plain `make` does, builds all that is installed.
add_dependencies(episweep episweep_shared)
add_custom_command(TARGET episweep POST_BUILD
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:episweep> -DVERSION=${PROJECT_VERSION}
          -DOUTPUT=${PROJECT_BINARY_DIR}/episweep.1 -P ${packaging}/ManPage.cmake
  VERBATIM)

# The pkg-config file finds the prefix from its own place, so an installed tree can be moved.
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE pc_mpi_cflags)
list(JOIN pc_mpi_cflags " " pc_mpi_cflags)
list(JOIN MPI_C_LIBRARIES " " pc_mpi_libs)
configure_file(${packaging}/episweep.pc.in episweep.pc @ONLY)
write_basic_package_version_file(episweepConfigVersion.cmake COMPATIBILITY SameMajorVersion)

set(cmake_destination ${CMAKE_INSTALL_LIBDIR}/cmake/episweep)
install(TARGETS episweep)
install(TARGETS episweep_shared EXPORT episweepTargets)
install(EXPORT episweepTargets NAMESPACE episweep:: DESTINATION ${cmake_destination})
install(FILES ${packaging}/episweepConfig.cmake ${PROJECT_BINARY_DIR}/episweepConfigVersion.cmake
        DESTINATION ${cmake_destination})
install(FILES ${PROJECT_BINARY_DIR}/episweep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(DIRECTORY include/episweep TYPE INCLUDE)
install(DIRECTORY jobs slurm examples DESTINATION ${CMAKE_INSTALL_DATADIR}/episweep
        USE_SOURCE_PERMISSIONS PATTERN *.h5 EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC)
install(FILES ${PROJECT_BINARY_DIR}/episweep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${packaging}/completion.bash RENAME episweep
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The episweep project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "parameter sweeps that test theorems about epidemic models")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Tries the claims of an ODE model on millions of parameter sets, on one machine\n\
or a cluster, and reports where each holds and where it fails.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # also has ldconfig run
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Each model is compiled when it is first run.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | clang, libc6-dev, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, bash-completion, slurm-client")
include(CPack)
