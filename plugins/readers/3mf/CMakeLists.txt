find_package(PkgConfig REQUIRED)
pkg_check_modules(lib3mf REQUIRED IMPORTED_TARGET lib3MF libzip)
kezuri_add_plugin(3mf)
target_link_libraries(3mf PRIVATE PkgConfig::lib3mf)
