// The parts of the error model.
#pragma once

#include "core/private_keys.hpp"
#include "kezuri/accuracy.hpp"
#include "kezuri/contact.hpp"
#include "kezuri/simulation.hpp"

namespace kezuri::accuracy {

using Run = std::vector<PathPoint>;

inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// How many steps a block is divided into. A `coarseness` over 1 makes them longer.
int steps_on(const Program& program, std::size_t block, double coarseness);

/// Points on the blocks from `first` to before `end`, with their feed and bend.
Run sample_blocks(const Program& program, const Simulation& simulation, std::size_t first,
                  std::size_t end, double coarseness);

/// The steady errors of one tool in one operation. Either may be null.
class Cut {
 public:
  Cut(const Job& job, const Tool* tool, const Operation* operation);

  /// Toward the centre of a path with this curvature.
  double droop(double feed, double curvature) const;
  /// For a point that has its droop and normal. `spindle` is the block's S word.
  WallError steady(const PathPoint& point, double spindle) const;

  const Tool* tool() const { return tool_; }
  double allowance() const { return allowance_; }
  double tolerance() const { return tolerance_; }

 private:
  const Tool* tool_;
  double ratio_, allowance_ = 0, tolerance_ = Operation{}.tolerance;
  double lag_squared_ = unknown;
  std::vector<Vec2> measured_droop_;  ///< Feed, and droop times radius, from rest upward.
  double runout_ = unknown, runout_growth_ = unknown, undersize_ = unknown;
  double marks_per_feed_squared_ = unknown;
  double give_per_feed_ = unknown, widest_cut_ = infinity;
};

/// Gives each point its normal, `on_wall` and steady errors. `part` is in the machine's axes.
void find_walls(Run& run, const Program& program, const Cut& cut, const ContactIndex* part,
                MaterialSide side, bool compensated, const Context& context);

/// Takes the marks and the force's error off what is cut twice.
void add_second_cut(Run& run);

/// The errors that depend on the way each axis last moved.
class Reversals {
 public:
  explicit Reversals(const Machine& machine);

  void pass(Vec3 heading);
  void add_to(Run& run, const Simulation& simulation);

 private:
  double overshoot(const PathPoint& point, const PathPoint& before,
                   const Simulation& simulation) const;

  MachineErrors keys_;
  Vec2 down_;
  std::array<double, 2> ways_{};
  double falling_ = 0;
};

/// The lines of a program whose operations are compensated.
class CompensatedLines {
 public:
  explicit CompensatedLines(const NcText& nc);
  bool hold(std::uint32_t line) const;

 private:
  std::vector<std::pair<std::uint32_t, std::uint32_t>> spans_;
};

}  // namespace kezuri::accuracy
