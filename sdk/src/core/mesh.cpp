#include <bit>

#include "kezuri/geometry.hpp"

namespace kezuri {
namespace {

std::uint64_t hash_of(Vec3 point) {
  std::uint64_t hash = 0;
  for (const double coordinate : {point.x, point.y, point.z}) {
    // Adding zero turns -0 into +0, which compares equal to it.
    hash = (hash ^ std::bit_cast<std::uint64_t>(coordinate + 0.0)) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32U;
  }
  return (hash * 0x9E3779B97F4A7C15ULL) >> 24U;
}

}  // namespace

Box Mesh::bounds() const {
  Box box;
  for (const Vec3& vertex : vertices) box.include(vertex);
  return box;
}

Mesh weld(const std::vector<Triangle>& triangles) {
  constexpr std::uint32_t vacant = UINT32_MAX;
  std::vector<std::uint32_t> slots(std::bit_ceil(triangles.size() * 4 + 1), vacant);
  const std::size_t mask = slots.size() - 1;
  std::vector<Vec3> vertices;
  const auto index_of = [&](Vec3 point) {
    std::size_t slot = hash_of(point) & mask;
    while (slots[slot] != vacant && vertices[slots[slot]] != point) slot = (slot + 1) & mask;
    if (slots[slot] == vacant) {
      slots[slot] = static_cast<std::uint32_t>(vertices.size());
      vertices.push_back(point);
    }
    return slots[slot];
  };

  std::vector<std::array<std::uint32_t, 3>> corners;
  corners.reserve(triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    // A large table is not in the cache, so slots are sent for well before they are needed.
    for (const Vec3 later : triangles[std::min(i + 8, triangles.size() - 1)])
      __builtin_prefetch(&slots[hash_of(later) & mask]);
    const auto& [a, b, c] = triangles[i];
    corners.push_back({index_of(a), index_of(b), index_of(c)});
  }
  return {std::move(vertices), std::move(corners)};
}

Mesh box_mesh(const Box& box) {
  std::vector<Vec3> vertices;
  for (const double z : {box.min.z, box.max.z}) {
    for (const double y : {box.min.y, box.max.y}) {
      for (const double x : {box.min.x, box.max.x}) vertices.push_back({x, y, z});
    }
  }
  constexpr std::array<std::array<std::uint32_t, 4>, 6> faces{
      {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};
  std::vector<std::array<std::uint32_t, 3>> triangles;
  for (const auto& [a, b, c, d] : faces) {
    triangles.push_back({a, b, c});
    triangles.push_back({a, c, d});
  }
  return {std::move(vertices), std::move(triangles)};
}

}  // namespace kezuri
