// A cylinder of the tool at one pose, and how far it is into what it meets.
#pragma once

#include "station.hpp"

namespace kezuri::flank {

/// A cylinder about the tool's axis, between two distances from the tip.
struct Barrel {
  double low = 0, high = 0, radius = 0;

  Barrel grown(double side, double ends) const { return {low - ends, high + ends, radius + side}; }
  Barrel grown(double all) const { return grown(all, all); }
};

/// The moves that would free a barrel from what it now meets.
struct Intrusion {
  double out = 0;  ///< Along the normal,
  double at = 0;   ///< because of a point this far from the tip;
  double up = 0;   ///< and along the axis, for what is under the end.

  bool any() const { return out > 0 || up > 0; }
};

enum class Ask { whether, way_out, way_out_or_up };

/// In its coordinates X runs across the tool, Y along the normal and Z along the axis.
class Probe {
 public:
  Probe(const Station& station, const Barrel& barrel)
      : station_(station), across_(cross(station.normal, station.axis)), barrel_(barrel) {}

  const Barrel& barrel() const { return barrel_; }

  Vec3 direction(Vec3 v) const {
    return {dot(v, across_), dot(v, station_.normal), dot(v, station_.axis)};
  }
  Vec3 local(Vec3 point) const { return direction(point - station_.tip); }

  /// The half sizes here of a box with these half sizes in work coordinates.
  Vec3 extent(Vec3 half) const {
    const auto along = [&](Vec3 v) {
      return std::abs(v.x) * half.x + std::abs(v.y) * half.y + std::abs(v.z) * half.z;
    };
    return {along(across_), along(station_.normal), along(station_.axis)};
  }

 private:
  Station station_;
  Vec3 across_;
  Barrel barrel_;
};

/// Cuts an edge down to the barrel's length. False if nothing is left.
inline bool clip_to(const Barrel& barrel, Vec3& a, Vec3& b) {
  if (a.z > b.z) std::swap(a, b);
  if (b.z <= barrel.low || a.z >= barrel.high) return false;
  const Vec3 from = a;
  const Vec3 span = b - a;
  if (a.z < barrel.low) a = from + span * ((barrel.low - from.z) / span.z);
  if (b.z > barrel.high) b = from + span * ((barrel.high - from.z) / span.z);
  return true;
}

/// How far along Y a circle must move to have passed over an edge: negative if it already has,
/// and endlessly so if the edge lies to one side.
inline Intrusion way_over(Vec3 a, Vec3 b, double radius) {
  const Vec2 span = (b - a).xy();
  double t = span.y > 0 ? 1 : 0;
  if (std::abs(span.x) > 1e-12) {
    const double touch = std::copysign(radius, span.x) * span.y / length(span);
    t = std::clamp((touch - a.x) / span.x, 0.0, 1.0);
  }
  const Vec3 point = mix(a, b, t);
  const double room = square(radius) - square(point.x);
  // Rounding may put the point where a steep edge touches just outside the circle.
  if (room < 0 && (t == 0 || t == 1)) return {.out = -infinity};
  return {.out = point.y + std::sqrt(std::max(0.0, room)), .at = point.z};
}

class Obstacle {
 public:
  virtual ~Obstacle() = default;

  /// Safe from any thread. The way out may lead into something that the barrel does not yet meet.
  virtual Intrusion intrusion(const Probe& probe, Ask ask) const = 0;

  bool meets(const Station& station, const Barrel& barrel) const {
    return intrusion({station, barrel}, Ask::whether).any();
  }
};

}  // namespace kezuri::flank
