// Where upright lines pass through a sweep.
#pragma once

#include "sweep.hpp"

namespace kezuri::verify {

/// A range of heights.
struct Span {
  double low = infinity, high = -infinity;

  bool empty() const { return low >= high; }
  double size() const { return std::max(0.0, high - low); }
  Span within(const Span& other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
};

/// The tops of a square of lines, in a form that suits vector instructions.
struct Tops {
  static constexpr std::size_t side = 8;
  static constexpr std::size_t size = side * side;
  using Numbers = std::array<float, size>;

  Numbers x, y;  ///< From the first line.
  Numbers height;
};

/// The solid's top counts as square here, whatever its rounding: flutes end in the shank.
class Shadow {
 public:
  explicit Shadow(const Sweep& sweep);

  const Box& bounds() const { return bounds_; }

  /// The heights at which the line at `point` is inside. Exact within `range`.
  Span through(Vec2 point, const Span& range) const {
    if (range.high <= bounds_.min.z) return {};
    return plain_ ? through_upright(point) : through_any(point, range);
  }

  /// False only if every line within `radius` of `point` misses, over `range`.
  bool may_touch(Vec2 point, double radius, const Span& range) const;

  /// Positive for each line that may be met below its top. Far quicker than `through`.
  Tops::Numbers sift(Vec2 first_line, const Tops& tops) const;

 private:
  Span through_upright(Vec2 point) const {
    const Vec2 offset = point - sweep_.from.tip.xy();
    const double aside = cross(heading_, offset);
    const double half_squared = square(radius_) - square(aside);
    if (half_squared <= 0) return {};
    // The tool is over the point from `first` to `last` along its way.
    const double abreast = dot(heading_, offset);
    const double half = std::sqrt(half_squared);
    const double first = std::max(0.0, abreast - half);
    const double last = std::min(run_, abreast + half);
    if (first > last) return {};
    const double top = roof_ + slope_ * (slope_ > 0 ? last : first);
    if (sweep_.solid.rounding == 0) return {floor_ + slope_ * (slope_ > 0 ? first : last), top};
    if (sweep_.solid.lower_radius > 0) return {under_bull(aside, abreast, first, last), top};
    // A ball's section along the way is a circle, which is lowest where it is parallel to the way.
    const double at = std::clamp(abreast - half * sine_, first, last);
    return {floor_ + slope_ * at + radius_ -
                std::sqrt(std::max(0.0, half_squared - square(at - abreast))),
            top};
  }

  double under_bull(double aside, double abreast, double first, double last) const;
  Span through_any(Vec2 point, const Span& range) const;
  /// In closed form for a plain cylinder, unless the line is near where the sweep grazes.
  std::optional<Span> through_cylinder(Vec2 point, const Span& range) const;
  /// The height of the end above its lowest point, at a distance from the axis.
  double profile(double distance) const;

  Sweep sweep_;
  Box bounds_;
  bool upright_;
  bool plain_;     ///< Upright and not tapered, so there are closed forms.
  bool cylinder_;  ///< Neither rounded nor tapered.
  double radius_;
  double flare_ = 0;  ///< A widening cone's side rises at least this steeply.
  Vec2 heading_{1, 0};
  double run_ = 0, slope_ = 0, sine_ = 0;
  double floor_ = 0, roof_ = 0;  ///< The solid's bottom and top at the start.
};

}  // namespace kezuri::verify
