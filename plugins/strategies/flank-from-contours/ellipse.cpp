#include "ellipse.hpp"

namespace kezuri::flank {

std::optional<Ellipse> Ellipse::fitted_to(const Region::Outline& outline) {
  double area = 0;
  Vec2 mean;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (std::size_t i = 1; i + 1 < outline.size(); ++i) {
    const Vec2 a = outline[i] - outline[0];
    const Vec2 b = outline[i + 1] - outline[0];
    const double slice = cross(a, b) / 2;
    area += slice;
    mean = mean + (a + b) * (slice / 3);
    xx += slice * (a.x * a.x + a.x * b.x + b.x * b.x) / 6;
    xy += slice * (2 * a.x * a.y + a.x * b.y + a.y * b.x + 2 * b.x * b.y) / 12;
    yy += slice * (a.y * a.y + a.y * b.y + b.y * b.y) / 6;
  }
  if (std::abs(area) < 1e-9) return std::nullopt;
  mean = mean / area;
  xx = xx / area - mean.x * mean.x;
  xy = xy / area - mean.x * mean.y;
  yy = yy / area - mean.y * mean.y;
  if (xx * yy - xy * xy < 1e-18) return std::nullopt;

  // The stretch is twice the square root of the moments.
  const double root = std::sqrt(xx * yy - xy * xy);
  const double scale = 2 / std::sqrt(xx + yy + 2 * root);
  Ellipse ellipse;
  ellipse.centre_ = outline[0] + mean;
  ellipse.xx_ = (xx + root) * scale;
  ellipse.xy_ = xy * scale;
  ellipse.yy_ = (yy + root) * scale;
  return ellipse;
}

Vec2 Ellipse::match_on(const Ellipse& other, Vec2 point) const {
  const Vec2 from = point - centre_;
  const Vec2 round =
      Vec2{yy_ * from.x - xy_ * from.y, xx_ * from.y - xy_ * from.x} / (xx_ * yy_ - xy_ * xy_);
  return other.centre_ +
         Vec2{other.xx_ * round.x + other.xy_ * round.y, other.xy_ * round.x + other.yy_ * round.y};
}

}  // namespace kezuri::flank
