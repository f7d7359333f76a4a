#include "kezuri/plugin.hpp"

#include <span>

namespace kezuri::arc_fit {
namespace {

/// Flatter arcs gain nothing over lines, and some controls refuse them.
constexpr double largest_radius = 2000;
/// Far short of a full turn, whose ends rounding could join.
constexpr double largest_sweep = 1.5 * pi;

using Points = std::span<const Vec3>;

bool is_straight(Points points, double tolerance) {
  double reached = 0;
  for (const Vec3 point : points) {
    const Vec3 on_line = nearest_on_segment(point, points.front(), points.back());
    const double along = length(on_line - points.front());
    if (length(point - on_line) > tolerance || along < reached - tolerance) return false;
    reached = std::max(reached, along);
  }
  return true;
}

/// The arc about `axis` through the ends and the middle, if every line between the points keeps
/// within `tolerance` of it and runs its way.
std::optional<Move> arc_through(Points points, Vec3 axis, double tolerance) {
  const Vec3 start = points.front();
  const Vec3 a = points[points.size() / 2] - start;
  const Vec3 b = points.back() - start;
  const double turn = dot(cross(a, b), axis);
  if (turn == 0) return std::nullopt;
  const Vec3 centre = start + cross(b * dot(a, a) - a * dot(b, b), axis) / (2 * turn);
  const Vec3 normal = turn > 0 ? axis : -axis;
  const double radius = length(start - centre);
  if (radius > largest_radius || radius < 10 * tolerance) return std::nullopt;

  double sweep = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vec3 from = points[i - 1] - centre;
    const Vec3 to = points[i] - centre;
    const double across = dot(cross(from, to), normal);
    const bool fits = std::abs(dot(points[i] - start, axis)) < 1e-9 && across > 0 &&
                      length(to) <= radius + tolerance &&
                      length(nearest_on_segment(Vec3{}, from, to)) >= radius - tolerance;
    if (!fits) return std::nullopt;
    sweep += std::atan2(across, dot(from, to));
  }
  if (sweep > largest_sweep) return std::nullopt;
  return Move{.kind = MoveKind::arc, .centre = centre, .normal = normal};
}

/// The most points from the first, starting at `least`, for which `fits` holds; or 0. It doubles,
/// then halves, so a long run costs little more than its length.
template <class Fits>
std::size_t longest(Points points, std::size_t least, Fits fits) {
  std::size_t good = 0;
  std::size_t bad = least;
  while (bad <= points.size() && fits(points.first(bad))) {
    good = bad;
    bad *= 2;
  }
  bad = std::min(bad, points.size() + 1);
  while (good > 0 && bad - good > 1) {
    const std::size_t middle = (good + bad) / 2;
    (fits(points.first(middle)) ? good : bad) = middle;
  }
  return good;
}

}  // namespace

struct ArcFit {
  static constexpr auto name = "arc-fit";
  static constexpr auto summary = "Replaces runs of short lines with arcs and longer lines.";
  static constexpr double tolerance_weight = 1;
  static constexpr bool by_default = true;

  bool vertical = false;

  void declare(Options& options) {
    options.add("vertical", vertical, "Also fits arcs in the ZX and YZ planes (G18, G19).");
  }

  ToolPath filter(const Task& task) const {
    const Array<Move>& moves = task.operation().moves;
    const auto fittable = [&](std::size_t i) {
      return i > 0 && moves[i].kind == MoveKind::line && moves[i].axis == moves[i - 1].axis;
    };
    // A piece is a run of lines that are alike, and whatever cannot be fitted before it.
    std::vector<std::size_t> starts{0};
    for (std::size_t i = 1; i < moves.size(); ++i) {
      if (fittable(i - 1) && !alike(moves[i - 1], moves[i])) starts.push_back(i);
    }
    std::vector<ToolPath> pieces(starts.size());
    starts.push_back(moves.size());
    task.parallel_for(pieces.size(), [&](std::size_t piece) {
      std::size_t first = starts[piece];
      const std::size_t end = starts[piece + 1];
      while (first < end && !fittable(first)) pieces[piece].moves.push_back(moves[first++]);
      if (first == end) return;
      std::vector<Vec3> run(end - first + 1);
      for (std::size_t i = 0; i < run.size(); ++i) run[i] = moves[first - 1 + i].to;
      fit(run, moves[first], task.tolerance, pieces[piece]);
    });
    ToolPath path{.notes = task.operation().notes};
    for (ToolPath& piece : pieces) {
      path.moves.insert(path.moves.end(), piece.moves.begin(), piece.moves.end());
      piece = {};
    }
    return path;
  }

 private:
  static bool alike(const Move& a, const Move& b) {
    return a.kind == b.kind && a.role == b.role && a.feed == b.feed && a.axis == b.axis;
  }

  void fit(Points points, const Move& like, double tolerance, ToolPath& path) const {
    const std::array axes{Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{1, 0, 0}};
    while (points.size() > 1) {
      Move move = like;
      std::size_t count = std::max<std::size_t>(
          2, longest(points, 3, [&](Points run) { return is_straight(run, tolerance); }));
      for (const Vec3 axis : std::span(axes).first(vertical ? 3 : 1)) {
        const std::size_t on_arc = longest(points, count + 1, [&](Points run) {
          return arc_through(run, axis, tolerance).has_value();
        });
        if (on_arc == 0) continue;
        const Move arc = arc_through(points.first(on_arc), axis, tolerance).value();
        move.kind = arc.kind;
        move.centre = arc.centre;
        move.normal = arc.normal;
        count = on_arc;
      }
      move.to = points[count - 1];
      path.moves.push_back(move);
      points = points.subspan(count - 1);
    }
  }
};

}  // namespace kezuri::arc_fit

KEZURI_EXPORT(kezuri::arc_fit::ArcFit)
