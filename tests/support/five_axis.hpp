// Five-axis programs judged by the published kinematics and plain geometry, not by the product's.
#pragma once

#include <functional>

#include "kezuri/program.hpp"

namespace kezuri::test {

/// Where the rotary axes lie: [x, y] of C and [y, z] of A.
struct AcTable {
  Vec2 c_axis, a_axis;
};

/// The tool on the part, as rs274 reads the program and the five axes move evenly. No point within
/// `reach` of the tip moves more than about `step` from one pose to the next.
std::vector<Pose> poses_of(const std::string& program, const AcTable& table, double reach,
                           double step);

/// A flat-ended cylinder about the tool's axis.
struct Cylinder {
  double low = 0, high = 0, radius = 0;

  /// Negative inside.
  double distance(const Pose& pose, Vec3 point) const;
};

/// For each point, the least distance to the cylinder at any of the poses.
std::vector<double> closest_approach(const std::vector<Vec3>& points,
                                     const std::vector<Pose>& poses, const Cylinder& cylinder);

/// The first pose at which the cylinder holds the point, or their count.
std::size_t first_to_hold(Vec3 point, const std::vector<Pose>& poses, const Cylinder& cylinder);

/// A hill, as the point at an angle round its contour at a height.
using Hill = std::function<Vec3(double angle, double z)>;

/// Rows of `contour,x,y,z` for one closed contour at each height, with `count` unevenly spaced
/// points. Every other one runs backward. Names start with `prefix`.
std::string contour_rows(const Hill& hill, const std::vector<double>& heights, int count,
                         const std::string& prefix = "");

}  // namespace kezuri::test
