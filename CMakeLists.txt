cmake_minimum_required(VERSION 3.18)
project(episweep VERSION 1.0.0 LANGUAGES C)

option(EPISWEEP_TESTS "Build the unit tests, if cmocka is found" ON)
option(EPISWEEP_WERROR "Treat compiler warnings as errors" OFF)
set(EPISWEEP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "Build type" FORCE)
endif()

include(cmake/Dependencies.cmake)
include(cmake/EmbedKernel.cmake)

if(EPISWEEP_WERROR)
  add_compile_options(-Werror)
endif()
if(EPISWEEP_SANITIZE)
  # At -O2 Clang takes minutes over the unrolled loops of src/orbits once they are instrumented.
  add_compile_options(-O1 -fsanitize=${EPISWEEP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${EPISWEEP_SANITIZE})
endif()

# src/kernel/steppers lies one level deeper: it is compiled with each model, at run time.
file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.c)
file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/[^/]*$")

add_library(episweep_core STATIC ${library_sources} ${embedded_kernel_source})
target_include_directories(episweep_core PUBLIC include src)
target_include_directories(episweep_core SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
target_compile_definitions(episweep_core PUBLIC _GNU_SOURCE ES_VERSION="${PROJECT_VERSION}")
# Contraction is off so that a result never depends on how a loop was unrolled or inlined.
target_compile_options(episweep_core PUBLIC -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno)
target_link_libraries(episweep_core PUBLIC ${episweep_dependencies})

if(cli_sources)
  add_executable(episweep ${cli_sources})
  target_link_libraries(episweep PRIVATE episweep_core)
  # `submit` looks for the batch scripts beside a program that is not installed.
  if(NOT PROJECT_BINARY_DIR STREQUAL PROJECT_SOURCE_DIR)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/slurm ${PROJECT_BINARY_DIR}/slurm SYMBOLIC)
  endif()
endif()

foreach(name dispatch one_batch)
  add_executable(bench_${name} EXCLUDE_FROM_ALL tests/bench/${name}.c)
  target_link_libraries(bench_${name} PRIVATE episweep_core)
endforeach()

include(cmake/Install.cmake)

if(EPISWEEP_TESTS)
  pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
endif()
if(EPISWEEP_TESTS AND CMOCKA_FOUND)
  enable_testing()
  add_custom_target(unit_tests)
  file(GLOB unit_test_sources CONFIGURE_DEPENDS tests/unit/test_*.c)
  foreach(source ${unit_test_sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE episweep_core PkgConfig::CMOCKA)
    add_dependencies(unit_tests ${name})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES TIMEOUT 300
                         ENVIRONMENT EPISWEEP_CACHE=${PROJECT_BINARY_DIR}/kernels)
  endforeach()
elseif(EPISWEEP_TESTS)
  message(STATUS "cmocka was not found, so the unit tests are left out")
endif()
