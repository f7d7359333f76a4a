// The tip height at which a cutter on the Z axis touches an edge or a facet, one for each lane.
// Highway includes this file once for each instruction set. No lane depends on another, so every
// set gives the same bits.
#if defined(KEZURI_TOUCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef KEZURI_TOUCH_INL
#undef KEZURI_TOUCH_INL
#else
#define KEZURI_TOUCH_INL
#endif

#include <hwy/highway.h>

#include <bit>

#include "contact/tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace kezuri::contact::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr std::size_t width = 8;
using Row = std::array<double, width>;
using Tag = hn::CappedTag<double, width>;
using V = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
inline constexpr Tag tag;
inline constexpr std::size_t lanes = hn::MaxLanes(tag);

/// One bit for each lane, the first lowest.
template <class D>
HWY_INLINE unsigned bits_of(D lanes_tag, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(lanes_tag, mask, bytes.data());
  return bytes[0] | static_cast<unsigned>(bytes[1]) << 8U;
}

HWY_INLINE V all(double value) { return hn::Set(tag, value); }
HWY_INLINE V positive_part(V v) { return hn::Max(v, all(0)); }
HWY_INLINE V clamped(V v, V low, V high) { return hn::Min(hn::Max(v, low), high); }

enum class Shape { flat, ball, bull };

struct Points {
  V x, y, z;
};

HWY_INLINE Points all(Vec3 point) { return {all(point.x), all(point.y), all(point.z)}; }

HWY_INLINE Points between(const Points& from, const Points& to) {
  return {to.x - from.x, to.y - from.y, to.z - from.z};
}

/// `z` is endlessly low where nothing is touched.
struct Touch {
  V z, u, v;
};

/// Cutter::rise, from the square of the distance to the axis.
template <Shape shape>
HWY_INLINE V rise(Cutter cutter, V distance2) {
  if constexpr (shape == Shape::flat) return all(0);
  if constexpr (shape == Shape::bull) {
    const V out = positive_part(hn::Sqrt(distance2) - all(cutter.flat_radius()));
    distance2 = out * out;
  }
  return all(cutter.corner) - hn::Sqrt(positive_part(all(square(cutter.corner)) - distance2));
}

/// How far along a line, from the point nearest the axis, a bull cutter touches it. With s the
/// sine of the contact angle and k the squared sine of the line's slope, the contact solves
/// k / s² + (1 − k) offset² / (flat + corner s)² = 1. The inverse root of the left side is
/// concave and nearly straight, so Newton's method climbs to it without overshooting.
HWY_INLINE V bull_reach(Cutter cutter, V k, V offset2, Mask live) {
  const V flat = all(cutter.flat_radius());
  const V corner = all(cutter.corner);
  const V c = (all(1) - k) * offset2;
  V s = hn::Max(hn::Max(hn::Sqrt(k), (hn::Sqrt(c) - flat) / corner), all(1e-12));
  for (int step = 0; step < 60 && !hn::AllFalse(tag, live); ++step) {
    const V radius = flat + corner * s;
    const V both = all(1) / (s * radius);
    const V by_s = both * radius;
    const V by_radius = both * s;
    const V slope_term = k * by_s * by_s;
    const V offset_term = c * by_radius * by_radius;
    const V sum = slope_term + offset_term;
    const V change =
        sum * (hn::Sqrt(sum) - all(1)) / (slope_term * by_s + offset_term * corner * by_radius);
    live = hn::And(live, sum > all(1));
    s = hn::IfThenElse(live, s + change, s);
    live = hn::And(live, change > s * all(1e-6));
  }
  const V radius = flat + corner * hn::Min(s, all(1));
  return hn::Sqrt(positive_part(radius * radius - offset2));
}

/// What is known of an edge wherever it lies. It holds most of the roots and quotients.
template <Shape shape>
struct Edge {
  Points along;
  Mask upright;
  V run, by_run;
  V steepness;  ///< The sine of its slope for a ball, and the square of that for a bull cutter.

  HWY_INLINE explicit Edge(const Points& edge)
      : along(edge), upright(edge.x * edge.x + edge.y * edge.y < all(1e-24)) {
    along.x = hn::IfThenElse(upright, all(1e-12), edge.x);
    const V run2 = along.x * along.x + along.y * along.y;
    run = hn::Sqrt(run2);
    by_run = all(1) / run;
    const V length2 = run2 + edge.z * edge.z;
    steepness =
        shape == Shape::ball ? hn::Abs(edge.z) / hn::Sqrt(length2) : edge.z * edge.z / length2;
  }

  /// Its end points are included, and `u` is the fraction along it. Touches that cannot match
  /// `floor` may be left out.
  HWY_INLINE Touch touch(Cutter cutter, const Points& start, V floor) const {
    const V first = (start.x * along.x + start.y * along.y) * by_run;
    const V offset = (start.x * along.y - start.y * along.x) * by_run;
    const V offset2 = offset * offset;
    const V chord2 = all(square(cutter.radius)) - offset2;
    const V half_chord = hn::Sqrt(positive_part(chord2));
    const V low = hn::Max(first, hn::Neg(half_chord));
    const V high = hn::Min(first + run, half_chord);
    Mask live = hn::And(chord2 >= all(0), low <= high);

    // The height is concave along the edge, so the best point of the line, clamped, is the answer.
    V reach = hn::IfThenZeroElse(along.z == all(0), half_chord);
    if constexpr (shape == Shape::ball) {
      reach = half_chord * steepness;
    } else if constexpr (shape == Shape::bull) {
      const V nearest = clamped(all(0), low, high);
      const V top = start.z + positive_part(along.z);
      live = hn::And(live, top - rise<shape>(cutter, nearest * nearest + offset2) >= floor);
      if (hn::AllFalse(tag, live)) return {all(-infinity), all(0), all(0)};
      reach = bull_reach(cutter, steepness, offset2, live);
    }
    const V at = clamped(hn::CopySign(reach, along.z), low, high);
    const V u = hn::IfThenElse(upright, hn::IfThenElseZero(along.z > all(0), all(1)),
                               clamped((at - first) * by_run, all(0), all(1)));
    const V z = start.z + along.z * u - rise<shape>(cutter, at * at + offset2);
    return {hn::IfThenElse(live, z, all(-infinity)), u, all(0)};
  }
};

enum class Outline { triangle, parallelogram };

/// The same for the inside of a facet with the sides `a` and `b`, whichever way it faces.
template <Shape shape>
struct Facet {
  Points a, b;
  V contact_x, contact_y, lift;  ///< Where the cutter touches its plane, from the tip.
  V by_area;
  Mask sloping;  ///< The edges stand in for a facet too steep to place a point on.

  HWY_INLINE Facet(Cutter cutter, const Points& one_side, const Points& other_side)
      : a(one_side), b(other_side), lift(all(0)) {
    const V nx = a.y * b.z - a.z * b.y;
    const V ny = a.z * b.x - a.x * b.z;
    const V nz = a.x * b.y - a.y * b.x;
    const V tilt2 = nx * nx + ny * ny;

    // The contact lies uphill of the axis by `reach` times the normal's level part.
    V reach = all(0);
    if constexpr (shape != Shape::flat) {
      reach = all(cutter.corner) / hn::Sqrt(tilt2 + nz * nz);
      lift = positive_part(all(cutter.corner) - reach * hn::Abs(nz));
    }
    if constexpr (shape != Shape::ball) {
      reach =
          reach + hn::IfThenElseZero(tilt2 > all(0), all(cutter.flat_radius()) / hn::Sqrt(tilt2));
    }
    reach = hn::CopySign(reach, nz);
    contact_x = hn::Neg(nx * reach);
    contact_y = hn::Neg(ny * reach);
    by_area = all(1) / nz;
    sloping = nz * nz > tilt2 * all(1e-18);
  }

  /// The point touched is `corner` + u `a` + v `b`.
  HWY_INLINE Touch touch(const Points& corner, Outline outline) const {
    const V x = contact_x - corner.x;
    const V y = contact_y - corner.y;
    const V u = (x * b.y - y * b.x) * by_area;
    const V v = (a.x * y - a.y * x) * by_area;
    const V far = outline == Outline::triangle ? u + v : hn::Max(u, v);
    const Mask within = hn::And(hn::And(u >= all(0), v >= all(0)), hn::And(far <= all(1), sloping));
    return {hn::IfThenElse(within, corner.z + a.z * u + b.z * v - lift, all(-infinity)), u, v};
  }
};

/// The same for a whole triangle.
template <Shape shape>
struct WholeTriangle {
  Facet<shape> inside;
  Edge<shape> ab, bc, ca;

  HWY_INLINE WholeTriangle(Cutter cutter, const Points& a, const Points& b, const Points& c)
      : inside(cutter, between(a, b), between(a, c)),
        ab(between(a, b)),
        bc(between(b, c)),
        ca(between(c, a)) {}

  HWY_INLINE V height(Cutter cutter, const Points& a, const Points& b, const Points& c,
                      V floor) const {
    return hn::Max(hn::Max(inside.touch(a, Outline::triangle).z, ab.touch(cutter, a, floor).z),
                   hn::Max(bc.touch(cutter, b, floor).z, ca.touch(cutter, c, floor).z));
  }
};

/// Seen from a moving cutter, a triangle sweeps a prism. These are the prism's edge and side
/// that one corner and the triangle's edge from it sweep. `u` is the fraction of the move.
template <Shape shape>
HWY_INLINE Touch touch_swept(Cutter cutter, const Points& corner, const Points& next,
                             const Points& backward, V floor) {
  const Touch edge = Edge<shape>(backward).touch(cutter, corner, floor);
  const Touch side =
      Facet<shape>(cutter, backward, between(corner, next)).touch(corner, Outline::parallelogram);
  const Mask on_side = side.z > edge.z;
  return {hn::IfThenElse(on_side, side.z, edge.z), hn::IfThenElse(on_side, side.u, edge.u), all(0)};
}

}  // namespace kezuri::contact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
