// The size of report.html for a million moves, and the time to write it and to open it.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <cstdio>
#include <random>

#include "kezuri/text.hpp"
#include "support/browser.hpp"
#include "support/files.hpp"
#include "support/shapes.hpp"

namespace {

using namespace kezuri;

constexpr int move_count = 1'000'000;
const std::string opening = "T1 M6\nS12000 M3\nG0 X0 Y0 Z20\nF5000\n";

double waves(Vec2 at) { return 3 * std::sin(at.x / 8) * std::cos(at.y / 10); }
std::string word(char letter, double value) { return letter + format_number(value, 4) + " "; }

std::string raster() {
  std::string text = opening;
  for (int i = 0; i < move_count; ++i) {
    const int pass = i / 1000;
    const Vec2 at{0.2 * (pass % 2 == 0 ? i % 1000 : 999 - i % 1000), 0.2 * pass};
    text += "G1 " + word('X', at.x) + word('Y', at.y) + word('Z', waves(at) + 0.5) + "\n";
  }
  return text + "M2\n";
}

/// The worst case for packing and for simplifying.
std::string five_axis_noise() {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> step(-1, 1);
  std::string text = opening;
  for (int i = 0; i < move_count; ++i) {
    const double turn = i * 0.001;
    text += "G1 " + word('X', 100 + 90 * std::sin(turn) + step(random)) +
            word('Y', 100 + 90 * std::sin(turn * 1.01) + step(random)) +
            word('Z', 10 + step(random)) + word('A', 20 + step(random)) + word('C', step(random)) +
            "\n";
  }
  return text + "M2\n";
}

/// Of every process that this one has started, and of theirs.
double processor_seconds() {
  while (wait(nullptr) > 0) {
  }
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

void measure(const char* name, std::vector<std::string> arguments) {
  const test::Scratch folder;
  arguments.insert(arguments.end(), {"-v", "-o", folder.path()});
  const double before_run = processor_seconds();
  const test::Outcome run = test::run_kezuri(arguments);
  const double after_run = processor_seconds();
  if (run.status > 1) throw std::runtime_error(run.err);
  const std::string said = "report.html: ";
  const std::string page = test::contents_of(folder / "report.html");
  std::printf("%s\n  %.1f MB; making it takes %.2f s of the run's %.1f s of processor time\n", name,
              static_cast<double>(page.size()) / 1e6,
              std::stod(run.err.substr(run.err.find(said) + said.size())), after_run - before_run);
  if (!test::has_browser()) return;

  const test::Outcome browser = test::open_page(page, "first_frame.js");
  if (browser.out.find(">drawn<") == std::string::npos)
    throw std::runtime_error("nothing was drawn");
  std::printf(
      "  starting Chromium and drawing it in software takes %.1f s (%.1f s of processor time)\n",
      browser.seconds, processor_seconds() - after_run);
  std::fflush(stdout);
}

}  // namespace

int main() try {
  // The browser leaves without waiting for all its processes.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  measure("the sample die", {"run", test::source_dir() / "configs/jobs/die.yaml"});

  const test::Scratch folder;
  folder.write("part.stl", test::binary_stl(test::block_under({200, 200}, 707, waves, -10)));
  const std::string job = folder.write("job.yaml", R"(part: {model: part.stl}
stock: {margin: 1}
machine: {use: table-ac, c_axis: [100, 100], a_axis: [100, 0]}
tools: {ball: {shape: ball, diameter: 6}}
)");
  measure("a million moves on a million triangles, with stock",
          {"analyze", folder.write("raster.nc", raster()), "--job", job});
  measure("a million random five-axis moves on the same, only timed",
          {"analyze", folder.write("noise.nc", five_axis_noise()), "--job", job, "--analysis",
           "cycle-time", "--analysis", "productivity"});
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
