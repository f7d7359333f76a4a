// The tool's poses along a contour.
#pragma once

#include "kezuri/geometry.hpp"

namespace kezuri::flank {

inline constexpr Vec3 upward{0, 0, 1};

struct Station {
  Vec3 tip;
  Vec3 axis = upward;
  Vec3 normal;       ///< Unit and square to the axis, away from the part.
  double reach = 0;  ///< How much of the flutes, from the tip, has a wall to cut.

  Station moved(Vec3 shift) const { return {tip + shift, axis, normal, reach}; }
  Station stepped_off(double distance) const { return moved(normal * distance); }
  double sine_of_tilt() const { return length(axis.xy()); }
};

/// Where the tool is on its way from `a` to `b`: exact at the middle, and for small turns.
inline Station between(const Station& a, const Station& b, double t) {
  const Vec3 axis = unit(mix(a.axis, b.axis, t));
  Vec3 across = cross(mix(a.normal, b.normal, t), axis);
  // Only a move through the air can turn the normal right round, and there any will do.
  if (length(across) < 1e-6) across = cross({1, 0, 0}, axis);
  return {mix(a.tip, b.tip, t), axis, cross(axis, unit(across)), a.reach + (b.reach - a.reach) * t};
}

/// How far the point of the axis that is `along` from the tip moves between two stations.
inline Vec3 motion_at(double along, const Station& a, const Station& b) {
  return b.tip - a.tip + (b.axis - a.axis) * along;
}

/// One flag for each station. Threads may write neighbouring ones.
using Flags = std::vector<std::uint8_t>;

/// Stations once round a contour, with the part on their left.
struct Ring {
  std::vector<Station> stations;
  Flags live;  ///< Whether there is a wall to cut at each.

  std::size_t size() const { return stations.size(); }
  std::size_t next(std::size_t index) const { return (index + 1) % size(); }
};

}  // namespace kezuri::flank
