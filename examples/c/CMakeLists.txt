# Builds the C examples against an installed myrmex.

cmake_minimum_required(VERSION 3.16)
project(c_examples LANGUAGES C)

find_package(myrmex 0.1 REQUIRED)

add_executable(colour colour.c)
target_link_libraries(colour PRIVATE myrmex::myrmex)

add_executable(timetable timetable.c)
target_link_libraries(timetable PRIVATE myrmex::static)

add_executable(gantt gantt.c)
target_link_libraries(gantt PRIVATE myrmex::myrmex)
