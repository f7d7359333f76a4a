// Writes the sample models under configs. `./dev models` runs it.
#include <fstream>

#include "support/files.hpp"
#include "support/five_axis.hpp"
#include "support/shapes.hpp"

namespace kezuri::test {
namespace {

/// A 60 × 40 block with a drafted, filleted cavity, and a dome on the cavity's floor.
Mesh die() {
  constexpr double depth = 8;
  constexpr double fillet = 3;
  constexpr double draft = radians(7);
  const auto ring = [](Vec2 size, double radius, double z) {
    return rounded_rectangle({30, 20}, size, radius, z, 8, 8);
  };
  const auto cavity = [&](double inset, double z) {
    return ring(Vec2{48, 30} - Vec2{2, 2} * inset, 4.5 - inset, z);
  };
  std::vector<Ring> rings{ring({60, 40}, 0, -12), ring({60, 40}, 0, 0), cavity(0, 0)};
  const double pivot = (depth - fillet) * std::tan(draft) + fillet / std::cos(draft);
  for (int k = 0; k <= 8; ++k) {
    const double angle = std::lerp(draft, pi / 2, k / 8.0);
    rings.push_back(
        cavity(pivot - fillet * std::cos(angle), fillet - depth - fillet * std::sin(angle)));
  }
  const Ring directions = rings[2];
  for (int k = 0; k < 10; ++k) {
    const double angle = radians(20 + 7 * k);
    const double rise = 5 * (std::sin(angle) - std::sin(radians(20))) / (1 - std::sin(radians(20)));
    rings.push_back(
        ellipse_like(directions, {30, 20}, Vec2{12, 6} * std::cos(angle), rise - depth));
  }
  return loft(rings);
}

Ring circle(Vec2 centre, double radius, double z) {
  return rounded_rectangle(centre, {2 * radius, 2 * radius}, radius, z, 18);
}

// The five shapes of the productivity study, redrawn from its descriptions.

Mesh wavy() {
  const auto height = [](Vec2 p) {
    return -5 + 4 * std::sin(p.y * pi / 17.5) + std::cos(p.x * pi / 35);
  };
  return block_under({70, 70}, 28, height, -15);
}

Mesh convex() {
  const auto height = [](Vec2 p) {
    return 10 * std::sin(p.x * pi / 70) * std::sin(p.y * pi / 70) - 10;
  };
  return block_under({70, 70}, 28, height, -15);
}

Mesh islands() {
  const auto island = [](Vec2 centre) {
    return loft({circle(centre, 7, 5), circle(centre, 5, 15)});
  };
  const auto ring = [](double side, double radius, double z) {
    return rounded_rectangle({35, 35}, {side, side}, radius, z);
  };
  return joined({loft({ring(70, 0, 0), ring(70, 0, 15), ring(66, 9, 15), ring(62, 7, 5)}),
                 island({24.5, 24.5}), island({45.5, 45.5})});
}

Mesh cylinder_and_cone() {
  const auto arch = [](double y, double radius) {
    Ring ring;
    for (int k = 0; k <= 36; ++k)
      ring.push_back({35 - radius * std::cos(k * pi / 36), y, radius * std::sin(k * pi / 36)});
    return ring;
  };
  return joined(
      {box_mesh({{0, 0, -5}, {70, 140, 0}}), loft({arch(15, 18), arch(70, 18), arch(125, 0)})});
}

Mesh bosses() {
  const auto ring = [](Vec2 centre, Vec2 size, double z) {
    return rounded_rectangle(centre, size, 4, z);
  };
  return joined({box_mesh({{0, 0, -5}, {110, 140, 0}}),
                 loft({circle({30, 35}, 15, 0), circle({30, 35}, 15, 18)}),
                 loft({circle({78, 35}, 18, 0), circle({78, 35}, 8, 18)}),
                 loft({ring({30, 100}, {34, 56}, 0), ring({30, 112}, {28, 20}, 15)}),
                 loft({ring({80, 100}, {36, 56}, 0), ring({80, 100}, {36, 56}, 6),
                       ring({80, 108}, {36, 40}, 6), ring({80, 108}, {36, 40}, 12),
                       ring({80, 116}, {36, 24}, 12), ring({80, 116}, {36, 24}, 18)})});
}

/// The test pieces of the contour-error study: three tiers, each 5 high, on a plate.
Mesh tiers(bool round) {
  std::vector<Ring> rings;
  for (const int tier : {3, 2, 1}) {
    for (const double z : {-5.0 * tier, 5 - 5.0 * tier}) {
      const Vec2 size = Vec2{40, 40} * tier;
      rings.push_back(rounded_rectangle({}, size, round ? size.x / 2 : 0, z, round ? 72 : 1));
    }
  }
  return joined({box_mesh({{-70, -70, -25}, {70, 70, -15}}), loft(rings)});
}

/// A branch fitting that sits on a pipe of radius 250 along X, and flares up to its neck.
Mesh saddle() {
  const auto flare = [](double t) {
    Ring ring = circle({}, std::lerp(120.0, 50.0, t), 0);
    for (Vec3& point : ring)
      point.z = square(1 - t) * (std::sqrt(square(250) - square(point.y)) - 250) +
                18 * t * (0.3 + 0.7 * t) - 18;
    return ring;
  };
  std::vector<Ring> rings{circle({}, 120, -60)};
  for (int k = 0; k <= 16; ++k) rings.push_back(flare(k / 16.0));
  return loft(rings);
}

/// The contours of a hill with three spurs, whose shoulder carries a second summit.
std::string hill() {
  const auto height = [](Vec2 p) {
    const auto mound = [&](Vec2 centre, double size) {
      const Vec2 from = p - centre;
      const double spurs = 1 + 0.12 * std::cos(3 * std::atan2(from.y, from.x) + 1);
      return std::exp(-dot(from, from) / square(size * spurs));
    };
    return 26 * mound({-6, 0}, 14) + 19 * mound({16, 3}, 8) - 3;
  };
  const auto around = [&](Vec2 centre) -> Hill {
    return [=](double angle, double z) {
      const Vec2 ray{std::cos(angle), std::sin(angle)};
      double radius = 0;
      while (height(centre + ray * radius) > z) radius += 1e-3;
      return at_height(centre + ray * radius, z);
    };
  };
  return "contour,x,y,z\n" + contour_rows(around({6, 0}), {0, 3, 6, 9}, 72, "foot-") +
         contour_rows(around({-6, 0}), {15, 18, 21}, 24, "summit-") +
         contour_rows(around({15, 3}), {15, 18}, 16, "shoulder-");
}

/// A 50 mm square plate with a blind seat for a bearing, and a hole for the shaft through it.
Mesh bearing_plate(double bore, double width, double hole) {
  // The flats of the polygon touch the true circle, so a cut along that leaves the model whole.
  const auto round = [](double diameter, double z) {
    return circle({}, diameter / 2 / std::cos(pi / 72), z);
  };
  const auto outside = [](double z) { return rounded_rectangle({}, {50, 50}, 0, z, 18); };
  return loft({round(hole, -12), outside(-12), outside(0), round(bore, 0), round(bore, -width),
               round(hole, -width), round(hole, -12)},
              false);
}

/// A form with 3° of draft and a rounded top edge, 10 high, on a base that is 30 × 20.
Mesh electrode(Vec2 size, double corner, double fillet) {
  constexpr double draft = radians(3);
  const auto base = [](double z) { return rounded_rectangle({}, {30, 20}, 0, z); };
  const auto form = [&](double inset, double z) {
    return rounded_rectangle({}, size - Vec2{2, 2} * inset, corner - inset, z);
  };
  std::vector<Ring> rings{base(-14), base(-10), form(0, -10)};
  const double pivot = (10 - fillet) * std::tan(draft) + fillet / std::cos(draft);
  for (int k = 0; k <= 6; ++k) {
    const double angle = std::lerp(draft, pi / 2, k / 6.0);
    rings.push_back(form(pivot - fillet * std::cos(angle), fillet * (std::sin(angle) - 1)));
  }
  return loft(rings);
}

Mesh square_pyramid() { return tiers(false); }
Mesh three_bosses() { return tiers(true); }

}  // namespace
}  // namespace kezuri::test

int main() {
  using namespace kezuri::test;
  const std::vector<std::pair<std::string, kezuri::Mesh>> models{
      {"jobs/models/die", die()},
      {"jobs/models/square-pyramid", square_pyramid()},
      {"jobs/models/three-bosses", three_bosses()},
      {"jobs/models/saddle", saddle()},
      {"jobs/models/wavy", wavy()},
      {"jobs/models/convex", convex()},
      {"jobs/models/islands", islands()},
      {"jobs/models/cylinder-and-cone", cylinder_and_cone()},
      {"jobs/models/bosses", bosses()},
      {"families/bearing-plates/608", bearing_plate(22, 7, 16)},
      {"families/bearing-plates/6000", bearing_plate(26, 8, 20)},
      {"families/bearing-plates/6001", bearing_plate(28, 8, 22)},
      {"families/bearing-plates/6002", bearing_plate(32, 9, 26)},
      {"families/electrodes/pin", electrode({12, 12}, 6, 4)},
      {"families/electrodes/pocket", electrode({22, 14}, 3, 1.5)},
      {"families/electrodes/rib", electrode({24, 4}, 2, 1)}};
  for (const auto& [name, mesh] : models) {
    const auto file = source_dir() / "configs" / (name + ".stl");
    if (!(std::ofstream(file, std::ios::binary) << binary_stl(mesh))) return 1;
  }
  return std::ofstream(source_dir() / "configs/jobs/models/hill.csv") << hill() ? 0 : 1;
}
