#include <kezuri/passes.hpp>

using namespace kezuri;

struct Spiral {
  static constexpr auto name = "my-plugin";
  static constexpr auto summary = "Finishes in a spiral from the middle of the part.";

  std::optional<double> stepover;
  FinishingOptions zone;

  void declare(Options& options) {
    options.add("stepover", stepover, "Between turns. Left out: a tenth of the tool's diameter.")
        .in("mm")
        .positive();
    zone.declare(options);
  }

  void check(const Task& task) const {
    Workspace::check(task, zone);
    if (stepover > task.tool().diameter)
      throw BadInput("the stepover is wider than the tool, which would leave ribs", "stepover");
  }

  ToolPath plan(const Task& task) const {
    const Workspace space(task, zone);
    const Box part = task.job.part.mesh.bounds();
    const Region over_part = Region::rectangle(part.min.xy(), part.max.xy());
    const Vec2 middle = mix(part.min, part.max, 0.5).xy();
    const double reach = length(part.size().xy()) / 2;
    const double step = stepover.value_or(task.tool().diameter / 10);
    require_finite_steps(reach, step, "stepover");

    std::vector<Pass> passes;
    for (int turn = 0; turn * step < reach; ++turn) {
      task.stop_if_cancelled();
      // Draw one turn flat, under the part...
      Polyline flat;
      for (int angle = 0; angle <= 360; angle += 3) {
        const Vec2 outward{std::cos(radians(angle)), std::sin(radians(angle))};
        flat.push_back(
            at_height(middle + outward * (step * (turn + angle / 360.0)), space.floor()));
      }
      // ...and raise it until the tool only touches, at every point of every move.
      for (const Polyline& line : inside(flat, over_part))
        passes.push_back({space.surface().draped(line), turn});
    }
    // This keeps to the zone, avoids the fixtures, and adds the entries, links and rapids.
    return space.link(passes, step, zone.rest);
  }
};

KEZURI_EXPORT(Spiral)
