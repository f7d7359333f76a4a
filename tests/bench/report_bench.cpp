// The size of report.html for a million moves, and the time to write it and to open it.
#include <cstdio>
#include <random>
#include <sstream>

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

void measure(const char* name, const std::string& nc, int cells, const std::string& more_keys) {
  const test::Scratch folder;
  folder.write("part.stl", test::binary_stl(test::block_under({200, 200}, cells, waves, -10)));
  const std::string job = folder.write(
      "job.yaml",
      "part: {model: part.stl}\ntools: {ball: {shape: ball, diameter: 6}}\n" + more_keys);
  const std::string program = folder.write("program.nc", nc);
  const test::Outcome run =
      test::run_kezuri({"analyze", program, "--job", job, "-v", "-o", folder / "out"});
  if (run.status > 1) throw std::runtime_error(run.err);
  const std::string said = "report.html: ";
  const std::string page = test::contents_of(folder / "out/report.html");
  std::printf("%s\n  %.1f MB, made in %.1f s of a run of %.1f s\n", name,
              static_cast<double>(page.size()) / 1e6,
              std::stod(run.err.substr(run.err.find(said) + said.size())), run.seconds);
  if (!test::has_browser()) return;

  const std::string shown = test::open_page(page, "first_frame.js").out;
  std::istringstream times(shown.substr(shown.find("seconds ") + 8));
  double ready = 0;
  double drawn = 0;
  times >> ready >> drawn;
  std::printf("  ready in %.1f s, and drawn without a graphics card in %.1f s\n", ready, drawn);
}

}  // namespace

int main() try {
  const std::string mill = "machine: {use: vertical-mill}\nstock: {margin: 1}\n";
  measure("a million moves, 100,000 triangles, with stock", raster(), 224, mill);
  measure("a million moves, a million triangles, with stock", raster(), 707, mill);
  measure("a million random five-axis moves, a million triangles, not verified", five_axis_noise(),
          707,
          "machine: {use: table-ac, c_axis: [100, 100], a_axis: [100, 0]}\n"
          "analyses: [cycle-time, productivity]\n");
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
