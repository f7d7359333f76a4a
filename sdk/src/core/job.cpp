#include "kezuri/job.hpp"

namespace kezuri {
namespace {

template <class Visit>
void each_point_to_clear(const Job& job, Visit visit) {
  bool any = false;
  const auto include = [&](const auto& points) {
    any = any || !points.empty();
    for (const Vec3& point : points) visit(point);
  };
  include(job.part.mesh.vertices);
  for (const auto& contour : job.part.contours) include(contour);
  if (!any) {
    // A path's highest moves already keep the clearance.
    for (const Operation& operation : job.operations) {
      any = any || !operation.moves.empty();
      for (const Move& move : operation.moves) visit(move.to - move.axis * job.clearance);
    }
  }
  include(job.stock.vertices);
  for (const Body& body : job.fixtures) include(body.mesh.vertices);
  for (const Body& body : job.machine.facts.bodies) include(body.mesh.vertices);
  if (!any) visit(Vec3{});
}

}  // namespace

std::vector<Vec3> Job::points_to_clear() const {
  std::vector<Vec3> points;
  each_point_to_clear(*this, [&](Vec3 point) { points.push_back(point); });
  return points;
}

double Job::gap_to_keep() const {
  double allowance = 0;
  for (const Operation& operation : operations)
    allowance = std::max(allowance, operation.allowance);
  return allowance + clearance;
}

double Job::safe_height() const {
  double top = -infinity;
  each_point_to_clear(*this, [&](Vec3 point) { top = std::max(top, point.z); });
  return top + gap_to_keep();
}

}  // namespace kezuri
