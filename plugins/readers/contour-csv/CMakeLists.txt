kezuri_add_plugin(contour-csv)
