// How far a milled wall will be off, and why. docs/accuracy.md gives the models.
#pragma once

#include "kezuri/plugin.hpp"

namespace kezuri {

/// Those before `notch` are steady, and add up to the error in size. Later releases may add more at
/// the end, so take their number from WallError::by_cause.
enum class Cause : std::uint8_t {
  marks,
  force,
  tool_radius,
  runout,
  droop,
  compensation,
  notch,
  overshoot,
  backlash,
  spike
};

/// In mm, normal to the wall. Material left on is positive, and NaN is unknown.
struct WallError {
  std::array<double, 10> by_cause{};

  double& operator[](Cause cause) { return by_cause[static_cast<std::size_t>(cause)]; }
  double operator[](Cause cause) const { return by_cause[static_cast<std::size_t>(cause)]; }

  /// Each is the sum of the causes that are known.
  double steady() const;
  double total() const;
};

/// A place on a feed move, in the machine's axes.
struct PathPoint {
  std::size_t block = 0;
  double along = 0;     ///< The fraction of the block. Each block has a point at 0 and at 1.
  double distance = 0;  ///< From the start of the run.
  Vec3 position, heading;
  Vec3 bend;         ///< Toward the centre of curvature, and one over the radius long.
  double feed = 0;   ///< As simulated.
  double droop = 0;  ///< Along `bend`; NaN if unknown.
  /// Unit, from the material to the tool. It is zero, as is `error`, with no wall close by.
  Vec2 normal;
  bool on_wall = false;  ///< The tool follows the wall here, and is not just nearing it.
  WallError error;

  /// One over the radius of the path: positive round a boss, negative in a bore.
  double curvature() const { return -dot(bend.xy(), normal); }
};

/// Seen along the travel. Climb milling has the material on the right under M3.
enum class MaterialSide : std::uint8_t { climb, left, right };

/// Whether the job gives a coefficient of any cause.
bool can_predict_errors(const Job& job);

/// Calls `visit` for each unbroken run of feed moves, in order. Walls are found on the job's
/// part; with no part, every level move has one on `side`. Moves of rotary axes are left out.
void predict_errors(const Job& job, const Program& program, const Context& context,
                    const std::function<void(const std::vector<PathPoint>&)>& visit,
                    MaterialSide side = MaterialSide::climb);

/// For a filter: moves of the task's operation as a program, with one block for each.
Program program_of(const Task& task, const Array<Move>& moves);

/// The note by which a path says that it is compensated, and for which machine.
std::string compensation_note(const Machine& machine);

/// Whether the program holds such a note. Throws Refusal if that names another machine.
bool is_compensated(const Program& program, const Machine& machine);

/// The program with each compensated operation moved to where its steady errors will take it.
/// Blocks keep their lines.
Program real_path(const Job& job, const Program& program, const Context& context);

}  // namespace kezuri
