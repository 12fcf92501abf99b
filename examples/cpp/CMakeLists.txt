# Builds the examples against an installed myrmex, or with -DMYRMEX_URL=... against its sources in a git repository.

cmake_minimum_required(VERSION 3.16)
project(configurator LANGUAGES CXX)

if(MYRMEX_URL)
  include(FetchContent)
  FetchContent_Declare(myrmex GIT_REPOSITORY ${MYRMEX_URL} GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(myrmex)
else()
  find_package(myrmex 0.1 REQUIRED)
endif()

add_executable(configurator configurator.cpp)
target_link_libraries(configurator PRIVATE myrmex::myrmex)

add_executable(routing routing.cpp)
target_link_libraries(routing PRIVATE myrmex::myrmex)
