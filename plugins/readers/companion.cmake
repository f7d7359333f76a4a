# add_companion(PLUGIN LIBRARY...) builds the folder "companion" as libraries/PLUGIN.so.
function(add_companion plugin)
  file(GLOB sources CONFIGURE_DEPENDS companion/*.cpp)
  kezuri_add_plugin(${plugin}-companion ${sources})
  target_link_libraries(${plugin}-companion PRIVATE ${ARGN})
  set_target_properties(${plugin}-companion PROPERTIES
    OUTPUT_NAME ${plugin} LIBRARY_OUTPUT_DIRECTORY ${KEZURI_PLUGIN_DIRECTORY}/libraries)
  add_dependencies(${plugin} ${plugin}-companion)
endfunction()
