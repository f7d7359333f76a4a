#include <bit>

#include "surface/tip_surface.hpp"

namespace kezuri {
namespace {

constexpr std::size_t moves_in_leaf = 4;

/// The square of the least distance from a point to the core of a cutter whose tip is in the box.
/// The core is the cutter without its corner radius.
double core_gap2(Cutter cutter, Vec3 point, const Box& box) {
  const Vec2 outside{std::max({0.0, box.min.x - point.x, point.x - box.max.x}),
                     std::max({0.0, box.min.y - point.y, point.y - box.max.y})};
  const double aside2 = cutter.flat_radius() > 0
                            ? square(std::max(0.0, length(outside) - cutter.flat_radius()))
                            : dot(outside, outside);
  return aside2 + square(std::max(0.0, box.min.z + cutter.corner - point.z));
}

}  // namespace

RestGauge::RestGauge(TipSurface surface, const std::vector<Polyline>& passes)
    : surface_(std::move(surface)), cutter_(surface::padded(surface_)) {
  const Vec3 down{0, 0, -surface_.allowance()};
  for (const Polyline& pass : passes) {
    for (std::size_t i = 1; i < pass.size(); ++i) {
      // Long diagonal moves would swell the boxes.
      const auto pieces =
          static_cast<int>(length(pass[i] - pass[i - 1]) / (4 * cutter_.radius)) + 1;
      const auto point = [&](int k) {
        return mix(pass[i - 1], pass[i], k / static_cast<double>(pieces)) + down;
      };
      for (int k = 0; k < pieces; ++k) moves_.push_back({point(k), point(k + 1)});
    }
  }
  boxes_.resize(2 * std::bit_ceil(moves_.size() / moves_in_leaf + 1));
  build(1, 0, moves_.size());
}

void RestGauge::build(std::size_t node, std::size_t begin, std::size_t end) {
  Box& box = boxes_[node];
  for (std::size_t i = begin; i < end; ++i) {
    box.include(moves_[i][0]);
    box.include(moves_[i][1]);
  }
  if (end - begin <= moves_in_leaf) return;
  const Vec3 size = box.size();
  const Vec3 level_axis = size.x > size.y ? Vec3{1, 0, 0} : Vec3{0, 1, 0};
  const Vec3 axis = size.z > std::max(size.x, size.y) ? Vec3{0, 0, 1} : level_axis;
  const auto at = [&](std::size_t index) {
    return moves_.begin() + static_cast<std::ptrdiff_t>(index);
  };
  const std::size_t middle = (begin + end) / 2;
  std::nth_element(at(begin), at(middle), at(end), [&](const auto& a, const auto& b) {
    return dot(a[0] + a[1], axis) < dot(b[0] + b[1], axis);
  });
  build(2 * node, begin, middle);
  build(2 * node + 1, middle, end);
}

RestGauge::Reading RestGauge::gap_to(std::uint32_t move, Vec3 point) const {
  const Vec3 from = moves_[move][0];
  const Vec3 to = moves_[move][1];
  const auto gap_at = [&](Vec3 tip) {
    return Reading{cutter_.gap_to(length((point - tip).xy()), point.z - tip.z), move,
                   tip + Vec3{0, 0, surface_.allowance()}};
  };
  if (from.z == to.z)
    return gap_at(at_height(nearest_on_segment(point.xy(), from.xy(), to.xy()), to.z));

  // The gap is convex along the move, so the sign of its slope leads to the least.
  const auto closing = [&](double t) {
    const Vec3 offset = point - mix(from, to, t);
    const double from_axis = length(offset.xy());
    const double outside =
        from_axis > cutter_.flat_radius() ? 1 - cutter_.flat_radius() / from_axis : 0;
    return dot(at_height(offset.xy() * outside, std::min(0.0, offset.z - cutter_.corner)),
               to - from) > 0;
  };
  if (!closing(0)) return gap_at(from);
  if (closing(1)) return gap_at(to);
  double low = 0;
  double high = 1;
  for (int step = 0; step < 9; ++step) (closing((low + high) / 2) ? low : high) = (low + high) / 2;
  return gap_at(mix(from, to, (low + high) / 2));
}

/// A ridge's crest stands further off the surface than its nearest side, most of all when a sharp
/// rim has left steps.
double RestGauge::along_normal(double gap, const Contact& contact) const {
  const double corner = cutter_.corner;
  if (corner > 4 * gap || cutter_.flat_radius() <= 0) {
    const double aside2 = gap * (gap + 2 * corner);
    return aside2 < square(corner) ? corner - std::sqrt(square(corner) - aside2) : corner + gap;
  }
  const double slope = surface_.slope_at(contact);
  return gap * (std::sin(slope) + std::cos(slope));
}

double RestGauge::rest_after(std::uint32_t move, const Contact& contact) const {
  if (!contact.touches()) return 0;
  return move < moves_.size() ? along_normal(gap_to(move, contact.point).rest, contact) : infinity;
}

RestGauge::Reading RestGauge::read(const Contact& contact, std::uint32_t hint) const {
  if (!contact.touches()) return {0, hint, contact.tip};
  if (moves_.empty()) return {};
  const Vec3 point = contact.point;
  hint = hint < moves_.size() ? hint : 0;
  Reading best = gap_to(hint, point);
  const auto may_beat = [&](double gap2) {
    return best.rest > 0 && gap2 < square(best.rest + cutter_.corner);
  };
  const auto search = [&](const auto& self, std::size_t node, std::size_t begin,
                          std::size_t end) -> void {
    if (end - begin <= moves_in_leaf) {
      for (auto move = static_cast<std::uint32_t>(begin); move < end; ++move) {
        Box box{moves_[move][0], moves_[move][0]};
        box.include(moves_[move][1]);
        if (move == hint || !may_beat(core_gap2(cutter_, point, box))) continue;
        const Reading gap = gap_to(move, point);
        if (gap.rest < best.rest) best = gap;
      }
      return;
    }
    const std::array gaps{core_gap2(cutter_, point, boxes_[2 * node]),
                          core_gap2(cutter_, point, boxes_[2 * node + 1])};
    const std::array splits{begin, (begin + end) / 2, end};
    const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const std::size_t half : {nearer, 1 - nearer}) {
      if (may_beat(gaps[half])) self(self, 2 * node + half, splits[half], splits[half + 1]);
    }
  };
  search(search, 1, 0, moves_.size());
  return {along_normal(best.rest, contact), best.move, best.tip};
}

double step_for_cusp(Cutter cutter, double cusp, double slope) {
  // In section, the step is the chord that the tool cuts from a line `cusp` above the plane.
  const Vec2 uphill{std::cos(slope), std::sin(slope)};
  const Vec2 contact{cutter.flat_radius() + cutter.corner * uphill.y,
                     cutter.corner * (1 - uphill.x)};
  const Vec2 crest = contact + left_of(uphill) * std::min(cusp, cutter.radius);
  double step = 0;
  for (const double side : {-1.0, 1.0}) {
    double within = 0;
    double beyond = 2 * cutter.radius;
    for (int round = 0; round < 40; ++round) {
      const double middle = (within + beyond) / 2;
      const Vec2 point = crest + uphill * (side * middle);
      (cutter.gap_to(std::abs(point.x), point.y) > 1e-12 ? beyond : within) = middle;
    }
    step += within;
  }
  return step;
}

}  // namespace kezuri
