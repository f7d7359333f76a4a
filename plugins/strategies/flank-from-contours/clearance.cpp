#include "clearance.hpp"

namespace kezuri::flank {
namespace {

/// What the holder keeps from everything, and the cutter from a fixture.
constexpr double safety_gap = 1;

/// Cylinders that hold the cones of the holder and the spindle's nose.
std::vector<Barrel> holder_barrels(const Task& task) {
  std::vector<Barrel> barrels;
  double height = task.tool().stickout;
  if (height <= 0) return barrels;
  for (const auto* cones : {&task.tool().holder, &task.job.machine.facts.nose}) {
    for (const Cone& cone : *cones) {
      const double flare = (cone.upper_diameter - cone.lower_diameter) / 2;
      const int steps = std::clamp(static_cast<int>(std::ceil(std::abs(flare) / 2)), 1, 6);
      for (int step = 0; step < steps; ++step) {
        const double widest = flare * (flare > 0 ? step + 1 : step) / steps;
        barrels.push_back({height, height + cone.length / steps, cone.lower_diameter / 2 + widest});
        height = barrels.back().high;
      }
    }
  }
  return barrels;
}

/// A tool with no holder counts as long enough to reach across the whole work.
double length_to_holder(const Task& task) {
  const Tool& tool = task.tool();
  if (tool.stickout > 0 && !(tool.holder.empty() && task.job.machine.facts.nose.empty()))
    return tool.stickout;
  Box all;
  for (const Vec3 point : task.job.points_to_clear()) all.include(point);
  return std::max({length(all.size()) + tool.diameter, tool.stickout, tool.flute_length});
}

double lowest_point(const Station& station, const Barrel& barrel) {
  return station.tip.z + barrel.low * station.axis.z - barrel.radius * station.sine_of_tilt();
}

}  // namespace

Clearance::Clearance(const Workspace& space)
    : space_(space),
      precision_(task().tolerance, task().tool().radius()),
      holder_(holder_barrels(task())),
      holder_floor_(std::min(space.floor(), task().job.part.mesh.bounds().min.z) + safety_gap),
      part_(task().job.part.mesh),
      fixtures_(space.fixtures().part().mesh()) {
  const Tool& tool = task().tool();
  const double exposed = length_to_holder(task());
  flutes_ = {0, tool.flute_length > 0 ? tool.flute_length : exposed, tool.radius()};
  shank_ = {flutes_.high, exposed, std::max(tool.radius(), tool.shank_diameter / 2)};

  const double allowance = task().operation().allowance;
  add_checks(part_, allowance - precision_.slack, std::max(allowance, 0.0) + safety_gap,
             precision_.sampling);
  if (!fixtures_.empty()) add_checks(fixtures_, safety_gap, safety_gap, safety_gap / 4);
  if (!space.stock()) return;
  stock_.emplace(*space.stock(), task().job.stock.bounds(), tool.diameter / 80, task().quiet());
  const double blur = stock_->blur();
  // Stock must keep under the top of the flutes by enough for them to take whole columns.
  checks_.push_back({&*stock_, shank_.grown(blur, 3 * blur), precision_.sampling});
  for (const Barrel& barrel : holder_)
    checks_.push_back({&*stock_, barrel.grown(blur + safety_gap), safety_gap / 4});
}

void Clearance::add_checks(const Obstacle& obstacle, double cutter_gap, double holder_gap,
                           double error) {
  checks_.push_back(
      {&obstacle, Barrel{0, shank_.high, flutes_.radius}.grown(cutter_gap), error, true});
  if (shank_.radius > flutes_.radius)
    checks_.push_back({&obstacle, shank_.grown(cutter_gap), error});
  for (const Barrel& barrel : holder_)
    checks_.push_back({&obstacle, barrel.grown(holder_gap), safety_gap / 4});
}

void Clearance::try_pose(const Check& check, const Station& station, double longer, Ask ask,
                         Need& need) const {
  Barrel upper = check.barrel.grown(0, longer);
  // Leaning frees the upper half of the wall, and leaves less there than stepping off would.
  const double pivot = std::max(station.reach, flutes_.radius) / 2;
  if (check.at_tip && ask != Ask::whether && upper.low < pivot) {
    const Intrusion lower =
        check.obstacle->intrusion({station, {upper.low, pivot, upper.radius}}, Ask::way_out_or_up);
    need.out = std::max(need.out, lower.out);
    need.up = std::max(need.up, lower.up);
    upper.low = pivot - 1e-9;
  }
  const Intrusion way = check.obstacle->intrusion({station, upper}, ask);
  if (!way.any()) return;
  need.lean =
      std::max(need.lean, std::atan((way.out + precision_.slack) / std::max(way.at, pivot)));
  need.instead = std::max(need.instead, way.out);
}

void Clearance::try_motion(const Check& check, const Station& a, const Station& b, Ask ask,
                           Need& need) const {
  if (ask == Ask::whether && need.any()) return;
  const Barrel& barrel = check.barrel;
  const double turn = length(b.axis - a.axis) * barrel.radius;
  const double travel =
      std::max(length(motion_at(barrel.low, a, b)), length(motion_at(barrel.high, a, b))) + turn;
  const double endwise = std::abs(dot(motion_at(barrel.low, a, b), a.axis)) + turn;
  // Two cylinders this near leave a groove `error` deep between them. The longer barrel fills the
  // notch between their ends.
  const double step = std::sqrt(8 * std::max(barrel.radius, check.error) * check.error);
  if (travel <= step && endwise <= step / 2) return try_pose(check, b, endwise / 2, ask, need);
  const Station middle = between(a, b, 0.5);
  // The margin over a half is for the arc that a turning point follows.
  if (!check.obstacle->meets(middle, barrel.grown(0.75 * travel))) return;
  try_motion(check, a, middle, ask, need);
  try_motion(check, middle, b, ask, need);
}

void Clearance::try_floor(const Station& station, Need& need) const {
  const double corner = task().tool().corner_radius;
  const double lowest = lowest_point(station, {corner, corner, flutes_.radius - corner}) - corner;
  if (lowest < space_.floor() - precision_.sampling)
    need.up = std::max(need.up, (space_.floor() - lowest) / station.axis.z);
  const auto keep_over = [&](double floor, const Barrel& barrel) {
    const double under = floor - lowest_point(station, barrel);
    if (under > 0) need.lean = std::max(need.lean, (under + precision_.slack) / barrel.low);
  };
  keep_over(holder_floor_ - safety_gap, shank_);
  for (const Barrel& barrel : holder_) keep_over(holder_floor_, barrel);
}

Need Clearance::need_at(const Station& station) const {
  Need need;
  try_floor(station, need);
  for (const Check& check : checks_) try_pose(check, station, 0, Ask::way_out, need);
  return need;
}

Need Clearance::need_between(const Station& a, const Station& b) const {
  Need need;
  try_floor(b, need);
  for (const Check& check : checks_) try_motion(check, a, b, Ask::way_out, need);
  return need;
}

bool Clearance::within_boundary(const Station& a, const Station& b) const {
  const std::optional<Region>& boundary = space_.boundary();
  return !boundary ||
         (boundary->contains(a.tip.xy()) && boundary->crossings(a.tip.xy(), b.tip.xy()).empty());
}

bool Clearance::allows(const Station& a, const Station& b) const {
  Need need;
  try_floor(b, need);
  for (const Check& check : checks_) try_motion(check, a, b, Ask::whether, need);
  return !need.any() && within_boundary(a, b);
}

bool Clearance::in_air(const Station& a, const Station& b, double margin) const {
  std::vector<Check> checks = checks_;
  if (stock_) checks.push_back({&*stock_, flutes_.grown(stock_->blur())});
  Need need;
  for (Check& check : checks) {
    // The holder's barrels already keep their own gap.
    if (check.barrel.high <= shank_.high + safety_gap) check.barrel = check.barrel.grown(margin);
    check.error = margin / 8;
    try_motion(check, a, a, Ask::whether, need);
    try_motion(check, a, b, Ask::whether, need);
  }
  return !need.any();
}

double Clearance::overhang(const Station& station) const {
  double lowest = std::min(lowest_point(station, flutes_), lowest_point(station, shank_));
  for (const Barrel& barrel : holder_) lowest = std::min(lowest, lowest_point(station, barrel));
  return station.tip.z - lowest;
}

Barrel Clearance::cutting_barrel(const Station& station, double above) const {
  // The face that the tool's own end has left is not stock to be cut.
  const double skin = 2 * stock_->blur() * station.sine_of_tilt() + precision_.slack;
  return {task().tool().corner_radius + skin + above, flutes_.high, flutes_.radius};
}

bool Clearance::cuts_stock(const Station& station, double above) const {
  return stock_ && stock_->meets(station, cutting_barrel(station, above));
}

double Clearance::thickness(const Station& station, double limit) const {
  if (!stock_) return 0;
  const Barrel barrel = cutting_barrel(station, 0);
  double off = 0;
  while (off <= limit) {
    const Intrusion way = stock_->intrusion({station.stepped_off(off), barrel}, Ask::way_out);
    if (!way.any()) return off;
    off += way.out + stock_->cell() / 4;
  }
  return infinity;
}

void Clearance::cut(const std::vector<Station>& pass, double spacing) {
  if (!stock_) return;
  std::vector<Station> stamps{pass.front()};
  double since = 0;
  for (std::size_t i = 1; i < pass.size(); ++i) {
    const Station& a = pass[i - 1];
    const Station& b = pass[i];
    const double travel = std::max(length(b.tip - a.tip), length(motion_at(b.reach, a, b)));
    if (since > 0 && since + travel > spacing) stamps.push_back(a);
    since = since + travel > spacing ? travel : since + travel;
    const int pieces = static_cast<int>(travel / spacing) + 1;
    for (int piece = 1; piece < pieces; ++piece)
      stamps.push_back(between(a, b, static_cast<double>(piece) / pieces));
  }
  stamps.push_back(pass.back());
  stock_->cut(stamps, {task().tool().corner_radius, flutes_.high, flutes_.radius}, task().quiet());
}

}  // namespace kezuri::flank
