cmake_minimum_required(VERSION 3.25)
project(my-plugin LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

# CMake looks in CMAKE_PREFIX_PATH, then on PATH, and last at the Kezuri that wrote this file.
find_package(kezuri @VERSION@ REQUIRED PATHS "@PREFIX@")

kezuri_add_plugin(my-plugin plugin.cpp)
install(TARGETS my-plugin DESTINATION "${kezuri_PLUGIN_DIR}")

enable_testing()
add_executable(my-plugin-test test.cpp)
target_link_libraries(my-plugin-test PRIVATE kezuri::sdk)
add_test(NAME conformance
  COMMAND my-plugin-test $<TARGET_FILE:my-plugin>
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}")
add_test(NAME job
  COMMAND "${kezuri_PROGRAM}" run "${PROJECT_SOURCE_DIR}/job.yaml" -o out
          --plugin-path $<TARGET_FILE:my-plugin>)
