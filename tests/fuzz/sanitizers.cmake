# One instrumented build serves `./dev sanitize` and `./dev fuzz`.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  message(FATAL_ERROR "KEZURI_SANITIZE needs clang; set CC=clang and CXX=clang++")
endif()

set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
set(CMAKE_C_FLAGS_RELEASE "-O1 -DNDEBUG")
# The checks `function` and `vptr` compare types by address, and each plugin has its own copies.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=function,vptr -fno-sanitize-recover=all)
add_compile_options(${sanitizers} -gline-tables-only -fno-omit-frame-pointer -Wno-error)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_link_options(${sanitizers} -fuse-ld=lld)
# A plugin finds the sanitizers' functions in the program that loads it. This overrules -z defs.
string(APPEND CMAKE_CXX_STANDARD_LIBRARIES " -Wl,-z,undefs")

# Only the parsers tell libFuzzer where they have been, so the rest of the suite keeps its speed.
add_compile_options(-fsanitize-coverage=inline-8bit-counters,pc-table,trace-cmp
  -fsanitize-coverage-allowlist=${CMAKE_CURRENT_LIST_DIR}/traced.txt)

# Built for every instruction set, the vector code takes clang 14 many minutes.
cmake_language(DEFER CALL set_property SOURCE sdk/src/contact/search.cpp DIRECTORY sdk
  APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=undefined -march=native -DHWY_COMPILE_ONLY_STATIC)
