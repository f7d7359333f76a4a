// The second baseline: Kezuri's own exact contact, one triangle at a time, over a plain grid.
#pragma once

#include <utility>

#define HWY_COMPILE_ONLY_SCALAR
#include "contact/touch-inl.hpp"

namespace kezuri::bench {

class BucketGrid {
 public:
  /// Each triangle is listed in every cell that its rectangle meets.
  BucketGrid(const Mesh& mesh, double cell)
      : bounds_(mesh.bounds()),
        cell_(cell),
        columns_(static_cast<std::size_t>(bounds_.size().x / cell) + 1),
        cells_(columns_ * (static_cast<std::size_t>(bounds_.size().y / cell) + 1)),
        triangles_(mesh.triangles.size()) {
    for (std::uint32_t i = 0; i < triangles_.size(); ++i) {
      Listed& listed = triangles_[i];
      listed.corners = mesh.triangle(i);
      for (const Vec3 corner : listed.corners) listed.box.include(corner);
      each_cell(listed.box.min.xy(), listed.box.max.xy(), [&](auto& list) { list.push_back(i); });
    }
  }

  double drop(Cutter cutter, Vec2 at, double floor) {
    if (cutter.corner <= 0) return drop_as<Shape::flat>(cutter, at, floor);
    return cutter.flat_radius() <= 0 ? drop_as<Shape::ball>(cutter, at, floor)
                                     : drop_as<Shape::bull>(cutter, at, floor);
  }

 private:
  using Shape = contact::HWY_NAMESPACE::Shape;

  struct Listed {
    Box box;
    std::size_t last_drop = 0;
    Triangle corners;
  };

  template <class Visit>
  void each_cell(Vec2 low, Vec2 high, Visit visit) {
    const auto index = [&](double from_min, double size) {
      return static_cast<std::size_t>(std::clamp(from_min, 0.0, size) / cell_);
    };
    const auto column = [&](Vec2 p) { return index(p.x - bounds_.min.x, bounds_.size().x); };
    const auto row = [&](Vec2 p) { return index(p.y - bounds_.min.y, bounds_.size().y); };
    for (std::size_t y = row(low); y <= row(high); ++y) {
      for (std::size_t x = column(low); x <= column(high); ++x) visit(cells_[y * columns_ + x]);
    }
  }

  /// As the peer does, it skips a triangle that is under the tip or off the cutter's square.
  template <Shape shape>
  double drop_as(Cutter cutter, Vec2 at, double z) {
    using namespace contact::HWY_NAMESPACE;
    const Vec2 low = at - Vec2{cutter.radius, cutter.radius};
    const Vec2 high = at + Vec2{cutter.radius, cutter.radius};
    const auto seen = [&](Vec3 v) { return Points{all(v.x - at.x), all(v.y - at.y), all(v.z)}; };
    ++drops_;
    each_cell(low, high, [&](const std::vector<std::uint32_t>& list) {
      for (const std::uint32_t i : list) {
        auto& [box, last_drop, corners] = triangles_[i];
        if (box.max.z <= z || box.max.x < low.x || box.min.x > high.x || box.max.y < low.y ||
            box.min.y > high.y || std::exchange(last_drop, drops_) == drops_)
          continue;
        const Points a = seen(corners[0]);
        const Points b = seen(corners[1]);
        const Points c = seen(corners[2]);
        const WholeTriangle<shape> triangle(cutter, a, b, c);
        z = std::max(z, hn::GetLane(triangle.height(cutter, a, b, c, all(z))));
      }
    });
    return z;
  }

  Box bounds_;
  double cell_;
  std::size_t columns_, drops_ = 0;
  std::vector<std::vector<std::uint32_t>> cells_;
  std::vector<Listed> triangles_;
};

}  // namespace kezuri::bench
