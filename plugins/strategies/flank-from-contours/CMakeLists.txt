kezuri_add_plugin(flank-from-contours)
