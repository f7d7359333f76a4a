#include "kezuri/findings.hpp"
#include "kezuri/machine.hpp"

namespace kezuri {

void SpindleHead::declare(Options& options) {
  options
      .add("attachment.ratio", attachment.ratio,
           "A speed-up attachment turns the tool this many times as fast as the spindle.")
      .positive();
  options.add("attachment.max_speed", attachment.max_speed, "Its top speed, at the tool.")
      .in("rpm")
      .positive();
  options.add("attachment.max_torque", attachment.max_torque, "The most it gives at the tool.")
      .in("N·m")
      .positive();
  options.add("attachment.max_power", attachment.max_power, "The most it gives at the tool.")
      .in("kW")
      .positive();
  options
      .add("attachment.efficiency", attachment.efficiency,
           "The share of the spindle's power that reaches the tool.")
      .between(0, 1)
      .positive();
  options.add("attachment.length", attachment.length, "From the holder to the spindle's nose.")
      .in("mm")
      .positive();
  options.add("attachment.diameter", attachment.diameter, "Of its body, as a plain cylinder.")
      .in("mm")
      .positive();
  options
      .add("attachment.body", attachment.body,
           "In place of length and diameter: cones from the holder toward the spindle, each "
           "[length, lower diameter, upper diameter].")
      .in("mm")
      .positive();
  options.add("attachment.automatic_tool_change", attachment.automatic_tool_change,
              "If false, the program has no M6, and stops for each tool to be loaded by hand.");
  options
      .add("nose", nose,
           "The spindle's nose and head: cones from its face upward, each [length, lower "
           "diameter, upper diameter].")
      .in("mm")
      .positive();
}

MachineFacts SpindleHead::fitted_to(MachineFacts facts) const {
  const char* given = attachment.length ? "attachment.length" : "attachment.diameter";
  if (!attachment.body.empty() && (attachment.length || attachment.diameter)) {
    throw BadInput("give the attachment's 'body', or its 'length' and 'diameter', and not both",
                   given);
  }
  if (attachment.length.has_value() != attachment.diameter.has_value()) {
    throw BadInput("to be checked for collisions, the attachment needs 'length' and 'diameter'",
                   given);
  }
  facts.spindle_ratio = attachment.ratio;
  if (attachment.length && attachment.diameter) {
    facts.nose.push_back({*attachment.length, *attachment.diameter, *attachment.diameter});
  }
  for (const auto* cones : {&attachment.body, &nose}) {
    for (const Vec3 cone : *cones) facts.nose.push_back({cone.x, cone.y, cone.z});
  }
  return facts;
}

std::optional<double> SpindleHead::power_at(double speed,
                                            std::optional<double> spindle_power) const {
  double power = std::min(spindle_power.value_or(infinity) * attachment.efficiency,
                          attachment.max_power.value_or(infinity));
  if (attachment.max_torque) {
    power = std::min(power, *attachment.max_torque * speed * (2 * pi / 60) / 1000);
  }
  return power < infinity ? std::optional(power) : std::nullopt;
}

}  // namespace kezuri
