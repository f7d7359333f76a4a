// What the plugin and its companion both declare.
#pragma once

#include "kezuri/options.hpp"

namespace kezuri::cad {

struct CadKeys {
  static constexpr auto name = "opencascade";
  static constexpr auto summary = "Meshes a STEP or IGES model within the job's tolerance.";
  static constexpr std::array extensions{".step", ".stp", ".iges", ".igs"};
  static constexpr double tolerance_weight = 0.5;

  bool allow_missing_faces = false;

  void declare(Options& options) {
    options.add("allow_missing_faces", allow_missing_faces,
                "Warns, and does not refuse, when part of a STEP or IGES model cannot be read or "
                "meshed. The tool may then cut through what is missing.");
  }
};

}  // namespace kezuri::cad
