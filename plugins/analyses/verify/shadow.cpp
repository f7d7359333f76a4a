#include "shadow.hpp"

namespace kezuri::verify {

namespace {

/// Where an upright line passes through a tilted cylinder at rest, whose axis points upward.
struct Piercing {
  Span span;
  Vec3 normal;  ///< Outward at the lower end, and not unit.
};

Piercing pierce(const Solid& cylinder, const Pose& pose, Vec2 point) {
  const Vec3 offset = at_height(point - pose.tip.xy(), 0);
  const double along = dot(offset, pose.axis);
  const Vec3 outward = offset - pose.axis * along;
  const Vec3 drift = up - pose.axis * pose.axis.z;
  const double lean = dot(drift, drift);
  const double middle = -dot(outward, drift) / lean;
  const double half_squared =
      square(middle) + (square(cylinder.lower_radius) - dot(outward, outward)) / lean;
  if (half_squared <= 0) return {};
  const double half = std::sqrt(half_squared);
  const double end = (cylinder.low - along) / pose.axis.z;
  const double low = std::max(middle - half, end);
  return {{pose.tip.z + low,
           pose.tip.z + std::min(middle + half, (cylinder.high - along) / pose.axis.z)},
          low == end ? -pose.axis : outward + drift * low};
}

}  // namespace

Shadow::Shadow(const Sweep& sweep)
    : sweep_(sweep),
      bounds_(sweep.bounds()),
      upright_(sweep.upright()),
      plain_(upright_ && sweep.solid.lower_radius == sweep.solid.upper_radius),
      cylinder_(sweep.solid.rounding == 0 && sweep.solid.lower_radius == sweep.solid.upper_radius),
      radius_(sweep.solid.radius()) {
  const double widening = sweep.solid.upper_radius - sweep.solid.lower_radius;
  if (widening > 0) flare_ = std::min((sweep.solid.high - sweep.solid.low) / widening, 100.0);
  const Vec3 shift = sweep.to.tip - sweep.from.tip;
  floor_ = sweep.from.tip.z + sweep.solid.low - sweep.solid.rounding;
  roof_ = sweep.from.tip.z + sweep.solid.high;
  const double run = length(shift.xy());
  if (run < 1e-7) {
    floor_ += std::min(0.0, shift.z);
    roof_ += std::max(0.0, shift.z);
    return;
  }
  run_ = run;
  heading_ = shift.xy() / run;
  slope_ = shift.z / run;
  sine_ = shift.z / length(shift);
}

double Shadow::profile(double distance) const {
  const double corner = sweep_.solid.rounding;
  const double into_corner = distance - (radius_ - corner);
  if (into_corner <= 0) return 0;
  return corner - std::sqrt(std::max(0.0, square(corner) - square(into_corner)));
}

double Shadow::under_bull(double aside, double abreast, double first, double last) const {
  const Solid& solid = sweep_.solid;
  // Has the sign of the rate at which the end's height over the point changes along the way.
  const auto rising = [&](double at) {
    const double distance = std::sqrt(square(aside) + square(at - abreast));
    const double into_corner = distance - solid.lower_radius;
    if (into_corner <= 0) return slope_ * solid.rounding;
    return into_corner * (at - abreast) / distance +
           slope_ * std::sqrt(std::max(0.0, square(solid.rounding) - square(into_corner)));
  };
  double at = std::clamp(abreast, first, last);
  if (slope_ != 0) {
    const double from = slope_ > 0 ? first : at;
    const double to = slope_ > 0 ? at : last;
    const double at_from = rising(from);
    const double at_to = at_from < 0 ? rising(to) : 0;
    if (at_from >= 0) {
      at = from;
    } else {
      at = at_to <= 0 ? to : rising_zero(rising, from, at_from, to, at_to, 1e-5);
    }
  }
  return floor_ + slope_ * at + profile(std::sqrt(square(aside) + square(at - abreast)));
}

std::optional<Span> Shadow::through_cylinder(Vec2 point, const Span& range) const {
  const Solid& solid = sweep_.solid;
  const Pose& from = sweep_.from;
  const Pose& to = sweep_.to;
  const auto tilted = [](const Pose& pose) { return pose.axis.z > 0.01 && pose.axis.z < 0.9999; };
  if (!tilted(from) || !tilted(to) || dot(from.axis, to.axis) < 0.99) return std::nullopt;
  const Vec3 turn = cross(from.axis, to.axis);
  const auto advance = [&](const Pose& pose, const Piercing& piercing) {
    const Vec3 arm = at_height(point, piercing.span.low) - pose.tip;
    return dot(to.tip - from.tip + cross(turn, arm), piercing.normal);
  };
  // The front of the last pose and the back of the first are the sweep's own surface.
  const Piercing first = pierce(solid, from, point);
  const Piercing last = pierce(solid, to, point);
  const bool front = !last.span.empty() && advance(to, last) >= 0;
  if (front || (!first.span.empty() && advance(from, first) <= 0)) {
    const double low = std::min(first.span.empty() ? range.high : first.span.low,
                                last.span.empty() ? range.high : last.span.low);
    if (low >= range.high) return Span{};
    if ((front ? last : first).span.high >= range.high) return range.within({low, range.high});
    return std::nullopt;
  }
  const double travel = length(to.tip - from.tip) + length(turn) * 1.01 * solid.reach();
  const Solid around = Solid::cylinder(solid.low - travel, solid.high + travel, radius_ + travel);
  if (pierce(around, to, point).span.within(range).empty()) return Span{};
  return std::nullopt;
}

Span Shadow::through_any(Vec2 point, const Span& range) const {
  Span open = range.within({bounds_.min.z, bounds_.max.z});
  if (open.empty()) return {};
  if (const auto span = cylinder_ ? through_cylinder(point, open) : std::nullopt) return *span;
  if (sweep_.solid.rounding > 0) {
    const bool sinking = dot(sweep_.to.tip - sweep_.from.tip, sweep_.from.axis) < 0;
    const Pose& highest = sinking ? sweep_.from : sweep_.to;
    const double room = sweep_.solid.high - dot(at_height(point, 0) - highest.tip, highest.axis);
    if (highest.axis.z > 1e-9) open.high = std::min(open.high, room / highest.axis.z);
    if (highest.axis.z < -1e-9) open.low = std::max(open.low, room / highest.axis.z);
    if (open.empty() || (std::abs(highest.axis.z) <= 1e-9 && room < 0)) return {};
  }
  const auto from_above = sweep_.entry(at_height(point, open.high), -up, open.size());
  if (!from_above) return {};
  const auto from_below = sweep_.entry(at_height(point, open.low), up, open.size());
  return from_below ? Span{open.low + *from_below, open.high - *from_above} : Span{};
}

Tops::Numbers Shadow::sift(Vec2 first_line, const Tops& tops) const {
  Tops::Numbers result;
  if (!upright_ || std::abs(slope_) > 100) {
    result.fill(1);
    return result;
  }
  const Vec2 start = first_line - sweep_.from.tip.xy();
  // More than single precision can lose.
  const double margin =
      2e-6 * (std::abs(start.x) + std::abs(start.y) + run_ + radius_ + std::abs(floor_));
  const auto single = [](double value) { return static_cast<float>(value); };
  const float heading_x = single(heading_.x);
  const float heading_y = single(heading_.y);
  const float abreast = single(dot(heading_, start));
  const float aside = single(cross(heading_, start));
  const float run = single(run_);
  const float slope = single(slope_);
  const float to_lowest = single(slope_ > 0 ? -radius_ : radius_);
  const float flat = single(radius_ - sweep_.solid.rounding);
  const float base = single(sweep_.solid.lower_radius + margin);
  const float flare = single(flare_);
  const float centre = single(floor_ + sweep_.solid.rounding - margin * std::abs(slope_));
  const float reach_squared = single(square(sweep_.solid.rounding + margin));
  // Free of branches, so that the compiler makes vector code of it.
  const auto positive = [](float value) { return (value + std::abs(value)) / 2; };
  const auto on_way = [&](float along) { return positive(along) - positive(along - run); };
  for (std::size_t i = 0; i < Tops::size; ++i) {
    const float along = abreast + heading_x * tops.x[i] + heading_y * tops.y[i];
    const float across = aside + heading_x * tops.y[i] - heading_y * tops.x[i];
    const float past = along - on_way(along);
    const float distance = std::sqrt(past * past + across * across);
    const float outside = positive(distance - flat);
    const float under = positive(centre + slope * on_way(along + to_lowest) +
                                 flare * positive(distance - base) - tops.height[i]);
    result[i] = reach_squared - outside * outside - under * under;
  }
  return result;
}

bool Shadow::may_touch(Vec2 point, double radius, const Span& range) const {
  const Span open = range.within({bounds_.min.z, bounds_.max.z});
  if (open.empty()) return false;
  if (!upright_) {
    return sweep_.shrunk(-radius).entry(at_height(point, open.high), -up, open.size()).has_value();
  }
  const Vec2 offset = point - sweep_.from.tip.xy();
  const double distance =
      length(offset - heading_ * std::clamp(dot(offset, heading_), 0.0, run_)) - radius;
  const double rise =
      profile(distance) + flare_ * std::max(0.0, distance - sweep_.solid.lower_radius);
  return distance < radius_ && bounds_.min.z + rise < range.high;
}

}  // namespace kezuri::verify
