# Builds against an installed episweep: cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.18)
project(episweep_examples LANGUAGES C)

find_package(episweep 1 REQUIRED)
add_executable(classify_and_sweep classify_and_sweep.c)
target_link_libraries(classify_and_sweep PRIVATE episweep::episweep)
