# Each NAME_bench.cpp is a program that prints its figures. `./dev bench` runs them.
add_custom_target(benchmarks)
file(GLOB sources CONFIGURE_DEPENDS *_bench.cpp)
foreach(source ${sources})
  cmake_path(GET source STEM name)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE test_support)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bench)
  add_dependencies(benchmarks ${name})
endforeach()

# Its baseline is the engine's own exact contact, and it switches vector instructions off.
target_include_directories(drop_bench PRIVATE ${PROJECT_SOURCE_DIR}/sdk/src)
target_link_libraries(drop_bench PRIVATE hwy::hwy)
