// Flank-roughs Maunga Whau from a block and verifies the program, file to file.
#include <fmt/core.h>

#include "support/files.hpp"
#include "support/jobs.hpp"
#include "support/process.hpp"

int main() {  // NOLINT(bugprone-exception-escape): a benchmark may end on one.
  using namespace kezuri;
  for (const std::string format : {"geojson", "dxf", "asc"}) {
    const auto map = test::shared_file("contours/maunga_whau." + format);
    if (!map) {
      fmt::print("flank-from-contours: skipped, since the shared data is absent\n");
      return 0;
    }
    const test::Scratch scratch;
    const auto job = scratch.write("job.yaml", fmt::format(R"(
part: {{contours: "{}", fit: 100, scale: [1, 1, 2]}}
stock: {{margin: 2}}
machine: {{use: table-ac, c_axis: [12, -7], a_axis: [-5, -40], travel: {{a: [-30, 110]}}}}
tools: {{flat: {{shape: flat, diameter: 10, flute_length: 25, stickout: 50}}}}
operations:
  - {{use: flank-from-contours, tool: flat, allowance: 0.3, tolerance: 0.02, feed: 1500, spindle: 9000}}
analyses: [verify]
)",
                                                           map->string()));
    const test::Outcome run = test::run_kezuri({"run", job, "-o", scratch / "out"});
    if (run.status != 0) {
      fmt::print(stderr, "{}", run.err);
      return run.status;
    }
    const std::string report = test::contents_of(scratch / "out/report.json");
    fmt::print("flank-from-contours, {}: {:.1f} s, {:.0f} MB; {:.2f} mm left on average\n", format,
               run.seconds, run.peak_megabytes, test::figure_in(report, "mean_rest_mm"));
  }
}
