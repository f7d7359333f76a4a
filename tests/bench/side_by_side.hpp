// The cases on which Kezuri is compared with OpenCAMLib, and the way to run that peer.
#pragma once

#include <csignal>

#include "bench/measuring.hpp"
#include "kezuri/contact.hpp"
#include "support/files.hpp"
#include "support/plugins.hpp"
#include "support/process.hpp"

namespace kezuri::bench {

struct Model {
  std::string name;
  std::filesystem::path file;
  Mesh mesh;
};

/// Throws if none of them is there.
inline std::vector<Model> models() {
  const auto sample = [](const std::string& name) {
    return test::shared_file("models/" + name).value_or("../shared/data/models/" + name);
  };
  std::vector<Model> found;
  for (const std::filesystem::path& file : {sample("mount_rush.stl"),
                                            sample("carpet2.stl"),
                                            {"/usr/share/opencascade/data/stl/head.stl"}}) {
    if (!exists(file)) {
      fmt::print("{} is absent, so it is left out.\n", file.string());
      continue;
    }
    Task task;
    task.file = file;
    found.push_back({file.stem(), file, test::bundled("stl").read(task).mesh});
  }
  if (found.empty()) throw std::runtime_error("there is no model to measure on");
  return found;
}

inline constexpr std::array<Cutter, 4> cutters{{{3, 0}, {3, 3}, {3, 1}, {25, 6}}};

inline std::string name_of(Cutter cutter) {
  const Tool tool = test::end_mill(2 * cutter.radius, cutter.corner);
  return fmt::format("{} {}", tool.shape, tool.diameter);
}

/// OpenCAMLib, in the Python environment that `./dev bench` makes. See peer/run_peer.py.
class Peer {
 public:
  /// Says so if it is not. KEZURI_NO_PEER leaves it out, since it takes most of the time.
  static bool available() {
    const bool found = std::getenv("KEZURI_NO_PEER") == nullptr && exists(python()) &&
                       test::run_command({python(), "-c", "import opencamlib"}).status == 0;
    if (!found) fmt::print("OpenCAMLib is absent or left out, so nothing is compared with it.\n");
    return found;
  }

  explicit Peer(const Mesh& mesh) {
    std::vector<Triangle> triangles(mesh.triangles.size());
    for (std::size_t i = 0; i < triangles.size(); ++i) triangles[i] = mesh.triangle(i);
    write("triangles", triangles);
  }

  /// What it had written when it finished, or used up `budget` seconds on one run.
  template <class Row>
  std::vector<double> run(const std::string& work, Cutter cutter, const std::vector<Row>& input,
                          double budget) const {
    write("input", input);
    folder_.write("output", "");
    const test::Outcome outcome = test::run_command(
        {"timeout", "600", python(), test::source_dir() / "tests/bench/peer/run_peer.py", work,
         folder_.path(), std::to_string(cutter.radius), std::to_string(cutter.corner),
         std::to_string(budget)});
    if (outcome.status != 0 && outcome.status != 128 + SIGPROF) {
      throw std::runtime_error(
          fmt::format("OpenCAMLib ended with status {}: {}", outcome.status, outcome.err));
    }
    const std::string bytes = test::contents_of(folder_ / "output");
    std::vector<double> numbers(bytes.size() / sizeof(double));
    std::copy_n(bytes.data(), numbers.size() * sizeof(double),
                reinterpret_cast<char*>(numbers.data()));
    return numbers;
  }

 private:
  static std::filesystem::path python() { return test::build_dir() / "python/bin/python"; }

  template <class Row>
  void write(const std::string& name, const std::vector<Row>& rows) const {
    folder_.write(name, {reinterpret_cast<const char*>(rows.data()), rows.size() * sizeof(Row)});
  }

  test::Scratch folder_;
};

}  // namespace kezuri::bench
