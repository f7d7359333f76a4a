#include "cut_tree.hpp"

#include <span>

#include "balanced_tree.hpp"

namespace kezuri::verify {
namespace {

Vec3 in_frame(const std::array<Vec3, 3>& frame, Vec3 v) {
  return {dot(v, frame[0]), dot(v, frame[1]), dot(v, frame[2])};
}

}  // namespace

CutTree::CutTree(const Solid& flutes, std::vector<const Chord*> chords, const Context& context)
    : flutes_(flutes), chords_(std::move(chords)) {
  if (chords_.empty()) return;
  nodes_.resize(2 * leaves_for(chords_.size()) - 1);
  split(context);
  if (std::ranges::all_of(chords_, &Chord::upright)) {
    fit_upright();
    return;
  }
  frames_.resize(nodes_.size());
  from_root_down(leaves_for(chords_.size()), context,
                 [&](std::size_t index) { fit_tilted(index); });
}

void CutTree::split(const Context& context) {
  struct Placed {
    Vec3 middle;
    const Chord* chord;
  };
  std::vector<Placed> placed;
  placed.reserve(chords_.size());
  for (const Chord* chord : chords_)
    placed.push_back({mix(chord->from.tip, chord->to.tip, 0.5), chord});

  nodes_[0].end = static_cast<std::uint32_t>(chords_.size());
  from_root_down(leaves_for(chords_.size()) / 2, context, [&](std::size_t index) {
    const Node& node = nodes_[index];
    const std::span own(placed.data() + node.begin, node.end - node.begin);
    Box middles;
    for (const Placed& one : own) middles.include(one.middle);
    const std::uint32_t half = (node.end - node.begin) / 2;
    std::nth_element(own.begin(), own.begin() + half, own.end(),
                     [side = longest_side(middles)](const Placed& a, const Placed& b) {
                       return a.middle.*side < b.middle.*side;
                     });
    nodes_[2 * index + 1] = {.begin = node.begin, .end = node.begin + half};
    nodes_[2 * index + 2] = {.begin = node.begin + half, .end = node.end};
  });
  std::ranges::transform(placed, chords_.begin(), &Placed::chord);
}

void CutTree::fit_upright() {
  for (std::size_t index = nodes_.size(); index-- > 0;) {
    Node& node = nodes_[index];
    if (2 * index + 1 < nodes_.size()) {
      for (const Node& child : std::span(&nodes_[2 * index + 1], 2)) node.axes.include(child.axes);
      continue;
    }
    for (std::uint32_t i = node.begin; i < node.end; ++i) {
      for (const Vec3 tip : {chords_[i]->from.tip, chords_[i]->to.tip})
        node.axes.include({tip + up * flutes_.low, tip + up * flutes_.high});
    }
  }
}

void CutTree::fit_tilted(std::size_t index) {
  Node& node = nodes_[index];
  const auto own = std::span(chords_).subspan(node.begin, node.end - node.begin);
  Vec3 axis;
  Vec3 motion;
  for (const Chord* chord : own) {
    axis = axis + chord->from.axis + chord->to.axis;
    const Vec3 step =
        chord->to.tip - chord->from.tip + (chord->to.axis - chord->from.axis) * (flutes_.high / 2);
    motion = dot(step, motion) < 0 ? motion - step : motion + step;
  }
  axis = length(axis) > 1e-6 ? unit(axis) : up;
  Vec3 across = cross(axis, motion);
  if (length(across) < 1e-6) across = cross(axis, std::abs(axis.x) < 0.5 ? Vec3{1, 0, 0} : up);
  across = unit(across);
  frames_[index] = {cross(across, axis), across, axis};

  for (const Chord* chord : own) {
    // A turning axis bows out between its two ends.
    const Vec3 turn = chord->to.axis - chord->from.axis;
    const double bow = flutes_.reach() * dot(turn, turn) / 4;
    for (const Pose& pose : {chord->from, chord->to}) {
      const Vec3 tip = in_frame(frames_[index], pose.tip);
      const Vec3 along = in_frame(frames_[index], pose.axis);
      const Vec3 margin{bow, bow, bow + flutes_.lower_radius * length(along.xy())};
      for (const Vec3 end : {tip + along * flutes_.low, tip + along * flutes_.high})
        node.axes.include({end - margin, end + margin});
    }
  }
}

double CutTree::earliest(std::size_t index, Vec3 origin, Vec3 direction, double limit) const {
  constexpr int steps = 3;
  if (!frames_.empty()) {
    origin = in_frame(frames_[index], origin);
    direction = in_frame(frames_[index], direction);
  }
  const auto away = [&](Vec3 point) {
    const Vec3 offset = point - nearest_in(nodes_[index].axes, point);
    if (flutes_.lower_radius == 0) return offset;
    const double aside = length(offset.xy());
    return at_height(
        aside > flutes_.lower_radius ? offset.xy() * (1 - flutes_.lower_radius / aside) : Vec2{},
        offset.z);
  };
  return first_entry(origin, direction, limit, flutes_.rounding, away, steps).value_or(infinity);
}

std::optional<double> CutTree::first_cut(Vec3 origin, Vec3 direction, double limit) const {
  if (nodes_.empty()) return std::nullopt;
  // A cut that is nearer by less than this is not worth the search.
  constexpr double worthwhile = 1e-4;
  std::optional<double> nearest;
  std::array<std::pair<double, std::size_t>, 64> pending;
  std::size_t count = 0;
  pending[count++] = {0, 0};
  while (count > 0) {
    const auto [soonest, index] = pending[--count];
    if (soonest > limit) continue;
    if (2 * index + 1 < nodes_.size()) {
      std::pair near{earliest(2 * index + 1, origin, direction, limit), 2 * index + 1};
      std::pair far{earliest(2 * index + 2, origin, direction, limit), 2 * index + 2};
      if (far.first < near.first) std::swap(near, far);
      pending[count++] = far;
      pending[count++] = near;
      continue;
    }
    for (std::uint32_t i = nodes_[index].begin; i < nodes_[index].end && limit >= 0; ++i) {
      const Sweep sweep{flutes_, chords_[i]->from, chords_[i]->to};
      if (const auto entry = sweep.entry(origin, direction, limit)) {
        nearest = entry;
        limit = *entry - worthwhile;
      }
    }
  }
  return nearest;
}

}  // namespace kezuri::verify
