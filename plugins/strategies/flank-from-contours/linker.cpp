#include "linker.hpp"

#include <span>

namespace kezuri::flank {
namespace {

constexpr double door_gap = 0.5;

/// Appends the stations after the first, less those that the motion between the others passes
/// within `tolerance` of, both at the tip and `lever` above it.
void thin(std::span<const Station> pass, double lever, double tolerance,
          std::vector<Station>& kept) {
  const Station& a = pass.front();
  const Station& b = pass.back();
  const Vec3 low = motion_at(0, a, b);
  const Vec3 high = motion_at(lever, a, b);
  const double span = dot(low, low) + dot(high, high);
  std::size_t split = pass.size() / 2;
  double worst = 0;
  for (std::size_t i = 1; i + 1 < pass.size(); ++i) {
    const double along =
        dot(motion_at(0, a, pass[i]), low) + dot(motion_at(lever, a, pass[i]), high);
    const Station near = between(a, b, span > 0 ? std::clamp(along / span, 0.0, 1.0) : 0);
    const double stray =
        std::max(length(motion_at(0, near, pass[i])), length(motion_at(lever, near, pass[i])));
    if (stray > std::max(worst, tolerance)) {
      worst = stray;
      split = i;
    }
  }
  const bool small_turn = length(b.axis - a.axis) < radians(3);
  if (pass.size() == 2 || (worst == 0 && small_turn)) return kept.push_back(b);
  thin(pass.first(split + 1), lever, tolerance, kept);
  thin(pass.subspan(split), lever, tolerance, kept);
}

}  // namespace

Linker::Linker(Clearance& clearance)
    : clearance_(clearance),
      operation_(clearance.task().operation()),
      // With no stock, nothing says how much the roughing has left.
      margin_(clearance.stock() ? 0.5 : std::max(0.5, clearance.task().job.clearance / 2)),
      safe_height_(clearance.task().job.safe_height() + margin_) {}

Station Linker::overhead(const Station& station) const {
  return station.moved(upward *
                       std::max(0.0, safe_height_ + clearance_.overhang(station) - station.tip.z));
}

std::optional<Station> Linker::doorway(const Station& station, double distance) const {
  if (!clearance_.allows(station)) return std::nullopt;
  for (const double gap : {margin_ + door_gap, door_gap / 2, 0.0}) {
    const Station door = station.stepped_off(distance + gap);
    if (clearance_.allows(station, door) && clearance_.allows(door, overhead(door))) return door;
  }
  return std::nullopt;
}

Station Linker::threshold(const Station& door) const {
  const Station top = overhead(door);
  double rise = 0;
  while (door.tip.z + rise < top.tip.z) {
    const Station place = door.moved(upward * rise);
    if (clearance_.in_air(place, top, margin_)) return place;
    rise = 1.5 * rise + margin_ + door_gap;
  }
  return top;
}

void Linker::move(MoveKind kind, Role role, const Station& to, double feed) {
  if (!empty() && to.tip == here_.tip && to.axis == here_.axis) return;
  path_.moves.push_back({.kind = kind, .role = role, .to = to.tip, .axis = to.axis, .feed = feed});
  here_ = to;
}

void Linker::rise() {
  move(MoveKind::line, Role::exit, threshold(here_), operation_.feed);
  move(MoveKind::rapid, Role::link, overhead(here_), 0);
}

bool Linker::can_feed_to(const Station& door) const {
  constexpr int tries = 12;
  const double way = std::max(length(motion_at(0, here_, door)),
                              length(motion_at(clearance_.flute_length(), here_, door)));
  if (way > tries * clearance_.task().tool().radius() / 2) return false;
  for (int i = 1; i < tries; ++i) {
    if (clearance_.cuts_stock(between(here_, door, static_cast<double>(i) / tries))) return false;
  }
  return clearance_.allows(here_, door);
}

void Linker::travel_to(const Station& door) {
  if (!empty() && can_feed_to(door)) return move(MoveKind::line, Role::link, door, operation_.feed);
  const Station low = threshold(door);
  Station top = overhead(door);
  if (!empty()) {
    move(MoveKind::line, Role::exit, threshold(here_), operation_.feed);
    if (dot(here_.axis, low.axis) < 0.5 || !clearance_.in_air(here_, low, margin_)) {
      top.tip.z = std::max(top.tip.z, overhead(here_).tip.z);
      move(MoveKind::rapid, Role::link, here_.moved(upward * (top.tip.z - here_.tip.z)), 0);
    } else {
      top = low;
    }
  }
  move(MoveKind::rapid, Role::link, top, 0);
  move(MoveKind::rapid, Role::link, low, 0);
  move(MoveKind::line, Role::entry, door, operation_.plunge_feed);
}

Stretch Linker::add(std::vector<Station> pass, double stamp_spacing) {
  const double diameter = clearance_.task().tool().diameter;
  std::optional<Station> exit;
  while (pass.size() > 1 && !(exit = doorway(pass.back(), 0))) pass.pop_back();
  std::span<const Station> rest = pass;
  std::optional<Station> entry;
  for (; rest.size() > 1; rest = rest.subspan(1)) {
    const double thickness = clearance_.thickness(rest.front(), diameter);
    if (thickness <= diameter && (entry = doorway(rest.front(), thickness))) break;
  }
  if (!entry || !exit) return {};

  travel_to(*entry);
  move(MoveKind::line, Role::entry, rest.front(), operation_.plunge_feed);
  std::vector<Station> kept;
  thin(rest, clearance_.stickout(), clearance_.precision().thinning, kept);
  for (const Station& station : kept) move(MoveKind::line, Role::cut, station, operation_.feed);
  move(MoveKind::line, Role::exit, *exit, operation_.feed);
  clearance_.cut({rest.begin(), rest.end()}, stamp_spacing);
  return {pass.size() - rest.size(), rest.size() - 1};
}

ToolPath Linker::finish() && {
  rise();
  return std::move(path_);
}

}  // namespace kezuri::flank
