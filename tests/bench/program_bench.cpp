// Reads and times a program of a million blocks.
#include <fmt/core.h>

#include <ctime>

#include "kezuri/program.hpp"
#include "support/plugins.hpp"

namespace {

using namespace kezuri;

constexpr int block_count = 1'000'000;

/// A raster over a wavy surface, with an arc at the end of each pass.
std::string raster(const char* path_mode) {
  std::string text = fmt::format("G21 G90 {}\nT1 M6\nS12000 M3\nG0 X0 Y0 Z5\nF5000\n", path_mode);
  constexpr int steps = 1000;
  for (int i = 0; i < block_count; ++i) {
    const int pass = i / steps;
    const bool forward = pass % 2 == 0;
    const double x = 0.2 * (forward ? i % steps : steps - 1 - i % steps);
    const double y = 0.2 * pass;
    if (pass > 0 && i % steps == 0) {
      text += fmt::format("G{} X{:.4f} Y{:.4f} I0 J0.1\n", forward ? 2 : 3, x, y);
    } else {
      text +=
          fmt::format("G1 X{:.4f} Y{:.4f} Z{:.4f}\n", x, y, 3 * std::sin(x / 4) * std::cos(y / 5));
    }
  }
  return text + "M2\n";
}

/// All of this work is on one thread, so processor time is its time on an idle machine.
template <class Work>
void measure(const std::string& name, Work work) {
  const std::clock_t start = std::clock();
  work();
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  fmt::print("{:<44} {:5.2f} s  {:5.2f} million blocks/s\n", name, seconds,
             block_count / seconds / 1e6);
}

void analyze(const std::string& plugin, const std::string& how, const Task& task) {
  const PluginInstance analysis = test::bundled(plugin);
  measure(plugin + ", " + how, [&] { analysis.analyze(task); });
}

}  // namespace

int main() try {
  Task task;
  Settings& machine = task.job.machine.settings;
  machine.set({"max_velocity", {12000, 12000, 12000}});
  machine.set({"max_acceleration", {800, 800, 800}});
  for (const std::string mode : {"G64 P0.01 Q0", "G64 P0.01"}) {
    NcText nc{raster(mode.c_str())};
    measure("reading, " + mode, [&] { task.program = read_nc(std::move(nc)); });
    analyze("cycle-time", "look-ahead, " + mode, task);
  }
  machine.set("acceleration", "exponential");
  machine.set("servo.smoothing_time_constant", 0.03);
  machine.set("servo.position_time_constant", 0.03);
  analyze("cycle-time", "exponential", task);
  analyze("productivity", "exponential", task);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
