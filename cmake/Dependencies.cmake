# Finds the libraries and lists their targets in episweep_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 in ${HDF5_INCLUDE_DIRS} was built without MPI. Install or load a "
                      "parallel HDF5, and configure a fresh build folder with -DHDF5_ROOT=PREFIX.")
endif()

# SUNDIALS accepts no other major version than the one asked for, so the check is made here.
find_package(SUNDIALS REQUIRED CONFIG)
if(SUNDIALS_VERSION VERSION_LESS 6)
  message(FATAL_ERROR "SUNDIALS 6 or 7 is needed, and ${SUNDIALS_DIR} holds ${SUNDIALS_VERSION}. "
                      "Name a newer one with -DSUNDIALS_ROOT=PREFIX.")
endif()

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET yaml-0.1 jansson gsl lapacke)

set(episweep_dependencies MPI::MPI_C OpenMP::OpenMP_C hdf5::hdf5 hdf5::hdf5_hl SUNDIALS::cvode
                          SUNDIALS::nvecserial PkgConfig::LIBS ${CMAKE_DL_LIBS} m)
if(TARGET SUNDIALS::core) # new in version 7
  list(APPEND episweep_dependencies SUNDIALS::core)
endif()
