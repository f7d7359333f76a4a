#include "kezuri/path.hpp"

namespace kezuri {
namespace {

Vec3 radial(Vec3 point, const Move& arc) {
  const Vec3 offset = point - arc.centre;
  return offset - arc.normal * dot(offset, arc.normal);
}

}  // namespace

void ToolPath::rapid(Vec3 to) {
  moves.push_back({.kind = MoveKind::rapid, .role = Role::link, .to = to});
}

void ToolPath::line(Vec3 to, double feed, Role role) {
  moves.push_back({.kind = MoveKind::line, .role = role, .to = to, .feed = feed});
}

void ToolPath::arc(Vec3 to, Vec2 centre, bool anticlockwise, double feed, Role role) {
  moves.push_back({.kind = MoveKind::arc,
                   .role = role,
                   .to = to,
                   .centre = at_height(centre, moves.empty() ? to.z : moves.back().to.z),
                   .normal = {0, 0, anticlockwise ? 1.0 : -1.0},
                   .feed = feed});
}

double sweep_of(Vec3 from, const Move& arc) {
  const Vec3 start = radial(from, arc);
  const Vec3 end = radial(arc.to, arc);
  const double angle = std::atan2(dot(cross(start, end), arc.normal), dot(start, end));
  return angle < 0 ? angle + 2 * pi : angle;
}

Vec3 point_on(Vec3 from, const Move& move, double t) {
  if (move.kind != MoveKind::arc) return mix(from, move.to, t);
  const Vec3 start = radial(from, move);
  const double angle = sweep_of(from, move) * t;
  const double radius = std::lerp(length(start), length(radial(move.to, move)), t);
  const Vec3 outward =
      unit(start) * std::cos(angle) + cross(move.normal, unit(start)) * std::sin(angle);
  const double rise = dot(mix(from, move.to, t) - move.centre, move.normal);
  return move.centre + outward * radius + move.normal * rise;
}

double length_of(Vec3 from, const Move& move) {
  if (move.kind != MoveKind::arc) return length(move.to - from);
  return std::hypot(sweep_of(from, move) * length(radial(from, move)),
                    dot(move.to - from, move.normal));
}

std::size_t chords_for(Vec3 from, const Move& move, double tolerance) {
  if (move.kind != MoveKind::arc) return 1;
  // A chord over the angle a strays by at most r a² / 8.
  const double count =
      sweep_of(from, move) * std::sqrt(length(radial(from, move)) / (8 * tolerance));
  return static_cast<std::size_t>(count) + 1;
}

std::vector<Vec3> chord_ends(Vec3 from, const Move& move, double tolerance) {
  std::vector<Vec3> ends(chords_for(from, move, tolerance), move.to);
  for (std::size_t i = 1; i < ends.size(); ++i)
    ends[i - 1] = point_on(from, move, static_cast<double>(i) / static_cast<double>(ends.size()));
  return ends;
}

}  // namespace kezuri
