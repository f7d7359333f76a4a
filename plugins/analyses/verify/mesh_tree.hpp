// A tree of oriented boxes over the triangles of a mesh.
#pragma once

#include "kezuri/context.hpp"
#include "sweep.hpp"

namespace kezuri::verify {

/// Lies flat along its triangles, so a tool that only touches a surface enters few of them.
struct OrientedBox {
  Vec3 centre;
  std::array<Vec3, 3> axes{};  ///< The first is the triangles' mean normal.
  std::array<double, 3> half{};

  double half_width(Vec3 direction) const {
    return half[0] * std::abs(dot(axes[0], direction)) +
           half[1] * std::abs(dot(axes[1], direction)) +
           half[2] * std::abs(dot(axes[2], direction));
  }
  Vec3 nearest(Vec3 point) const {
    Vec3 inside = centre;
    for (std::size_t i = 0; i < 3; ++i) {
      inside = inside + axes[i] * std::clamp(dot(point - centre, axes[i]), -half[i], half[i]);
    }
    return inside;
  }
};

inline Vec3 area_normal(const Triangle& triangle) {
  return cross(triangle[1] - triangle[0], triangle[2] - triangle[0]) / 2;
}

Vec3 nearest_on(const Triangle& triangle, Vec3 point);

class MeshTree {
 public:
  MeshTree(const Mesh& mesh, const Context& context);

  const Box& bounds() const { return bounds_; }
  /// Neighbours in space are near each other in this list.
  const std::vector<Triangle>& triangles() const { return triangles_; }

  /// Calls `visit` for the triangles in each box that `enter` accepts, until it returns false.
  template <class Enter, class Visit>
  void search(const Enter& enter, const Visit& visit) const {
    if (triangles_.empty()) return;
    std::array<std::size_t, 64> pending;
    std::size_t count = 0;
    pending[count++] = 0;
    while (count > 0) {
      const std::size_t index = pending[--count];
      const Node& node = nodes_[index];
      if (!enter(node.box)) continue;
      if (2 * index + 1 < nodes_.size()) {
        pending[count++] = 2 * index + 2;
        pending[count++] = 2 * index + 1;
        continue;
      }
      for (std::uint32_t i = node.begin; i < node.end; ++i) {
        if (!visit(triangles_[i])) return;
      }
    }
  }

  /// The distance along a ray to each triangle that it crosses, in no order, up to `most` of them.
  std::vector<double> crossings(Vec3 origin, Vec3 direction, std::size_t most = SIZE_MAX) const;

 private:
  struct Node {
    OrientedBox box;
    std::uint32_t begin = 0, end = 0;
  };

  void fit_and_split(std::size_t index);

  std::vector<Triangle> triangles_;
  std::vector<Node> nodes_;
  Box bounds_;
};

}  // namespace kezuri::verify
