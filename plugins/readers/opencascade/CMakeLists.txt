include(../companion.cmake)
kezuri_add_plugin(opencascade)

# Debian's OpenCASCADEConfig.cmake needs the packages for drawing too, so each library is sought.
find_path(OCCT_HEADERS STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
set(toolkits)
foreach(toolkit TKernel TKMath TKG2d TKG3d TKGeomBase TKBRep TKTopAlgo TKMesh TKXSBase
    TKSTEPBase TKSTEP TKIGES)
  find_library(OCCT_${toolkit} ${toolkit})
  list(APPEND toolkits ${OCCT_${toolkit}})
endforeach()
if(OCCT_HEADERS AND NOT toolkits MATCHES NOTFOUND)
  add_library(occt INTERFACE IMPORTED GLOBAL)
  target_include_directories(occt INTERFACE ${OCCT_HEADERS})
  target_link_libraries(occt INTERFACE ${toolkits})
  add_companion(opencascade occt)
endif()
