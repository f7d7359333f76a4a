// Small jobs run through the real program.
#pragma once

#include "support/brute.hpp"

namespace kezuri::test {

/// The program for one operation, with no analyses. `keys` go into the operation's YAML mapping.
/// Throws if Kezuri refuses.
std::string program_for(const Mesh& part, const Tool& tool, const std::string& keys);

/// Its moves, as rs274 reads them.
std::vector<Stroke> finish(const Mesh& part, const Tool& tool, const std::string& keys);

/// The last figure of this name in a JSON report. Throws if there is none.
double figure_in(const std::string& report, const std::string& name);

}  // namespace kezuri::test
