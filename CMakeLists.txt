cmake_minimum_required(VERSION 3.18)
project(episweep VERSION 1.0.0 LANGUAGES C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(SUNDIALS REQUIRED CONFIG)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET yaml-0.1 jansson gsl lapacke)
pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

include(cmake/EmbedKernel.cmake)

file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.c)
file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")

add_library(episweep_core STATIC ${library_sources} ${embedded_kernel_source})
target_include_directories(episweep_core PUBLIC include src)
target_compile_definitions(episweep_core PUBLIC _GNU_SOURCE ES_VERSION="${PROJECT_VERSION}")
# Contraction is off so that a result never depends on how a loop was unrolled or inlined.
target_compile_options(episweep_core PUBLIC -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
target_link_libraries(episweep_core PUBLIC MPI::MPI_C OpenMP::OpenMP_C hdf5::hdf5 hdf5::hdf5_hl
                      SUNDIALS::cvode SUNDIALS::nvecserial PkgConfig::LIBS ${CMAKE_DL_LIBS} m)

if(cli_sources)
  add_executable(episweep ${cli_sources})
  target_link_libraries(episweep PRIVATE episweep_core)
endif()

enable_testing()
file(GLOB unit_tests CONFIGURE_DEPENDS tests/unit/test_*.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE episweep_core PkgConfig::CMOCKA)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
