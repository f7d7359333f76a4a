#include "mesh_tree.hpp"

#include <span>

#include "balanced_tree.hpp"

namespace kezuri::verify {
namespace {

Vec3 corner_sum(const Triangle& triangle) { return triangle[0] + triangle[1] + triangle[2]; }

OrientedBox box_from(const std::array<Vec3, 3>& axes, const Box& extents) {
  const Vec3 middle = mix(extents.min, extents.max, 0.5);
  const Vec3 half = extents.size() / 2 + Vec3{1e-9, 1e-9, 1e-9};
  return {
      axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z, axes, {half.x, half.y, half.z}};
}

OrientedBox box_around(std::span<const Triangle> triangles) {
  Box plain;
  Vec3 normal;
  Vec3 longest;
  for (const Triangle& triangle : triangles) {
    const Vec3 own = area_normal(triangle);
    normal = dot(own, normal) < 0 ? normal - own : normal + own;
    for (std::size_t i = 0; i < 3; ++i) {
      plain.include(triangle[i]);
      const Vec3 edge = triangle[i] - triangle[(i + 1) % 3];
      if (dot(edge, edge) > dot(longest, longest)) longest = edge;
    }
  }
  const OrientedBox aligned =
      box_from({up, Vec3{1, 0, 0}, Vec3{0, 1, 0}},
               {{plain.min.z, plain.min.x, plain.min.y}, {plain.max.z, plain.max.x, plain.max.y}});
  // Slivers set the direction of their box. A patch of stubby triangles follows its cut edges.
  const double size = length(plain.size());
  if (length(longest) < 0.8 * size) {
    longest = {};
    longest.*longest_side(plain) = 1;
  }
  normal = unit(normal);
  const Vec3 side = cross(normal, unit(longest));
  if (length(side) < 1e-3) return aligned;

  const std::array axes{normal, unit(side), cross(normal, unit(side))};
  Box extents;
  for (const Triangle& triangle : triangles) {
    for (const Vec3 corner : triangle) {
      extents.include(Vec3{dot(corner, axes[0]), dot(corner, axes[1]), dot(corner, axes[2])});
    }
  }
  const OrientedBox turned = box_from(axes, extents);
  const auto volume = [padding = size / 1000](const OrientedBox& box) {
    return (box.half[0] + padding) * (box.half[1] + padding) * (box.half[2] + padding);
  };
  return volume(aligned) < 0.9 * volume(turned) ? aligned : turned;
}

bool ray_meets(const OrientedBox& box, Vec3 origin, Vec3 direction) {
  double first = 0;
  double last = infinity;
  for (std::size_t i = 0; i < 3; ++i) {
    const double offset = dot(box.centre - origin, box.axes[i]);
    const double rate = dot(direction, box.axes[i]);
    if (std::abs(rate) < 1e-14) {
      if (std::abs(offset) > box.half[i]) return false;
      continue;
    }
    const double middle = offset / rate;
    const double half = box.half[i] / std::abs(rate);
    first = std::max(first, middle - half);
    last = std::min(last, middle + half);
  }
  return first <= last;
}

}  // namespace

Vec3 nearest_on(const Triangle& triangle, Vec3 point) {
  const Vec3 normal = area_normal(triangle);
  std::optional<Vec3> best;
  for (std::size_t i = 0; i < 3; ++i) {
    const Vec3 a = triangle[i];
    const Vec3 b = triangle[(i + 1) % 3];
    if (dot(cross(b - a, point - a), normal) > 0) continue;
    const Vec3 on_edge = nearest_on_segment(point, a, b);
    if (!best || length(on_edge - point) < length(*best - point)) best = on_edge;
  }
  return best ? *best : point - normal * (dot(point - triangle[0], normal) / dot(normal, normal));
}

MeshTree::MeshTree(const Mesh& mesh, const Context& context) : bounds_(mesh.bounds()) {
  triangles_.reserve(mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) triangles_.push_back(mesh.triangle(i));
  if (triangles_.empty()) return;

  const std::size_t leaves = leaves_for(triangles_.size());
  nodes_.resize(2 * leaves - 1);
  nodes_[0].end = static_cast<std::uint32_t>(triangles_.size());
  from_root_down(leaves, context, [this](std::size_t index) { fit_and_split(index); });
}

void MeshTree::fit_and_split(std::size_t index) {
  Node& node = nodes_[index];
  const std::span own(triangles_.data() + node.begin, node.end - node.begin);
  node.box = box_around(own);
  if (2 * index + 1 >= nodes_.size()) return;

  // Halving a bundle of slivers across their length would leave both halves as long as before.
  Box centres;
  Vec3 sizes;
  for (const Triangle& triangle : own) {
    centres.include(corner_sum(triangle) / 3);
    Box alone;
    for (const Vec3 corner : triangle) alone.include(corner);
    sizes = sizes + alone.size();
  }
  const Vec3 spread = centres.size();
  const Vec3 size = sizes / static_cast<double>(own.size());
  const auto gain = [](double apart, double wide) {
    return apart > 0 ? apart * square(apart / (apart + 2 * wide)) : 0;
  };
  const Box gains{{}, {gain(spread.x, size.x), gain(spread.y, size.y), gain(spread.z, size.z)}};
  const std::uint32_t half = (node.end - node.begin) / 2;
  std::nth_element(own.begin(), own.begin() + half, own.end(),
                   [side = longest_side(gains)](const Triangle& a, const Triangle& b) {
                     return a[0].*side + a[1].*side + a[2].*side <
                            b[0].*side + b[1].*side + b[2].*side;
                   });
  nodes_[2 * index + 1] = {{}, node.begin, node.begin + half};
  nodes_[2 * index + 2] = {{}, node.begin + half, node.end};
}

std::vector<double> MeshTree::crossings(Vec3 origin, Vec3 direction, std::size_t most) const {
  std::vector<double> distances;
  search([&](const OrientedBox& box) { return ray_meets(box, origin, direction); },
         [&](const Triangle& triangle) {
           const Vec3 a = triangle[0] - origin;
           const Vec3 b = triangle[1] - origin;
           const Vec3 c = triangle[2] - origin;
           const Vec3 weights{dot(direction, cross(b, c)), dot(direction, cross(c, a)),
                              dot(direction, cross(a, b))};
           const double sum = weights.x + weights.y + weights.z;
           if (std::abs(sum) > 1e-14 &&
               std::min({weights.x * sum, weights.y * sum, weights.z * sum}) >= 0) {
             const double run = dot(a * weights.x + b * weights.y + c * weights.z, direction) / sum;
             if (run > 0) distances.push_back(run);
           }
           return distances.size() < most;
         });
  return distances;
}

}  // namespace kezuri::verify
