# Each page is a test, which runs the commands that it shows.
set(run_page ${CMAKE_CURRENT_SOURCE_DIR}/run_page.sh ${PROJECT_BINARY_DIR})
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page ${pages})
  cmake_path(GET page STEM name)
  add_test(NAME Docs.${name} COMMAND ${run_page} ${page})
endforeach()

add_test(NAME Docs.ReferenceIsCurrent
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/reference.sh ${PROJECT_BINARY_DIR} check)
