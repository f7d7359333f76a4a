// Whether the whole tool is clear of everything, at a pose and on the way between two.
#pragma once

#include "facets.hpp"
#include "fine_stock.hpp"
#include "kezuri/passes.hpp"

namespace kezuri::flank {

/// How the task's tolerance is spent, and what follows from it.
struct Precision {
  double slack;     ///< A pose this far into the allowance counts as clear.
  double sampling;  ///< The motion between two tried poses may be this much deeper,
  double thinning;  ///< and the path may stray this far once needless poses are dropped.
  double spacing;   ///< Of the stations.

  Precision(double tolerance, double radius)
      : slack(tolerance / 2),
        sampling(tolerance / 4),
        thinning(tolerance / 4),
        spacing(std::min(std::sqrt(6 * radius * tolerance), radius / 3)) {}
};

/// What would free the tool.
struct Need {
  double lean = 0;     ///< Radians about its lower corner, for what meets its upper parts,
  double instead = 0;  ///< or this much along the normal if it cannot lean.
  double out = 0;      ///< Along the normal, for what meets its lower side.
  double up = 0;       ///< Along the axis, for what meets its end.

  bool any() const { return lean > 0 || out > 0 || up > 0; }
};

/// The const members are safe from any thread.
class Clearance {
 public:
  explicit Clearance(const Workspace& space);

  const Task& task() const { return space_.task(); }
  const Precision& precision() const { return precision_; }
  const std::optional<FineStock>& stock() const { return stock_; }
  /// From the tip to the top of the flutes, and to the holder.
  double flute_length() const { return flutes_.high; }
  double stickout() const { return shank_.high; }

  /// Nothing may meet the part or a fixture, and only the flutes the stock.
  Need need_at(const Station& station) const;
  /// The same all the way from `a`, which is not itself tried, to `b`.
  Need need_between(const Station& a, const Station& b) const;
  /// Whether nothing is needed at a station, or on the way to it, and it keeps within the boundary.
  bool allows(const Station& station) const { return allows(station, station); }
  bool allows(const Station& a, const Station& b) const;
  bool within_boundary(const Station& a, const Station& b) const;
  /// Whether every part of the tool keeps `margin` from everything on the way.
  bool in_air(const Station& a, const Station& b, double margin) const;
  /// How far under the tip the lowest point of tool or holder is.
  double overhang(const Station& station) const;

  /// Whether the flutes meet stock, leaving out their first `above` mm.
  bool cuts_stock(const Station& station, double above = 0) const;
  /// How far the flutes must step off to be out of the stock; endless if that is over `limit`.
  double thickness(const Station& station, double limit) const;
  /// Takes from the stock what the flutes meet at stations about `spacing` apart.
  void cut(const std::vector<Station>& pass, double spacing);

 private:
  struct Check {
    const Obstacle* obstacle;
    Barrel barrel;
    double error;         ///< How much deeper the motion between two tried poses may be.
    bool at_tip = false;  ///< The barrel starts at the tool's end.
  };

  void add_checks(const Obstacle& obstacle, double cutter_gap, double holder_gap, double error);
  void try_pose(const Check& check, const Station& station, double longer, Ask ask,
                Need& need) const;
  void try_motion(const Check& check, const Station& a, const Station& b, Ask ask,
                  Need& need) const;
  void try_floor(const Station& station, Need& need) const;
  Barrel cutting_barrel(const Station& station, double above) const;

  const Workspace& space_;
  Precision precision_;
  Barrel flutes_, shank_;
  std::vector<Barrel> holder_;
  double holder_floor_;
  Facets part_, fixtures_;
  std::optional<FineStock> stock_;
  std::vector<Check> checks_;
};

}  // namespace kezuri::flank
