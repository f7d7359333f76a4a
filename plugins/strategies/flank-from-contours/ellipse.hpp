// The ellipse that stands for a contour.
#pragma once

#include <optional>

#include "kezuri/region.hpp"

namespace kezuri::flank {

/// The unit circle, stretched along two square directions and not turned. So two ellipses have
/// matching points even where one is round and has no axes.
class Ellipse {
 public:
  /// With the centre and the second moments of the area inside an outline, if it has any.
  static std::optional<Ellipse> fitted_to(const Region::Outline& outline);

  /// The point that is to `other` what `point` is to this ellipse.
  Vec2 match_on(const Ellipse& other, Vec2 point) const;

 private:
  Vec2 centre_;
  double xx_ = 1, xy_ = 0, yy_ = 1;  ///< The stretch, as a symmetric matrix.
};

}  // namespace kezuri::flank
