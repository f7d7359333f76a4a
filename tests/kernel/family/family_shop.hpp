// The workshop, with a family of the probe's jobs.
#pragma once

#include "kernel/workshop.hpp"

namespace kezuri::test {

/// Its lines are fixed, since tests expect them in messages. `members` follows, on line 15.
inline constexpr auto shared_keys = R"(parameters:
  depth: 1
  act: work
part: {model: wedge.stl}
machine: {use: vertical-mill}
tools:
  ball6: {shape: ball, diameter: 6}
analyses: [{use: witness, floor: 0}]
operations:
  - use: probe
    tool: ball6
    depth: $depth
    act: $act
    <<: {feed: 1200, spindle: 9000, filters: []}
)";

class FamilyShop : public Workshop {
 protected:
  void family(const std::string& members, const std::string& keys = shared_keys) const {
    folder.write("family.yaml", keys + "members: " + members + "\n");
  }

  void table(const std::string& csv) const {
    folder.write("parts.csv", csv);
    family("parts.csv");
  }

  Outcome batch(const Words& more = {}) const {
    Words arguments{"batch", "family.yaml", "-o", "out"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    return kezuri(arguments);
  }

  /// Runs a script in the folder, with `kezuri` on its PATH.
  Outcome shell(const std::string& script) const {
    return run_command({"env", "-C", folder.path(), "KEZURI_PLUGIN_PATH=" + built("tests/probes"),
                        "bash", "-ec", "PATH=$0:$PATH; " + script, built("bin")});
  }

  /// The members that a batch had to run, such as "a c".
  static std::string ran(const Outcome& outcome) {
    std::string names;
    std::istringstream lines(outcome.out);
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with('[')) names += line.substr(line.find(' '));
    }
    return names.empty() ? names : names.substr(1);
  }

  bool has(const std::string& name) const { return std::filesystem::exists(folder / "out" / name); }
};

}  // namespace kezuri::test
