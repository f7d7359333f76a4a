// The errors that add up to the error in size.
#include "accuracy/model.hpp"

namespace kezuri {
namespace {

double sum_of_known(const WallError& error, std::size_t causes) {
  double sum = 0;
  for (std::size_t i = 0; i < causes; ++i)
    sum += std::isnan(error.by_cause[i]) ? 0 : error.by_cause[i];
  return sum;
}

/// Droop is this times the speed squared, over twice the radius.
double lag_squared_of(const MachineDynamics& dynamics) {
  const Servo& servo = dynamics.servo;
  const double loop = square(servo.position_time_constant.value_or(accuracy::unknown));
  if (const double gain = servo.feed_forward.value_or(0); gain > 0)
    return loop * (1 - square(gain));
  // A look-ahead control shapes the feed before it interpolates, and so has no such lag.
  const double absent = dynamics.is_exponential() ? accuracy::unknown : 0;
  return loop + square(servo.smoothing_time_constant.value_or(absent));
}

std::vector<Vec2> droop_table(const std::vector<Vec3>& rows) {
  std::vector<Vec2> table;
  for (const Vec3 row : rows) {
    if (row.x <= 0 || row.y <= 0 || std::abs(row.z) > row.y / 5 ||
        std::ranges::count(table, row.x, &Vec2::x) > 0) {
      throw BadInput(
          "each row of servo.measured_droop needs a feed of its own, a radius, and that radius's "
          "small growth in mm, as in [4000, 25, -0.039]",
          "machine.servo.measured_droop");
    }
    table.push_back({row.x, -row.z * row.y});
  }
  if (!table.empty()) table.emplace_back();
  std::ranges::sort(table, {}, &Vec2::x);
  return table;
}

}  // namespace

double WallError::steady() const {
  return sum_of_known(*this, static_cast<std::size_t>(Cause::notch));
}

double WallError::total() const { return sum_of_known(*this, by_cause.size()); }

bool can_predict_errors(const Job& job) {
  const Settings& machine = job.machine.settings;
  const auto gives = [&](const Option& option) {
    return option.name != "name" && machine.find(option.name) != nullptr;
  };
  const auto is_measured = [](const Tool& tool) {
    const auto keys = tool.settings.as<ToolErrors>();
    return keys.measured_diameter || keys.finishing_teeth || keys.mark_height;
  };
  return machine.as<Servo>().position_time_constant ||
         std::ranges::any_of(options_of<MachineErrors>(), gives) ||
         std::ranges::any_of(job.tools, is_measured);
}

namespace accuracy {

Cut::Cut(const Job& job, const Tool* tool, const Operation* operation)
    : tool_(tool), ratio_(job.machine.facts.spindle_ratio) {
  const auto machine = job.machine.settings.as<MachineErrors>();
  lag_squared_ = lag_squared_of(job.machine.settings.as<MachineDynamics>());
  measured_droop_ = droop_table(machine.measured_droop);

  // The tool turns in the attachment's bearings, but both it and the spindle give way.
  const bool attached = ratio_ != 1 || machine.attachment_runout.at_rest;
  const MachineErrors::Runout& runout = attached ? machine.attachment_runout : machine.runout;
  runout_ = runout.at_rest.value_or(unknown);
  runout_growth_ = runout.growth.value_or(unknown);
  const double compliance = machine.compliance.value_or(unknown) +
                            machine.attachment_compliance.value_or(attached ? unknown : 0);

  Engagement own;
  if (operation != nullptr) {
    own = operation->settings.as<Engagement>();
    allowance_ = operation->allowance;
    tolerance_ = operation->tolerance;
  }
  if (tool == nullptr) return;

  const auto keys = tool->settings.as<ToolErrors>();
  const auto refuse = [&](const std::string& key, const std::string& why) {
    throw BadInput("tool '" + tool->name + "': " + why, "tools." + tool->name + "." + key);
  };
  undersize_ = (tool->diameter - keys.measured_diameter.value_or(unknown)) / 2;
  if (std::abs(undersize_) > tool->diameter / 20)
    refuse("measured_diameter", "measured_diameter is over a tenth off its diameter; check both");
  if (keys.finishing_teeth > tool->flutes)
    refuse("finishing_teeth", "it has more finishing_teeth than flutes; check both");
  if (keys.mark_height.has_value() != keys.mark_feed.has_value()) {
    refuse(keys.mark_height ? "marks.height" : "marks.feed_per_turn",
           "measured marks need both 'height' and 'feed_per_turn'");
  }
  const double teeth = keys.finishing_teeth.value_or(tool->flutes == 1 ? 1 : unknown);
  marks_per_feed_squared_ = keys.mark_height && keys.mark_feed
                                ? *keys.mark_height / square(*keys.mark_feed)
                                : 1 / (8 * tool->radius() * square(teeth));

  // The mean force is the power over the cutting speed.
  const auto usual = tool->settings.as<Engagement>();
  const double radial = own.radial.value_or(usual.radial.value_or(unknown));
  const double section = own.axial.value_or(usual.axial.value_or(unknown)) * radial;
  const double pressure = job.material.number("specific_cutting_force").value_or(unknown);
  give_per_feed_ = compliance / 1000 * pressure * section / (pi * tool->diameter);
  if (!std::isnan(radial)) widest_cut_ = std::max(1.0, tool->diameter / radial);
}

double Cut::droop(double feed, double curvature) const {
  double times_radius = square(feed / 60) * lag_squared_ / 2;
  if (!measured_droop_.empty()) {
    const auto above = std::ranges::upper_bound(measured_droop_, feed, {}, &Vec2::x);
    const Vec2 below = *(above - 1);
    times_radius = above == measured_droop_.end()
                       ? below.y * square(feed / below.x)
                       : std::lerp(below.y, above->y, (feed - below.x) / (above->x - below.x));
  }
  // However great the lag, the tool gets no further than the centre.
  return times_radius * square(curvature) > 1 ? 1 / curvature : times_radius * curvature;
}

WallError Cut::steady(const PathPoint& point, double spindle) const {
  const double speed = spindle == 0 ? unknown : std::abs(spindle) * ratio_;
  const double feed_per_turn = point.feed / speed;
  const double radius = tool_ == nullptr ? unknown : tool_->radius();
  // The wall's radius over the path's. In a bore that the tool nearly fills, the formulas fail.
  const double at_wall = std::clamp(1 - radius * point.curvature(), 0.0, 10.0);
  const bool climbs = cross(point.heading.xy(), point.normal) * spindle > 0;

  WallError error;
  error[Cause::marks] = marks_per_feed_squared_ * square(feed_per_turn) * at_wall / 2;
  // Conventional teeth push the tool off a light cut and draw it into a heavy one.
  error[Cause::force] =
      climbs ? give_per_feed_ * feed_per_turn * std::min(at_wall, widest_cut_) : unknown;
  error[Cause::tool_radius] = undersize_;
  error[Cause::runout] = -(runout_ + runout_growth_ * square(speed / 10000));
  error[Cause::droop] = point.droop * dot(unit(point.bend).xy(), point.normal);
  return error;
}

}  // namespace accuracy
}  // namespace kezuri
