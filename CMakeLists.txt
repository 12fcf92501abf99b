# Lets a CMake project take myrmex as source, through FetchContent or add_subdirectory. Cargo does the building. The
# target myrmex::myrmex is the static library, or with BUILD_SHARED_LIBS the shared one. myrmex::static is always
# the static one.

cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS Cargo.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(myrmex VERSION ${version} LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)

# SWI-Prolog's pack_install builds from the root, and must install nothing but the pack.
set(is_pack FALSE)
if(is_top_level AND SWIPL AND DEFINED ENV{SWIPL_PACK_VERSION})
  set(is_pack TRUE)
  set(MYRMEX_INSTALL OFF CACHE BOOL "" FORCE)
  set(MYRMEX_PREBUILT "$ENV{PREBUILT}" CACHE PATH "" FORCE)
endif()

option(MYRMEX_INSTALL "Build the command too, and install what `make install` does" ${is_top_level})
set(MYRMEX_PREBUILT "" CACHE PATH "A folder with the libraries of this version, to use in place of Cargo")
set(MYRMEX_RUST_TARGET "" CACHE STRING "The Rust target triple, for cross-compiling")

if(MYRMEX_PREBUILT)
  set(built "${MYRMEX_PREBUILT}")
else()
  find_program(MYRMEX_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
  if(NOT MYRMEX_CARGO)
    message(FATAL_ERROR "myrmex needs Cargo: install Rust 1.89 or later; see https://rustup.rs")
  endif()
  set(cargo_folder "${PROJECT_BINARY_DIR}/cargo")
  if(NOT "$ENV{CARGO_TARGET_DIR}" STREQUAL "")
    get_filename_component(cargo_folder "$ENV{CARGO_TARGET_DIR}" ABSOLUTE)
  endif()
  # A solver without optimisation is of no use, so a host's debug build gets the release profile too.
  set(cargo_flags --release --locked --target-dir "${cargo_folder}")
  if(MYRMEX_RUST_TARGET)
    list(APPEND cargo_flags --target "${MYRMEX_RUST_TARGET}")
    string(APPEND cargo_folder "/${MYRMEX_RUST_TARGET}")
  endif()
  if(NOT MYRMEX_INSTALL)
    list(APPEND cargo_flags --lib --no-default-features)
  endif()
  set(built "${cargo_folder}/release")
endif()

set(static_file "${built}/${CMAKE_STATIC_LIBRARY_PREFIX}myrmex${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
  set(shared_file "${built}/myrmex.dll")
  set(import_file "${built}/${CMAKE_IMPORT_LIBRARY_PREFIX}myrmex.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
  set(system_libraries kernel32 ntdll userenv ws2_32 dbghelp bcrypt advapi32)
else()
  set(shared_file "${built}/libmyrmex${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set(import_file "")
  set(system_libraries pthread ${CMAKE_DL_LIBS} m $<$<PLATFORM_ID:Darwin>:iconv>)
endif()

add_library(myrmex_static STATIC IMPORTED GLOBAL)
set_target_properties(myrmex_static PROPERTIES
  IMPORTED_LOCATION "${static_file}" INTERFACE_LINK_LIBRARIES "${system_libraries}")
add_library(myrmex_shared SHARED IMPORTED GLOBAL)
set_target_properties(myrmex_shared PROPERTIES
  IMPORTED_LOCATION "${shared_file}" IMPORTED_IMPLIB "${import_file}" IMPORTED_NO_SONAME TRUE)

set_target_properties(myrmex_static myrmex_shared PROPERTIES
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if(CXX IN_LIST languages)
  set_target_properties(myrmex_static myrmex_shared PROPERTIES INTERFACE_COMPILE_FEATURES cxx_std_17)
endif()

add_library(myrmex::static ALIAS myrmex_static)
if(BUILD_SHARED_LIBS)
  add_library(myrmex::myrmex ALIAS myrmex_shared)
else()
  add_library(myrmex::myrmex ALIAS myrmex_static)
endif()

if(NOT MYRMEX_PREBUILT)
  add_custom_target(myrmex_cargo ALL
    COMMAND "${MYRMEX_CARGO}" build ${cargo_flags}
    BYPRODUCTS "${static_file}" "${shared_file}" ${import_file}
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
  add_dependencies(myrmex_static myrmex_cargo)
  add_dependencies(myrmex_shared myrmex_cargo)
endif()

if(MYRMEX_INSTALL AND WIN32)
  install(PROGRAMS "${built}/myrmex.exe" "${shared_file}" DESTINATION bin)
  install(FILES "${static_file}" "${import_file}" DESTINATION lib)
  install(DIRECTORY include/ DESTINATION include)
elseif(MYRMEX_INSTALL)
  include(GNUInstallDirs)
  install(CODE "
    execute_process(
      COMMAND \"${CMAKE_COMMAND}\" -E env \"PREFIX=\${CMAKE_INSTALL_PREFIX}\" \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\"
        \"CC=${CMAKE_C_COMPILER}\" sh \"${PROJECT_SOURCE_DIR}/bindings/c/install.sh\" install \"${built}\"
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR \"myrmex could not be installed\")
    endif()")
endif()

if(is_pack)
  add_subdirectory(bindings/prolog)
endif()
