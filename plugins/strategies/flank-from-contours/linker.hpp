// Joins passes into one tool path.
#pragma once

#include "clearance.hpp"
#include "series.hpp"

namespace kezuri::flank {

/// The tool comes onto each pass and leaves it along the normal. Between two it goes straight if
/// that is all through the air, and else over the top of everything.
class Linker {
 public:
  explicit Linker(Clearance& clearance);

  /// Appends as much of the pass as has a safe way in and out, and cuts it from the stock at
  /// stations about `stamp_spacing` apart. The way to each station must be clear. Returns the steps
  /// that it took.
  Stretch add(std::vector<Station> pass, double stamp_spacing);

  bool empty() const { return path_.moves.empty(); }
  ToolPath finish() &&;

 private:
  /// Off the wall by `distance` if there is room, with a free way straight up.
  std::optional<Station> doorway(const Station& station, double distance) const;
  Station overhead(const Station& station) const;
  /// The lowest place over a doorway from which a rapid is safe.
  Station threshold(const Station& door) const;
  /// Whether it is near, and the way there cuts nothing.
  bool can_feed_to(const Station& door) const;
  void travel_to(const Station& door);
  void rise();
  void move(MoveKind kind, Role role, const Station& to, double feed);

  Clearance& clearance_;
  const Operation& operation_;
  double margin_;  ///< That a rapid keeps from everything.
  double safe_height_;
  ToolPath path_;
  Station here_;
};

}  // namespace kezuri::flank
