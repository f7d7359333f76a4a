#include "support/jobs.hpp"

#include <fmt/core.h>

#include "support/files.hpp"
#include "support/process.hpp"
#include "support/shapes.hpp"

namespace kezuri::test {

std::string program_for(const Mesh& part, const Tool& tool, const std::string& keys) {
  const Scratch scratch;
  scratch.write("part.stl", binary_stl(part));
  const std::string corner =
      tool.shape == "bull" ? fmt::format(", corner_radius: {}", tool.corner_radius) : "";
  const auto job = scratch.write("job.yaml", fmt::format(R"(
part: {{model: part.stl}}
machine: {{use: vertical-mill}}
tools:
  cutter: {{shape: {}, diameter: {}{}}}
operations:
  - {{tool: cutter, feed: 2000, spindle: 12000, {}}}
analyses: []
)",
                                                         tool.shape, tool.diameter, corner, keys));
  const Outcome outcome = run_kezuri({"run", job, "-o", scratch / "out"});
  if (outcome.status != 0) throw std::runtime_error(outcome.err);
  return contents_of(scratch / "out/program.nc");
}

std::vector<Stroke> finish(const Mesh& part, const Tool& tool, const std::string& keys) {
  return strokes_of(program_for(part, tool, keys));
}

double figure_in(const std::string& report, const std::string& name) {
  const std::size_t key = report.rfind('"' + name + "\":");
  if (key == std::string::npos) throw std::runtime_error("the report has no " + name);
  return std::stod(report.substr(key + name.size() + 3, 40));
}

}  // namespace kezuri::test
