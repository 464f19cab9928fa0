# Defines dmgrep_dependencies, which carries the libraries. Each is found through its own pkg-config file or
# CMake package, so that its headers and its binary come from one prefix.

include(CheckLinkerFlag)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)

add_library(dmgrep_dependencies INTERFACE)
target_link_libraries(dmgrep_dependencies INTERFACE Threads::Threads Iconv::Iconv)

# Sets `result` to the static form of a pkg-config module and of all that it needs, or to nothing if any is missing.
function(find_static_libraries module result)
  set(${result} "" PARENT_SCOPE)
  foreach(name IN LISTS ${module}_STATIC_LIBRARIES)
    if(name MATCHES "^(m|rt|dl|pthread|atomic)$")  # parts of the C library and the compiler
      list(APPEND libraries ${name})
      continue()
    endif()
    find_library(${name}_ARCHIVE lib${name}.a PATHS ${${module}_STATIC_LIBRARY_DIRS} ${${module}_LIBDIR}
                 PATH_SUFFIXES ${CMAKE_LIBRARY_ARCHITECTURE} NO_DEFAULT_PATH)
    mark_as_advanced(${name}_ARCHIVE)
    if(NOT ${name}_ARCHIVE)
      message(STATUS "Linking ${module} dynamically: there is no lib${name}.a beside it")
      return()
    endif()
    list(APPEND libraries ${${name}_ARCHIVE})
  endforeach()
  set(${result} ${libraries} PARENT_SCOPE)
endfunction()

# Sets MODULE_IS_STATIC.
function(use_module module)
  pkg_check_modules(${module} REQUIRED ${module})
  target_include_directories(dmgrep_dependencies SYSTEM INTERFACE ${${module}_INCLUDE_DIRS})
  target_compile_options(dmgrep_dependencies INTERFACE ${${module}_CFLAGS_OTHER})
  if(ARGN STREQUAL HEADERS_ONLY)
    return()
  endif()
  if(DMGREP_STATIC_DEPENDENCIES)
    find_static_libraries(${module} archives)
  endif()
  if(archives)
    target_link_libraries(dmgrep_dependencies INTERFACE ${archives})
    set(${module}_IS_STATIC ON PARENT_SCOPE)
  else()
    target_link_libraries(dmgrep_dependencies INTERFACE ${${module}_LINK_LIBRARIES} ${${module}_LDFLAGS_OTHER})
  endif()
endfunction()

use_module(re2)
use_module(libpcre2-8)
use_module(minizip)
use_module(expat)
use_module(libzstd)
use_module(liblzma)
use_module(libutf8proc)
use_module(libhwy HEADERS_ONLY)
use_module(libxxhash HEADERS_ONLY)

# Some releases of RE2 name an older language standard in their flags.
get_target_property(flags dmgrep_dependencies INTERFACE_COMPILE_OPTIONS)
list(FILTER flags EXCLUDE REGEX "^-std=|NOTFOUND$")
set_target_properties(dmgrep_dependencies PROPERTIES INTERFACE_COMPILE_OPTIONS "${flags}")

# ISA-L inflates gzip much faster than zlib, but not every platform has it.
pkg_check_modules(libisal QUIET libisal)
if(libisal_FOUND)
  use_module(libisal)
else()
  use_module(zlib)
  target_compile_definitions(dmgrep_dependencies INTERFACE DMGREP_USE_ZLIB)
endif()

# bzip2 ships neither kind of description, so its header is looked for beside the library.
set(names bz2)
if(DMGREP_STATIC_DEPENDENCIES)
  list(PREPEND names libbz2.a)
endif()
find_library(bzip2_LIBRARY NAMES ${names} NAMES_PER_DIR REQUIRED)
get_filename_component(folder ${bzip2_LIBRARY} DIRECTORY)
find_path(bzip2_INCLUDE_DIR bzlib.h PATHS ${folder}/../include ${folder}/../../include NO_DEFAULT_PATH)
find_path(bzip2_INCLUDE_DIR bzlib.h REQUIRED)
target_include_directories(dmgrep_dependencies SYSTEM INTERFACE ${bzip2_INCLUDE_DIR})
target_link_libraries(dmgrep_dependencies INTERFACE ${bzip2_LIBRARY})

find_package(Boost CONFIG REQUIRED)
get_filename_component(folder ${Boost_DIR}/../.. ABSOLUTE)
if(DMGREP_STATIC_DEPENDENCIES AND EXISTS ${folder}/libboost_program_options.a)
  set(Boost_USE_STATIC_LIBS ON)
endif()
find_package(Boost CONFIG REQUIRED COMPONENTS program_options)
target_link_libraries(dmgrep_dependencies INTERFACE Boost::program_options)

# A shared C++ library brings the shared runtime, and a program must not have two.
if(re2_IS_STATIC AND Boost_USE_STATIC_LIBS AND NOT DMGREP_SANITIZE)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" DMGREP_HAS_STATIC_RUNTIME)
  if(DMGREP_HAS_STATIC_RUNTIME)
    target_link_options(dmgrep_dependencies INTERFACE -static-libstdc++ -static-libgcc)
  endif()
endif()
