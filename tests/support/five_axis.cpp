#include "support/five_axis.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "support/rs274.hpp"

namespace kezuri::test {
namespace {

Pose pose_on_table(const Axes& axes, const AcTable& table) {
  const double a = radians(axes[3]);
  const double c = radians(axes[5]);
  const auto about_x = [&](Vec3 v) {
    return Vec3{v.x, v.y * std::cos(a) - v.z * std::sin(a), v.y * std::sin(a) + v.z * std::cos(a)};
  };
  const auto about_z = [&](Vec3 v) {
    return Vec3{v.x * std::cos(c) - v.y * std::sin(c), v.x * std::sin(c) + v.y * std::cos(c), v.z};
  };
  const Vec3 on_c{table.c_axis.x, table.c_axis.y, 0};
  const Vec3 on_a{0, table.a_axis.x, table.a_axis.y};
  return {on_c + about_z(on_a + about_x(xyz(axes) - on_a) - on_c), about_z(about_x({0, 0, 1}))};
}

}  // namespace

std::vector<Pose> poses_of(const std::string& program, const AcTable& table, double reach,
                           double step) {
  const Rs274 read = run_rs274(program);
  if (!read.accepted) throw std::runtime_error("rs274 refuses the program: " + read.complaint);
  std::vector<Pose> poses;
  for (std::size_t i = 1; i < read.moves.size(); ++i) {
    const auto at = [&](double t) {
      return pose_on_table(axes_on(read.start_of(i), read.moves[i], t), table);
    };
    constexpr int trials = 8;
    double way = 0;
    for (int k = 0; k < trials; ++k) {
      const Pose from = at(static_cast<double>(k) / trials);
      const Pose to = at(static_cast<double>(k + 1) / trials);
      way += length(to.tip - from.tip) + reach * length(to.axis - from.axis);
    }
    const int count = static_cast<int>(way / step) + 1;
    for (int k = 1; k <= count; ++k) poses.push_back(at(static_cast<double>(k) / count));
  }
  return poses;
}

double Cylinder::distance(const Pose& pose, Vec3 point) const {
  const double along = dot(point - pose.tip, pose.axis);
  const Vec2 outside{length(point - pose.tip - pose.axis * along) - radius,
                     std::max(low - along, along - high)};
  return outside.x > 0 && outside.y > 0 ? length(outside) : std::max(outside.x, outside.y);
}

std::vector<double> closest_approach(const std::vector<Vec3>& points,
                                     const std::vector<Pose>& poses, const Cylinder& cylinder) {
  // How far the cylinder has moved by each pose, which bounds how fast a distance can shrink.
  std::vector<double> travelled(poses.size());
  for (std::size_t i = 1; i < poses.size(); ++i) {
    travelled[i] = travelled[i - 1] + length(poses[i].tip - poses[i - 1].tip) +
                   (cylinder.high + cylinder.radius) * length(poses[i].axis - poses[i - 1].axis);
  }
  std::vector<double> least(points.size(), infinity);
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t i = 0; i < poses.size(); i += 200)
      least[k] = std::min(least[k], cylinder.distance(poses[i], points[k]));
    for (std::size_t i = 0; i < poses.size();) {
      const double distance = cylinder.distance(poses[i], points[k]);
      least[k] = std::min(least[k], distance);
      i = std::ranges::upper_bound(travelled, travelled[i] + (distance - least[k])) -
          travelled.begin();
    }
  }
  return least;
}

std::size_t first_to_hold(Vec3 point, const std::vector<Pose>& poses, const Cylinder& cylinder) {
  const auto holds = [&](const Pose& pose) { return cylinder.distance(pose, point) < 0; };
  return std::ranges::find_if(poses, holds) - poses.begin();
}

std::string contour_rows(const Hill& hill, const std::vector<double>& heights, int count,
                         const std::string& prefix) {
  std::string rows;
  for (std::size_t level = 0; level < heights.size(); ++level) {
    for (int k = 0; k <= count; ++k) {
      const double turn = (k % count + 0.25 * std::sin(2.4 * (k % count))) / count;
      const Vec3 point =
          hill(static_cast<double>(level) + (level % 2 == 0 ? 2 : -2) * pi * turn, heights[level]);
      rows +=
          fmt::format("{}{},{:.4f},{:.4f},{:g}\n", prefix, level + 1, point.x, point.y, point.z);
    }
  }
  return rows;
}

}  // namespace kezuri::test
