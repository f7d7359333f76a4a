// Exact questions about triangles that are already known, which need no tree.
#if defined(KEZURI_LEAVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef KEZURI_LEAVE_INL
#undef KEZURI_LEAVE_INL
#else
#define KEZURI_LEAVE_INL
#endif

#include "contact/batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kezuri::contact::HWY_NAMESPACE {

/// The places where a cutter is in one triangle form a convex set, so each round tries a row of
/// points at once and keeps the interval before the first free one.
template <Shape shape>
double leave_as(const Triangle& triangle, Cutter cutter, Vec3 from, Vec2 direction, double near,
                double far, double precision) {
  const Points a = all(triangle[0]);
  const Points b = all(triangle[1]);
  const Points c = all(triangle[2]);
  const WholeTriangle<shape> whole(cutter, a, b, c);
  while (far - near > precision) {
    const double step = (far - near) / (width + 1);
    unsigned blocked = 0;
    for (unsigned more = lanes; more == lanes && blocked < width; blocked += more) {
      const V distance = all(near) + hn::Iota(tag, blocked + 1.0) * all(step);
      const Points axis{all(from.x) + all(direction.x) * distance,
                        all(from.y) + all(direction.y) * distance, all(0)};
      const V height =
          whole.height(cutter, between(axis, a), between(axis, b), between(axis, c), all(from.z));
      more = std::countr_one(bits_of(tag, height > all(from.z)));
    }
    if (blocked < width) far = near + (blocked + 1) * step;
    near += blocked * step;
  }
  return far;
}

template <Shape shape>
unsigned touching_as(std::span<const Trial> trials, Cutter cutter, double z) {
  std::array<Columns<width>, 3> corners;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    for (std::size_t k = 0; k < 3; ++k)
      corners[k].set(i, trials[i].triangle[k] - at_height(trials[i].at, 0));
  }
  unsigned bits = 0;
  for (std::size_t i = 0; i < trials.size(); i += lanes) {
    const Points a = corners[0].from(i, trials.size());
    const Points b = corners[1].from(i, trials.size());
    const Points c = corners[2].from(i, trials.size());
    const V height = WholeTriangle<shape>(cutter, a, b, c).height(cutter, a, b, c, all(z));
    bits |= bits_of(tag, height > all(z)) << i;
  }
  return bits & ((1U << trials.size()) - 1);
}

}  // namespace kezuri::contact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
