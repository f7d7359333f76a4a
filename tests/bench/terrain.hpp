// A part of any fineness for the benchmarks.
#pragma once

#include "support/shapes.hpp"

namespace kezuri::bench {

inline constexpr double terrain_side = 100;
inline constexpr double terrain_base = -25;

/// Rolling ground with ripples, a boss and a pocket. Its slopes run from level to 65°.
inline double terrain_height(Vec2 p) {
  const auto disc = [&](Vec2 centre, double radius) {
    return (1 - std::tanh((length(p - centre) - radius) / 2)) / 2;
  };
  return 4 * std::sin(p.x / 9) * std::cos(p.y / 11) + 0.3 * std::sin(p.x / 2 + p.y / 3) +
         7 * disc({30, 65}, 14) - 7 * disc({68, 32}, 16) - 12;
}

/// A closed block with about that many triangles. They lie on no regular grid.
inline Mesh terrain(double triangles) {
  const int cells = static_cast<int>(std::ceil(std::sqrt(triangles / 2)));
  Mesh mesh = test::block_under({terrain_side, terrain_side}, cells, terrain_height, terrain_base);
  std::vector<Vec3> vertices(mesh.vertices.begin(), mesh.vertices.end());
  std::mt19937 random(1);
  const double cell = terrain_side / cells;
  std::uniform_real_distribution<double> shift(-cell / 5, cell / 5);
  for (Vec3& vertex : vertices) {
    const Vec2 from_middle = vertex.xy() - Vec2{terrain_side, terrain_side} / 2;
    const double out = std::max(std::abs(from_middle.x), std::abs(from_middle.y));
    if (vertex.z == terrain_base || out > (terrain_side - cell) / 2) continue;
    const Vec2 moved = vertex.xy() + Vec2{shift(random), shift(random)};
    vertex = at_height(moved, terrain_height(moved));
  }
  mesh.vertices = std::move(vertices);
  return mesh;
}

}  // namespace kezuri::bench
