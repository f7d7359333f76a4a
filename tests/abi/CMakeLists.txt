# frozen/kezuri/abi.h is the boundary as plugins were first built against it. Never edit it.
# From it comes a C file of assertions, which compiles only while the live header keeps every
# constant and signature, and every field's type and offset.
set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/frozen/kezuri/abi.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${frozen})
file(READ ${frozen} header)
string(REGEX REPLACE "/\\*([^*]|\\*[^/])*\\*/" "" header "${header}")
# A semicolon would split CMake's lists.
string(REPLACE ";" "!" header "${header}")

set(checks "#include \"${CMAKE_CURRENT_SOURCE_DIR}/kept.h\"\n")

string(REGEX MATCHALL "KZ_[A-Z_]+( =)? [0-9]+" constants "${header}")
list(TRANSFORM constants REPLACE "([A-Z_]+)[ =]+([0-9]+)" "KEPT_CONSTANT(\\1, \\2)!\n")
# C lets a typedef be repeated only with the same type.
string(REGEX MATCHALL "typedef [^{!]+!" typedefs "${header}")
string(APPEND checks ${constants} ${typedefs} "\n")

string(REGEX MATCHALL "struct kz_[a-z0-9_]+ {[^}]+}" structs "${header}")
foreach(struct ${structs})
  string(REGEX MATCH "kz_[a-z0-9_]+" type "${struct}")
  string(REPLACE "struct ${type} " "struct frozen_${type} " copy "${struct}")
  string(APPEND checks "${copy}!\nKEPT_STRUCT(${type})!\n")
  # A field's name stands before a comma or semicolon, once parameters and lengths are gone.
  string(REGEX REPLACE "\\(\\*([a-z_]+)\\)\\([^)]*\\)" "\\1" struct "${struct}")
  string(REGEX REPLACE "\\[[0-9]+\\]" "" struct "${struct}")
  string(REGEX MATCHALL "[a-z0-9_]+[,!]" fields "${struct}")
  list(TRANSFORM fields REPLACE "(.+)[,!]" "KEPT_FIELD(${type}, \\1)!\n")
  string(APPEND checks ${fields})
endforeach()
string(REPLACE "!" ";" checks "${checks}")
file(CONFIGURE OUTPUT kept.c CONTENT "${checks}" @ONLY)

add_library(abi_kept OBJECT ${CMAKE_CURRENT_BINARY_DIR}/kept.c)
target_include_directories(abi_kept PRIVATE ${PROJECT_SOURCE_DIR}/sdk/include)
add_test(NAME Abi.EachBreakingChangeIsCaught
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/breaks_test.sh ${CMAKE_C_COMPILER}
          ${CMAKE_CURRENT_BINARY_DIR}/kept.c ${PROJECT_SOURCE_DIR}/sdk/include/kezuri/abi.h)

add_test(NAME Promises.AreKept
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/promises.py ${PROJECT_BINARY_DIR} check)
