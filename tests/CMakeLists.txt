find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_package(doctest CONFIG REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*_test.cc)
file(GLOB command_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} cli/test_*.py)
list(FILTER unit_sources INCLUDE REGEX ${DMGREP_TEST_FILTER})
list(FILTER command_tests INCLUDE REGEX ${DMGREP_TEST_FILTER})
if(NOT DMGREP_PLATFORM STREQUAL linux)
  list(FILTER unit_sources EXCLUDE REGEX /linux_test)
endif()

add_executable(dmgrep_tests unit/main.cc ${unit_sources})
target_include_directories(dmgrep_tests PRIVATE .)
target_compile_definitions(dmgrep_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_compile_options(dmgrep_tests PRIVATE -O1)
target_link_libraries(dmgrep_tests PRIVATE dmgrep_core dmgrep_${DMGREP_PLATFORM} doctest::doctest)
set_target_properties(dmgrep_tests PROPERTIES UNITY_BUILD ${DMGREP_UNITY} UNITY_BUILD_BATCH_SIZE 0
                      UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")
set_source_files_properties(unit/main.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)

foreach(source ${unit_sources})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME unit.${name} COMMAND dmgrep_tests --source-file=*/${name}.cc)
endforeach()

# The program as a system without a folder in src/platform would get it.
if(NOT TARGET dmgrep_posix)
  add_platform(posix)
endif()
add_executable(dmgrep_portable)
target_link_libraries(dmgrep_portable PRIVATE dmgrep_main dmgrep_posix)

if(DMGREP_SANITIZE MATCHES address)
  target_sources(dmgrep PRIVATE cli/quick_leak_check.cc)
endif()

# Loaded into the program, and so free of the sanitizers' flags.
add_library(odd_system MODULE cli/odd_system.cc)
set_target_properties(odd_system PROPERTIES COMPILE_OPTIONS "${warnings}" LINK_OPTIONS "")

set(environment DMGREP=$<TARGET_FILE:dmgrep> DMGREP_PORTABLE=$<TARGET_FILE:dmgrep_portable>
                DMGREP_ODD_SYSTEM=$<TARGET_FILE:odd_system> DMGREP_SANITIZE=${DMGREP_SANITIZE})
foreach(source ${command_tests})
  get_filename_component(name ${source} NAME_WE)
  add_test(NAME cli.${name} COMMAND Python3::Interpreter -B runner.py ${name} ${PROJECT_BINARY_DIR}/skipped.log
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/cli)
  set_tests_properties(cli.${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()

file(GLOB fuzzer_sources CONFIGURE_DEPENDS fuzz/*_fuzzer.cc)
add_library(dmgrep_fuzzing OBJECT EXCLUDE_FROM_ALL fuzz/fuzz.cc)
target_include_directories(dmgrep_fuzzing PUBLIC .)
target_link_libraries(dmgrep_fuzzing PUBLIC dmgrep_core)
if(DMGREP_FUZZERS)
  target_compile_options(dmgrep_core PRIVATE -fsanitize=fuzzer-no-link)
  # Without a sanitizer, nothing else gives the ordinary programs the hooks that count coverage.
  target_link_options(dmgrep_core INTERFACE -fsanitize=fuzzer-no-link)
  target_compile_options(dmgrep_fuzzing PUBLIC -fsanitize=fuzzer-no-link)
  foreach(source ${fuzzer_sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE dmgrep_fuzzing dmgrep_${DMGREP_PLATFORM})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
