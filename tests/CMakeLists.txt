find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(dmgrep_tests ${unit_sources})
target_include_directories(dmgrep_tests PRIVATE .)
target_compile_definitions(dmgrep_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(dmgrep_tests PRIVATE -O1)
target_link_libraries(dmgrep_tests PRIVATE dmgrep_core)

foreach(source ${unit_sources})
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_test$")
    add_test(NAME unit.${name} COMMAND dmgrep_tests --source-file=*/${name}.cc)
  endif()
endforeach()

file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(source ${command_tests})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME cli.${name} COMMAND Python3::Interpreter -B -m unittest ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli.${name} PROPERTIES
                       ENVIRONMENT "DMGREP=$<TARGET_FILE:dmgrep>;DMGREP_SANITIZE=${DMGREP_SANITIZE}")
endforeach()
