# What pack_install builds. The library is linked in, and the pack's prolog/ and lib/ folders are made at its root.

file(GLOB sources c/*.c)
add_library(myrmex4pl MODULE ${sources})
set_target_properties(myrmex4pl PROPERTIES
  PREFIX "" SUFFIX ".$ENV{SWIPL_MODULE_EXT}" C_STANDARD 11 C_VISIBILITY_PRESET hidden)
target_include_directories(myrmex4pl PRIVATE "$ENV{SWIPL_INCLUDE_DIRS}")
find_package(Threads REQUIRED)
target_link_libraries(myrmex4pl PRIVATE myrmex::static Threads::Threads)

# The library's threads, and blobs that are still to be collected, need its code: it must never be unloaded.
if(WIN32)
  target_link_directories(myrmex4pl PRIVATE "$ENV{SWIPL_LIBRARIES_DIR}")
  target_link_libraries(myrmex4pl PRIVATE swipl)
elseif(APPLE)
  target_link_options(myrmex4pl PRIVATE "LINKER:-undefined,dynamic_lookup" "LINKER:-dead_strip")
else()
  target_link_options(myrmex4pl PRIVATE "LINKER:-z,nodelete,--exclude-libs,ALL,--gc-sections,--strip-debug")
endif()

install(TARGETS myrmex4pl LIBRARY DESTINATION "${PROJECT_SOURCE_DIR}/$ENV{SWIPL_MODULE_DIR}")
install(DIRECTORY prolog DESTINATION "${PROJECT_SOURCE_DIR}")
# Cargo's files are far larger than the pack, and pack_rebuild starts afresh anyway.
install(CODE "file(REMOVE_RECURSE \"${PROJECT_BINARY_DIR}/cargo\")")
