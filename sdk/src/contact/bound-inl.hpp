// The highest tip that each child of a node might give, in floats, one child to a lane.
//
// Take any plane, and lay it on the child. The cutter rests no higher on the child than on that
// plane. So the plane's slope may be guessed with rough arithmetic, which differs from processor
// to processor: a poor guess only costs time. The cutter is grown by what floats may lose.
#if defined(KEZURI_BOUND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef KEZURI_BOUND_INL
#undef KEZURI_BOUND_INL
#else
#define KEZURI_BOUND_INL
#endif

#include "contact/touch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kezuri::contact::HWY_NAMESPACE::rough {

using Tag = hn::CappedTag<float, fan>;
using F = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
inline constexpr Tag tag;
inline constexpr std::size_t lanes = hn::MaxLanes(tag);

HWY_INLINE F all(float value) { return hn::Set(tag, value); }
HWY_INLINE F load(const Floats& row, std::size_t lane) { return hn::LoadU(tag, &row[lane]); }
HWY_INLINE F positive_part(F v) { return hn::Max(v, all(0)); }
HWY_INLINE F clamped(F v, F low, F high) { return hn::Min(hn::Max(v, low), high); }
HWY_INLINE F by_root(F v) { return hn::ApproximateReciprocalSqrt(v); }

/// Keeps roots and quotients finite.
inline constexpr float tiny = 1e-12F;

/// These two add `more` to a root that may err only one way. Intel gives its estimates' errors.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
inline constexpr float root_error = HWY_TARGET == HWY_AVX2 ? 3.8e-4F : 6.2e-5F;
HWY_INLINE F root_at_least(F v, F more) {
  v = hn::Max(v, all(tiny));
  return hn::MulAdd(v * all(1 + root_error), by_root(v), more);
}
HWY_INLINE F root_at_most(F v, F more) {
  return hn::MulAdd(v * all(1 - root_error), by_root(v + all(tiny)), more);
}
#else
HWY_INLINE F root_at_least(F v, F more) { return hn::Sqrt(positive_part(v)) + more; }
HWY_INLINE F root_at_most(F v, F more) { return hn::Sqrt(v) + more; }
#endif

struct Pair {
  F x, y;
};

HWY_INLINE Pair operator-(Pair a, Pair b) { return {a.x - b.x, a.y - b.y}; }
HWY_INLINE Pair operator*(Pair a, F k) { return {a.x * k, a.y * k}; }
HWY_INLINE Pair plus(Pair a, Pair b, F k) {
  return {hn::MulAdd(b.x, k, a.x), hn::MulAdd(b.y, k, a.y)};
}
HWY_INLINE F dot(Pair a, Pair b) { return hn::MulAdd(a.x, b.x, a.y * b.y); }
HWY_INLINE F cross(Pair a, Pair b) { return hn::MulSub(a.x, b.y, a.y * b.x); }
HWY_INLINE F square_plus(Pair a, float more) {
  return hn::MulAdd(a.x, a.x, hn::MulAdd(a.y, a.y, all(more)));
}
HWY_INLINE Pair choose(Mask first, Pair a, Pair b) {
  return {hn::IfThenElse(first, a.x, b.x), hn::IfThenElse(first, a.y, b.y)};
}

template <Shape shape>
struct Profile {
  float radius, corner, flat, slack;

  Profile(Cutter cutter, float loss)
      : radius(static_cast<float>(cutter.radius) + 2 * loss),
        corner(static_cast<float>(cutter.corner)),
        flat(radius - corner),
        slack(2 * loss) {}

  /// The highest tip that something no higher than `top`, and this far from the axis, can give.
  HWY_INLINE F over_top(F top, F distance2) const {
    if constexpr (shape == Shape::ball) {
      top = root_at_least(all(radius * radius) - distance2, top - all(corner));
    } else if constexpr (shape == Shape::bull) {
      const F out = positive_part(root_at_most(distance2, all(-flat)));
      top = root_at_least(hn::NegMulAdd(out, out, all(corner * corner)), top - all(corner));
    }
    return hn::IfThenElse(distance2 <= all(radius * radius), top, all(-HUGE_VALF));
  }

  /// How far the tip stands over a plane on which the cutter rests.
  HWY_INLINE F over_plane(Pair slope) const {
    const F slope2 = dot(slope, slope);
    const F by_flat =
        all(flat) * (shape == Shape::ball ? hn::Abs(slope.x) + hn::Abs(slope.y) : hn::Sqrt(slope2));
    if constexpr (shape == Shape::flat) return by_flat;
    return hn::MulAdd(all(corner), hn::Sqrt(slope2 + all(1)) - all(1), by_flat);
  }

  /// About where it touches that plane, from the axis.
  HWY_INLINE Pair contact_on(Pair slope) const {
    F reach = all(0);
    if constexpr (shape != Shape::ball) reach = all(flat) * by_root(square_plus(slope, tiny));
    if constexpr (shape != Shape::flat)
      reach = hn::MulAdd(all(corner), by_root(square_plus(slope, 1)), reach);
    return slope * reach;
  }

  /// About how steep the cutter is, across a line, where it rests on that line. The line lies
  /// `offset` from the axis, and has the slope `along`.
  HWY_INLINE F slope_across(F offset, F along) const {
    const F along2 = hn::MulAdd(along, along, all(1e-8F));
    const auto on_rim = [](F out, float round, F stretch2) {
      const F chord2 = hn::Max(hn::NegMulAdd(out, out, all(round * round)), all(round * 1e-7F));
      return out * stretch2 * by_root(hn::MulAdd(stretch2, chord2, all(tiny * tiny)));
    };
    if constexpr (shape == Shape::flat) return on_rim(offset, radius, along2);
    if constexpr (shape == Shape::ball) return on_rim(offset, radius, along2 + all(1));

    // Both guesses are too small, and the contact's offset is concave in the slope, so a step of
    // Newton's method does not overshoot.
    const F far = hn::Abs(offset);
    const F across =
        hn::Max(on_rim(far, radius, along2), on_rim(far - all(flat), corner, along2 + all(1)));
    const F slope2 = hn::MulAdd(across, across, along2);
    const F by_level = by_root(slope2);
    const F by_whole = by_root(slope2 + all(1));
    const F of_flat = all(flat) * by_level;
    const F of_corner = all(corner) * by_whole;
    const F rate = hn::MulAdd(of_flat * along2, by_level * by_level,
                              of_corner * (along2 + all(1)) * (by_whole * by_whole));
    // Rough roots may hide what is left, so that much of it is ignored.
    const F left = positive_part(hn::NegMulAdd(across, of_flat + of_corner, far * all(0.9999F)));
    return hn::CopySign(hn::MulAdd(left, hn::ApproximateReciprocal(rate + all(1e-4F)), across),
                        offset);
  }

  /// The slope of a plane that parts the cutter from a piece of the plane `slope`. On the whole
  /// plane it would touch at `contact`, and the piece is `apart` from there.
  HWY_INLINE Pair parting_slope(Pair slope, Pair contact, Pair apart) const {
    const F apart2 = square_plus(apart, tiny);
    const F by_apart = by_root(apart2);
    const Pair normal = apart * by_apart;
    const F along = cross(normal, slope);
    const F across = slope_across(hn::MulAdd(apart2, by_apart, dot(normal, contact)), along);
    const Pair tilted = plus(normal * across, {hn::Neg(normal.y), normal.x}, along);
    return choose(apart2 > all(slack * slack + 2 * tiny), tilted, slope);
  }
};

/// The children of a node, seen from the cutter's axis.
struct Slabs {
  Pair centre, half, slope;
  F lid;

  HWY_INLINE Slabs(const Node& node, std::size_t lane, Pair from_axis)
      : centre(from_axis),
        half{load(node.half_x, lane), load(node.half_y, lane)},
        slope{load(node.slope_x, lane), load(node.slope_y, lane)},
        lid(load(node.lid, lane)) {}

  HWY_INLINE Pair way_from(Pair point) const {
    const Pair off = point - centre;
    return Pair{clamped(off.x, hn::Neg(half.x), half.x), clamped(off.y, hn::Neg(half.y), half.y)} -
           off;
  }

  /// The height on the axis of a plane that rests on them.
  HWY_INLINE F plane_height(Pair tilt) const {
    const Pair off = slope - tilt;
    return dot({hn::Abs(off.x), hn::Abs(off.y)}, half) + (lid - dot(tilt, centre));
  }
};

/// The same for a leaf.
struct Facets {
  Pair a, b, c, slope;
  F a_z, b_z, c_z;

  HWY_INLINE Facets(const Leaf& leaf, std::size_t lane, Pair axis)
      : a(Pair{load(leaf.x[0], lane), load(leaf.y[0], lane)} - axis),
        b(Pair{load(leaf.x[1], lane), load(leaf.y[1], lane)} - axis),
        c(Pair{load(leaf.x[2], lane), load(leaf.y[2], lane)} - axis),
        slope{load(leaf.slope_x, lane), load(leaf.slope_y, lane)},
        a_z(load(leaf.z[0], lane)),
        b_z(load(leaf.z[1], lane)),
        c_z(load(leaf.z[2], lane)) {}

  static HWY_INLINE Pair way_to_edge(Pair start, Pair edge) {
    const F share = dot(start, edge) * hn::ApproximateReciprocal(square_plus(edge, tiny));
    const Pair way = plus(start, edge, clamped(hn::Neg(share), all(0), all(1)));
    // Beside a long edge the rough quotient would turn the way noticeably.
    const Pair normal{hn::Neg(edge.y), edge.x};
    const F out = dot(start, normal) * hn::ApproximateReciprocal(square_plus(edge, tiny));
    return choose(hn::And(share<all(0), share> all(-1)), normal * out, way);
  }

  static HWY_INLINE Pair shorter(Pair one, Pair other) {
    return choose(dot(one, one) < dot(other, other), one, other);
  }

  HWY_INLINE Pair way_from(Pair point) const {
    const Pair to_a = a - point;
    const Pair to_b = b - point;
    const Pair to_c = c - point;
    const F side = cross(to_a, b - a);
    const Mask within = hn::Min(side * cross(to_b, c - b), side * cross(to_c, a - c)) > all(0);
    const Pair way = shorter(shorter(way_to_edge(to_a, b - a), way_to_edge(to_b, c - b)),
                             way_to_edge(to_c, a - c));
    return choose(within, {all(0), all(0)}, way);
  }

  HWY_INLINE F plane_height(Pair tilt) const {
    return hn::Max(hn::Max(a_z - dot(tilt, a), b_z - dot(tilt, b)), c_z - dot(tilt, c));
  }
};

/// The second counts only if it is a number.
HWY_INLINE F lesser(F sure, F other) { return hn::IfThenElse(other < sure, other, sure); }

/// Heights are measured from the tree's origin.
template <Shape shape>
struct Drop {
  Profile<shape> cutter;
  float x, y;

  HWY_INLINE F by_box(const Children& boxes, std::size_t lane, Pair centre) const {
    const Pair gap{positive_part(hn::Abs(centre.x) - load(boxes.half_x, lane)),
                   positive_part(hn::Abs(centre.y) - load(boxes.half_y, lane))};
    return cutter.over_top(load(boxes.top, lane), dot(gap, gap));
  }

  template <class Pieces>
  HWY_INLINE F by_plane(const Pieces& pieces, Pair /*centre*/) const {
    const Pair contact = cutter.contact_on(pieces.slope);
    const Pair tilt = cutter.parting_slope(pieces.slope, contact, pieces.way_from(contact));
    return pieces.plane_height(tilt) + cutter.over_plane(tilt);
  }
};

/// The same for a move from `x` and `y`, whose start counts as having the origin's height.
template <Shape shape>
struct Sweep {
  Profile<shape> cutter;
  float x, y;
  float ahead_x, ahead_y, run, climb;  ///< A unit vector, a length and a slope.

  HWY_INLINE F by_box(const Children& boxes, std::size_t lane, Pair centre) const {
    const Pair ahead{all(ahead_x), all(ahead_y)};
    const Pair spread{all(std::abs(ahead_x)), all(std::abs(ahead_y))};
    const Pair half{load(boxes.half_x, lane), load(boxes.half_y, lane)};
    const F middle = all(run / 2);
    const F along = dot(centre, ahead);
    const F half_along = dot(half, spread);
    const Pair by_move{
        positive_part(hn::Abs(cross(centre, ahead)) - dot(half, {spread.y, spread.x})),
        positive_part(hn::Abs(along - middle) - half_along - middle)};
    const Pair off = centre - ahead * middle;
    const Pair both = plus(half, spread, middle);
    const Pair by_axes{positive_part(hn::Abs(off.x) - both.x),
                       positive_part(hn::Abs(off.y) - both.y)};

    // Only the stretch of the move within reach of the box counts, at its lowest.
    const F reach = half_along + all(cutter.radius);
    const F lowest = clamped(climb > 0 ? along - reach : along + reach, all(0), all(run));
    return cutter.over_top(hn::NegMulAdd(lowest, all(climb), load(boxes.top, lane)),
                           hn::Max(dot(by_move, by_move), dot(by_axes, by_axes)));
  }

  /// The plane is the one for a drop where the move passes nearest to each piece.
  template <class Pieces>
  HWY_INLINE F by_plane(const Pieces& pieces, Pair centre) const {
    const Pair ahead{all(ahead_x), all(ahead_y)};
    const Pair contact = cutter.contact_on(pieces.slope);
    const F nearest = clamped(dot(centre - contact, ahead), all(0), all(run));
    const Pair tilt =
        cutter.parting_slope(pieces.slope, contact, pieces.way_from(plus(contact, ahead, nearest)));
    const F gain = positive_part(dot(tilt, ahead) - all(climb)) * all(run);
    return pieces.plane_height(tilt) + gain + cutter.over_plane(tilt);
  }
};

/// The bounds for one vector of children. Those under `floor` may be left rougher.
template <class Query, class Parent>
HWY_INLINE F bounds_of(const Query& query, const Parent& parent, std::size_t lane, float floor) {
  const Pair axis{all(query.x), all(query.y)};
  const Pair centre = Pair{load(parent.centre_x, lane), load(parent.centre_y, lane)} - axis;
  constexpr bool is_leaf = std::is_same_v<Parent, Leaf>;
  if constexpr (!is_leaf) {
    // Children wider than the cutter are ruled out by their rectangles.
    if (parent.mean_half > query.cutter.radius) return query.by_box(parent, lane, centre);
  }
  if constexpr (lanes < fan) {
    const F by_box = query.by_box(parent, lane, centre);
    if (hn::AllFalse(tag, by_box > all(floor))) return by_box;
  }
  // The longer chain of arithmetic starts first, and the shorter runs in its shadow.
  F by_plane;
  if constexpr (is_leaf) {
    by_plane = query.by_plane(Facets(parent, lane, axis), centre);
  } else {
    by_plane = query.by_plane(Slabs(parent, lane, centre), centre);
  }
  return lesser(query.by_box(parent, lane, centre), by_plane);
}

}  // namespace kezuri::contact::HWY_NAMESPACE::rough
HWY_AFTER_NAMESPACE();

#endif
