// The part that the real program makes of a file, as a strategy is handed it.
#pragma once

#include <fmt/core.h>

#include <fstream>

#include "kernel/workshop.hpp"
#include "kezuri/job.hpp"

namespace kezuri::test {

using Line = std::vector<Vec3>;

struct Portrait : Part {
  double strategy_share = 0;
  Box stock;
};

class Parts : public Workshop {
 protected:
  /// `keys` go into the part's mapping.
  Outcome attempt(const std::string& keys, Words settings = {}) const {
    settings.insert(settings.begin(),
                    {"part={" + keys + "}", "operations.0.use=portrait", "analyses=[]"});
    return run(settings);
  }

  Portrait part_of(const std::string& keys, const Words& settings = {}) {
    const Outcome outcome = attempt(keys, settings);
    if (outcome.status != 0) throw std::runtime_error(outcome.err);
    said = outcome.err;
    std::ifstream file(folder / "part.bin", std::ios::binary);
    const std::vector<double> figures = load<double>(file);
    Portrait part{{.deviation = figures.at(1)}, figures.at(0)};
    for (const Vec3 corner : load<Vec3>(file)) part.stock.include(corner);
    part.mesh = {load<Vec3>(file), load<std::array<std::uint32_t, 3>>(file)};
    part.contours.resize(static_cast<std::size_t>(figures.at(2)));
    for (Line& line : part.contours) line = load<Vec3>(file);
    return part;
  }

  /// Saves the lines, and gives the key that names them.
  std::string as_csv(const std::vector<Line>& lines) const {
    std::string text = "contour,x,y,z\n";
    for (std::size_t i = 0; i < lines.size(); ++i) {
      for (const Vec3 p : lines[i]) text += fmt::format("{},{},{},{}\n", i, p.x, p.y, p.z);
    }
    folder.write("hill.csv", text);
    return "contours: hill.csv";
  }

  std::string said;  ///< Standard error of the last `part_of`.

 private:
  template <class T>
  static std::vector<T> load(std::istream& file) {
    std::size_t count = 0;
    file.read(reinterpret_cast<char*>(&count), sizeof count);
    std::vector<T> items(count);
    file.read(reinterpret_cast<char*>(items.data()),
              static_cast<std::streamsize>(count * sizeof(T)));
    return items;
  }
};

/// Each point strays from even spacing by up to `unevenness` of a step.
inline Line ring_of(int count, const std::function<Vec3(double angle)>& at, double unevenness = 0) {
  Line line(count + 1);
  for (int i = 0; i < count; ++i) {
    line[i] = at(2 * pi * (i + unevenness * std::sin(i * i + count)) / count);
  }
  line.back() = line.front();
  return line;
}

inline Line ellipse(Vec3 centre, Vec2 radii, int count = 36, double unevenness = 0) {
  const auto at = [&](double angle) {
    return centre + Vec3{radii.x * std::cos(angle), radii.y * std::sin(angle), 0};
  };
  return ring_of(count, at, unevenness);
}

inline Line circle(Vec3 centre, double radius) { return ellipse(centre, {radius, radius}); }

inline Vec3 normal_of(const Triangle& t) { return cross(t[1] - t[0], t[2] - t[0]); }

/// Of the highest triangle over the point; minus infinity if there is none.
inline double height_at(const Mesh& mesh, Vec2 p) {
  double top = -infinity;
  for (const auto& corners : mesh.triangles) {
    const Vec3 a = mesh.vertices[corners[0]];
    const Vec3 b = mesh.vertices[corners[1]];
    const Vec3 c = mesh.vertices[corners[2]];
    const double u = (b.x - p.x) * (c.y - p.y) - (b.y - p.y) * (c.x - p.x);
    const double v = (c.x - p.x) * (a.y - p.y) - (c.y - p.y) * (a.x - p.x);
    const double w = (a.x - p.x) * (b.y - p.y) - (a.y - p.y) * (b.x - p.x);
    if (u * v < 0 || v * w < 0 || w * u < 0 || u + v + w == 0) continue;
    top = std::max(top, (u * a.z + v * b.z + w * c.z) / (u + v + w));
  }
  return top;
}

inline double volume_of(const Mesh& mesh) {
  double volume = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    volume += dot(mesh.triangle(i)[0], normal_of(mesh.triangle(i))) / 6;
  }
  return volume;
}

/// The area of the level triangles that face up.
inline double flat_area_of(const Mesh& mesh) {
  double area = 0;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const Triangle t = mesh.triangle(i);
    if (t[0].z == t[1].z && t[1].z == t[2].z) area += std::max(0.0, normal_of(t).z / 2);
  }
  return area;
}

/// Every edge is run as often one way as the other.
inline bool is_watertight(const Mesh& mesh) {
  std::vector<std::uint64_t> forward;
  std::vector<std::uint64_t> backward;
  for (const auto& corners : mesh.triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      forward.push_back(std::uint64_t{corners[k]} << 32U | corners[(k + 1) % 3]);
      backward.push_back(std::uint64_t{corners[(k + 1) % 3]} << 32U | corners[k]);
    }
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  return !mesh.empty() && forward == backward;
}

inline testing::AssertionResult spans(const Box& box, const Box& expected, double within = 1e-9) {
  if (length(box.min - expected.min) + length(box.max - expected.max) <= within) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure()
         << fmt::format("the box runs from {} {} {} to {} {} {}", box.min.x, box.min.y, box.min.z,
                        box.max.x, box.max.y, box.max.z);
}

}  // namespace kezuri::test
