// The moves of a program that can be checked, and the tool's pose along them.
#pragma once

#include "kezuri/plugin.hpp"
#include "setup.hpp"

namespace kezuri::verify {

/// Part of a move, from fraction `start` to fraction `end`.
struct Stretch {
  double start = 0, end = 1;
  Pose from, to;
};

/// One block's motion on the part. Where its start is unknown, only its end counts.
class Travel {
 public:
  Travel(const Program& program, std::size_t block);

  const Block& block() const { return *block_; }
  bool straight() const { return straight_; }
  const Stretch& whole() const { return whole_; }
  Pose pose_at(double t) const;

  /// Equal stretches, each turning so little that `sag` holds for it.
  std::size_t first_cuts() const;
  Stretch stretch(std::size_t index, std::size_t count) const;
  /// How far a point within `reach` of the tip may stray from the line between its two ends.
  double sag(const Stretch& stretch, double reach) const;

 private:
  const Program* program_;
  const Block* block_;
  const Axes* from_;
  double turn_ = 0;  ///< Degrees, summed over the rotary axes.
  bool straight_ = true;
  Stretch whole_;
};

struct CheckedMove {
  std::uint32_t block = 0;
  std::uint32_t setup = 0;
};

struct Motion {
  const Program* program = nullptr;
  std::vector<Setup> setups;
  std::vector<CheckedMove> moves;

  Travel travel(std::size_t move) const { return {*program, moves[move].block}; }
  const Block& block(std::size_t move) const { return program->blocks[moves[move].block]; }
  const Setup& setup(std::size_t move) const { return setups[moves[move].setup]; }
};

/// Reports an error for whatever keeps a move from being checked, and a note for each size that a
/// tool lacks. `tolerance` is for programs that do not say which operation a line belongs to.
Motion motion_of(const Task& task, std::optional<double> tolerance);

/// Reports an error if the program's real motion is in doubt, or if no move has a known place.
void reject_unknown_motion(const Task& task);

/// Reports an error for each move to or from an unknown place, and each tool change, that is not
/// above the part, the stock and the fixtures.
void reject_blind_moves(const Task& task);

/// A stretch that is straight to within `chord_sag`.
struct Chord {
  Pose from, to;
  std::uint32_t move = 0;

  bool upright() const { return from.axis == up && to.axis == up; }
};

inline constexpr double chord_sag = 0.001;

std::vector<Chord> chords_of(const Motion& motion, const Context& context);

/// Warns of a program that cuts only air, or that goes under the stock where nothing is modelled.
void warn_of_placing(const Motion& motion, const std::vector<Chord>& chords, const Task& task);

}  // namespace kezuri::verify
