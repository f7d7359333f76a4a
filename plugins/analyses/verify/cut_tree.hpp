// A tree over the cutting moves of one setup, which finds how near the flutes ever came.
#pragma once

#include "motion.hpp"

namespace kezuri::verify {

class CutTree {
 public:
  /// It is quickest if the chords are all upright, or none is.
  CutTree(const Solid& flutes, std::vector<const Chord*> chords, const Context& context);

  /// How far a ray runs before it enters space that the flutes passed through, if under `limit`.
  std::optional<double> first_cut(Vec3 origin, Vec3 direction, double limit) const;

 private:
  struct Node {
    Box axes;  ///< Holds the core's axis at every pose, in the node's frame if it has one.
    std::uint32_t begin = 0, end = 0;
  };

  void split(const Context& context);
  void fit_upright();
  void fit_tilted(std::size_t index);
  /// No chord of the node is entered sooner. Infinite for a miss.
  double earliest(std::size_t index, Vec3 origin, Vec3 direction, double limit) const;

  Solid flutes_;
  std::vector<const Chord*> chords_;
  std::vector<Node> nodes_;
  /// Where the tool tilts, each node's own X, Y and Z: along its motion, across it, and up the
  /// tool.
  std::vector<std::array<Vec3, 3>> frames_;
};

}  // namespace kezuri::verify
