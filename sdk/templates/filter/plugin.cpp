#include <kezuri/plugin.hpp>

using namespace kezuri;

struct GentleDescent {
  static constexpr auto name = "my-plugin";
  static constexpr auto summary = "Lowers the feed wherever the tool would sink too fast.";
  // A filter that moves the path must declare a `tolerance_weight`, and keep to task.tolerance.

  std::optional<double> max_descent;

  void declare(Options& options) {
    options.add("max_descent", max_descent, "Along the tool's axis. Left out: the plunge feed.")
        .in("mm/min")
        .at_least(1);
  }

  ToolPath filter(const Task& task) const {
    const double limit = max_descent.value_or(task.operation().plunge_feed);
    ToolPath path;
    Vec3 from;
    for (Move move : task.operation().moves) {
      task.stop_if_cancelled();
      if (move.kind == MoveKind::line || move.kind == MoveKind::arc) {
        const double descent = dot(from - move.to, move.axis);
        if (descent > 0) move.feed = std::min(move.feed, limit * length_of(from, move) / descent);
      }
      if (move.kind != MoveKind::dwell) from = move.to;
      path.moves.push_back(move);
    }
    return path;
  }
};

KEZURI_EXPORT(GentleDescent)
