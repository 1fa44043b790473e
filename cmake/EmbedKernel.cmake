# The steppers are compiled together with each model at run time. The library carries their text,
# so that it needs no data folder. Included, this file sets up the rule; as a script, it runs it.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  file(GLOB stepper_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/kernel/steppers/*)
  set(embedded_kernel_source ${PROJECT_BINARY_DIR}/embedded_steppers.c)
  add_custom_command(
    OUTPUT ${embedded_kernel_source}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/src/kernel/steppers
            -DOUTPUT=${embedded_kernel_source} -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${stepper_files} ${CMAKE_CURRENT_LIST_FILE}
    VERBATIM)
  return()
endif()

file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*.[ch])
set(table "")
foreach(name ${names})
  file(READ ${FOLDER}/${name} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND table "\"${name}\", (const char[]){${bytes}0},\n")
endforeach()
file(WRITE ${OUTPUT} "const char *const es_stepper_files[] = {\n${table}0};\n")
