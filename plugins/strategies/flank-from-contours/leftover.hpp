// Tells the user what the passes leave.
#pragma once

#include "steering.hpp"

namespace kezuri::flank {

class Leftover {
 public:
  /// `missed` are the clear steps that were left for the stock over them.
  void count(const Ring& planned, const SteeredRing& ring, const Flags& missed);

  /// It warns if the stock left is thicker than `tolerable`, or a tenth of the way was missed.
  void report(const Workspace& space, const Clearance& clearance, double tolerable) const;

 private:
  std::size_t planned_ = 0, followed_ = 0;
  double standoff_ = 0;
  Vec3 standoff_at_;
};

}  // namespace kezuri::flank
