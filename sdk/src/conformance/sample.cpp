#include "kezuri/conformance.hpp"

namespace kezuri {
namespace {

constexpr Vec2 cone_centre{3, 1};

Vec3 round_cone(double turns, double radius, double z) {
  const double angle = 2 * pi * std::fmod(turns, 1);
  return at_height(cone_centre + Vec2{std::cos(angle), std::sin(angle)} * radius, z);
}

Mesh sample_part() {
  std::vector<Triangle> triangles;
  // The rib is thinner than any step at which a path would be sampled.
  for (const Box& box : {Box{{-12, -9, -8}, {14, 11, -4}}, Box{{-8.3, -5, -4}, {-8.25, 7, -1.5}}}) {
    const Mesh mesh = box_mesh(box);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) triangles.push_back(mesh.triangle(i));
  }
  constexpr int sides = 16;
  for (int side = 0; side < sides; ++side) {
    const double from = static_cast<double>(side) / sides;
    const double to = static_cast<double>(side + 1) / sides;
    const std::array foot{round_cone(from, 5, -4), round_cone(to, 5, -4)};
    const std::array top{round_cone(from, 2, 0), round_cone(to, 2, 0)};
    triangles.insert(triangles.end(), {{foot[0], foot[1], top[1]},
                                       {foot[0], top[1], top[0]},
                                       {top[0], top[1], at_height(cone_centre, 0)},
                                       {foot[1], foot[0], at_height(cone_centre, -4)}});
  }
  return weld(triangles);
}

/// A lap of short lines, a dwell, an arc, a sharp corner and a ramp, all clear of the part.
std::vector<Move> sample_moves() {
  ToolPath path;
  path.rapid(round_cone(0, 6, 6));
  path.line(round_cone(0, 6, -1), 300, Role::entry);
  for (int step = 1; step <= 120; ++step) path.line(round_cone(step / 120.0, 6, -1), 900);
  path.moves.push_back({.kind = MoveKind::dwell, .to = path.moves.back().to, .dwell = 0.5});
  path.arc(round_cone(0.25, 6, -1), cone_centre, true, 900);
  path.line({3, 10, -1}, 900, Role::exit);
  path.rapid({3, 10, 6});
  path.rapid({-10, -7, 6});
  path.line({-10, -7, 0.5}, 300, Role::entry);
  path.line({-7, -7, -1}, 900);
  path.line({12, -7, -1}, 900);
  path.line({12, 0, -1}, 900);
  path.rapid({12, 0, 6});
  return path.moves;
}

}  // namespace

Job conformance_job() {
  return {.name = "conformance",
          .part = {sample_part()},
          .stock = box_mesh({{-12.5, -9.5, -8}, {14.5, 11.5, 1}}),
          .tools = {{.name = "cutter",
                     .shape = "ball",
                     .diameter = 6,
                     .corner_radius = 3,
                     .flute_length = 20,
                     .shank_diameter = 6,
                     .stickout = 30}},
          .operations = {{.name = "sample",
                          .feed = 900,
                          .plunge_feed = 300,
                          .spindle = 9000,
                          .tolerance = 0.02,
                          .moves = sample_moves()}}};
}

}  // namespace kezuri
