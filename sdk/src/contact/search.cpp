// Branch and bound through the tree, compiled for each instruction set and chosen at run time.
#include "contact/tree.hpp"

// The operators used here need vectors of a known size. The older x86 sets gain too little.
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "contact/search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "contact/batch-inl.hpp"
#include "contact/bound-inl.hpp"
#include "contact/leave-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kezuri::contact::HWY_NAMESPACE {

/// The children of one node or leaf, with their bounds.
struct alignas(64) Opened {
  Floats bounds;
  const Children* children;
  std::size_t number;
  unsigned tier;     ///< 0 for a leaf.
  unsigned waiting;  ///< A bit for each child that is not yet dealt with.

  HWY_INLINE unsigned above(float height) const {
    unsigned bits = 0;
    for (std::size_t lane = 0; lane < fan; lane += rough::lanes)
      bits |= bits_of(rough::tag, rough::load(bounds, lane) > rough::all(height)) << lane;
    return bits & waiting;
  }

  /// One of those with the highest bound; there is at least one. Integers compare sooner than
  /// floats, and their lowest bits can carry the lane.
  HWY_INLINE unsigned highest_of(unsigned bits) const {
    if ((bits & (bits - 1)) == 0) return std::countr_zero(bits);
    const hn::RebindToSigned<rough::Tag> whole;
    auto best = hn::Set(whole, INT32_MIN);
    for (std::size_t lane = 0; lane < fan; lane += rough::lanes) {
      const auto number = hn::Iota(whole, static_cast<int>(lane));
      const auto raw = hn::BitCast(whole, rough::load(bounds, lane));
      const auto ordered = raw ^ (hn::BroadcastSignBit(raw) & hn::Set(whole, INT32_MAX));
      const auto key = (ordered | hn::Set(whole, fan - 1)) ^ number;
      const auto among =
          hn::TestBit(hn::Set(whole, static_cast<int>(bits)), hn::Set(whole, 1) << number);
      best = hn::Max(best, hn::IfThenElse(among, key, best));
    }
    return ~static_cast<unsigned>(hn::GetLane(hn::MaxOfLanes(whole, best))) % fan;
  }
};

/// Exact contact costs far more than a bound. So the search first scouts, on bounds alone, for the
/// most promising triangles. Their exact touch then rules out nearly all that is left. The answer
/// is that of trying every triangle, whatever the bounds are and in whatever order it goes.
template <Shape shape, template <Shape> class Query>
class Search {
 public:
  Search(const ContactIndex::Tree& tree, const Mesh& mesh, const Query<shape>& query, Cutter cutter,
         Vec3 from, Vec3 move)
      : tree_(tree),
        mesh_(mesh),
        query_(query),
        to_bounds_(from.z - tree.origin.z),
        batch_(cutter, from, move) {}

  Hit highest(double floor) {
    best_.z = floor;
    raise_floor();
    scout(static_cast<unsigned>(tree_.tiers.size()), 0);
    if (hope_ > floor_) {
      const float promising = hope_ - query_.cutter.radius / 5000 - query_.cutter.slack;
      for (std::size_t i = 0; i < scouted_count_; ++i) {
        if (scouted_[i].tier == 0) gather(scouted_[i], scouted_[i].above(promising));
      }
      try_batch();
    }
    for (std::size_t i = scouted_count_; i > 0; --i) {
      if (scouted_[i - 1].above(floor_) != 0) finish(scouted_[i - 1]);
    }
    try_batch();
    return best_;
  }

 private:
  HWY_INLINE void raise_floor() {
    const auto height = static_cast<float>(best_.z + to_bounds_);
    floor_ = height - query_.cutter.slack - std::abs(height) * float_error;
  }

  template <class Parent>
  HWY_INLINE void bound(const Parent& parent, Opened& opened) const {
    opened.children = &parent;
    for (std::size_t line = 0; line < sizeof parent; line += 64)
      __builtin_prefetch(reinterpret_cast<const char*>(&parent) + line);
    for (std::size_t lane = 0; lane < fan; lane += rough::lanes)
      hn::StoreU(rough::bounds_of(query_, parent, lane, floor_), rough::tag, &opened.bounds[lane]);
  }

  HWY_NOINLINE void open(unsigned tier, std::size_t number, Opened& opened) const {
    opened.number = number;
    opened.tier = tier;
    opened.waiting = (1U << fan) - 1;
    if (tier == 0) {
      bound(tree_.leaves[number], opened);
    } else {
      bound(tree_.tiers[tier - 1][number], opened);
    }
  }

  /// The waiting children that may beat the best touch, or match it earlier in the tree.
  HWY_INLINE unsigned rivals_in(const Opened& opened) const {
    unsigned higher = 0;
    unsigned level = 0;
    for (std::size_t lane = 0; lane < fan; lane += lanes) {
      const V ceiling = hn::LoadU(tag, &opened.children->exact_top[lane]) - all(batch_.lowest());
      higher |= bits_of(tag, ceiling > all(best_.z)) << lane;
      level |= bits_of(tag, ceiling == all(best_.z)) << lane;
    }
    const unsigned shift = fan_bits * opened.tier;
    const std::size_t end = (best_.place + (std::size_t{1} << shift) - 1) >> shift;
    const std::size_t earlier = std::min(fan, end - std::min(end, opened.number * fan));
    return opened.above(floor_) & (higher | (level & ((1U << earlier) - 1)));
  }

  void scout(unsigned tier, std::size_t number) {
    Opened& opened = scouted_[scouted_count_++];
    open(tier, number, opened);
    opened.waiting = rivals_in(opened);
    while (const unsigned hopeful = opened.above(hope_)) {
      const unsigned lane = opened.highest_of(hopeful);
      if (tier == 0) {
        hope_ = opened.bounds[lane];
        for (const std::uint32_t corner : mesh_.triangles[tree_.leaves[number].triangle[lane]])
          __builtin_prefetch(&mesh_.vertices[corner]);
        return;
      }
      if (scouted_count_ == scouted_.size()) return;
      opened.waiting &= ~(1U << lane);
      scout(tier - 1, number * fan + lane);
    }
  }

  void finish(Opened& opened) {
    if (opened.tier == 0) return gather(opened, opened.waiting);
    while (const unsigned rivals = rivals_in(opened)) {
      const unsigned lane = opened.highest_of(rivals);
      opened.waiting &= ~(1U << lane);
      Opened child;
      open(opened.tier - 1, opened.number * fan + lane, child);
      finish(child);
    }
  }

  void gather(Opened& leaf, unsigned wanted) {
    if (wanted == 0) return;
    for (wanted &= rivals_in(leaf); wanted != 0;) {
      const auto lane = static_cast<unsigned>(std::countr_zero(wanted));
      wanted &= wanted - 1;
      leaf.waiting &= ~(1U << lane);
      batch_.add(mesh_, tree_.leaves[leaf.number], leaf.number * fan + lane);
      if (!batch_.full()) continue;
      try_batch();
      wanted &= rivals_in(leaf);
    }
  }

  HWY_NOINLINE void try_batch() {
    if (batch_.empty()) return;
    if constexpr (std::is_same_v<Query<shape>, rough::Drop<shape>>) {
      batch_.drop<shape>(best_);
    } else {
      batch_.sweep<shape>(best_);
    }
    raise_floor();
  }

  const ContactIndex::Tree& tree_;
  const Mesh& mesh_;
  Query<shape> query_;
  double to_bounds_;  ///< From the height of a touch to the bounds' measure.
  Best best_;
  float floor_ = 0;          ///< No child whose bound is this low can match the best touch.
  float hope_ = -HUGE_VALF;  ///< The highest bound of any scouted triangle.
  std::size_t scouted_count_ = 0;
  std::array<Opened, 48> scouted_;
  Batch batch_;
};

/// The most that floats may misplace anything, for a cutter up to `span` from `start`.
HWY_INLINE float loss_in(const ContactIndex::Tree& tree, Vec2 start, double span) {
  const double size = tree.reach + std::max(std::abs(start.x), std::abs(start.y)) + span;
  return static_cast<float>(size) * float_error;
}

template <Shape shape>
Hit drop_as(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec2 at,
            double floor) {
  const Vec2 start = at - tree.origin.xy();
  const rough::Drop<shape> query{{cutter, loss_in(tree, start, cutter.radius)},
                                 static_cast<float>(start.x),
                                 static_cast<float>(start.y)};
  return Search(tree, mesh, query, cutter, at_height(at, 0), {}).highest(floor);
}

template <Shape shape>
Hit sweep_as(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec3 from, Vec3 to) {
  const Vec2 start = (from - tree.origin).xy();
  const Vec3 move = to - from;
  const double run = length(move.xy());
  const rough::Sweep<shape> query{
      {cutter, loss_in(tree, start, cutter.radius + 2 * (run + std::abs(move.z)))},
      static_cast<float>(start.x),
      static_cast<float>(start.y),
      static_cast<float>(move.x / run),
      static_cast<float>(move.y / run),
      static_cast<float>(run),
      static_cast<float>(move.z / run)};
  return Search(tree, mesh, query, cutter, from, move).highest(0);
}

template <class Function>
HWY_INLINE Function by_shape(Cutter cutter, Function flat, Function ball, Function bull) {
  if (cutter.corner <= 0) return flat;
  return cutter.flat_radius() <= 0 ? ball : bull;
}

Hit drop_with(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec2 at,
              double floor) {
  return by_shape(cutter, drop_as<Shape::flat>, drop_as<Shape::ball>, drop_as<Shape::bull>)(
      tree, mesh, cutter, at, floor);
}

Hit sweep_with(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec3 from,
               Vec3 to) {
  return by_shape(cutter, sweep_as<Shape::flat>, sweep_as<Shape::ball>, sweep_as<Shape::bull>)(
      tree, mesh, cutter, from, to);
}

double leave_with(const Triangle& triangle, Cutter cutter, Vec3 from, Vec2 direction, double near,
                  double far, double precision) {
  return by_shape(cutter, leave_as<Shape::flat>, leave_as<Shape::ball>, leave_as<Shape::bull>)(
      triangle, cutter, from, direction, near, far, precision);
}

unsigned touching_with(std::span<const Trial> trials, Cutter cutter, double z) {
  return by_shape(cutter, touching_as<Shape::flat>, touching_as<Shape::ball>,
                  touching_as<Shape::bull>)(trials, cutter, z);
}

}  // namespace kezuri::contact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kezuri::contact {

HWY_EXPORT(drop_with);
HWY_EXPORT(sweep_with);
HWY_EXPORT(leave_with);
HWY_EXPORT(touching_with);

Hit drop(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec2 at, double floor) {
  if (mesh.empty()) return {floor};
  return HWY_DYNAMIC_DISPATCH(drop_with)(tree, mesh, cutter, at, floor);
}

Hit sweep(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec3 from, Vec3 to) {
  if (mesh.empty()) return {};
  return HWY_DYNAMIC_DISPATCH(sweep_with)(tree, mesh, cutter, from, to);
}

double leave(const Triangle& triangle, Cutter cutter, Vec3 from, Vec2 direction, double near,
             double far, double precision) {
  return HWY_DYNAMIC_DISPATCH(leave_with)(triangle, cutter, from, direction, near, far, precision);
}

unsigned touching(std::span<const Trial> trials, Cutter cutter, double z) {
  return HWY_DYNAMIC_DISPATCH(touching_with)(trials, cutter, z);
}

}  // namespace kezuri::contact
#endif
