#include "kezuri/machine.hpp"

namespace kezuri {

void MachineLimits::declare(Options& options) {
  const std::string letters = "xyzabc";
  for (std::size_t axis = 0; axis < travel.size(); ++axis) {
    options
        .add("travel." + letters.substr(axis, 1), travel[axis],
             "Least and greatest position of the axis, in work coordinates.")
        .in(axis < 3 ? "mm" : "deg");
  }
  options.add("home", home, "Where the machine starts and G28 takes it, in work coordinates.")
      .in("mm");
  options.add("max_velocity", max_velocity, "Top speed of the axes.").in("mm/min").positive();
  options.add("max_feed", max_feed, "Highest cutting feed.").in("mm/min").positive();
  options.add("min_spindle", min_spindle, "Lowest speed of the spindle.").in("rpm").at_least(0);
  options.add("max_spindle", max_spindle, "Highest speed of the spindle.").in("rpm").positive();
  options.add("spindle_power", spindle_power, "Rated power of the spindle.").in("kW").positive();
}

void Servo::declare(Options& options) {
  options
      .add("servo.position_time_constant", position_time_constant,
           "Time constant of the position loop: one over its gain.")
      .in("s")
      .between(0, 10);
  options
      .add("servo.smoothing_time_constant", smoothing_time_constant,
           "Time constant of exponential acceleration.")
      .in("s")
      .between(0, 10);
  options.add("servo.feed_forward", feed_forward, "Gain of the velocity feed-forward.")
      .between(0, 1);
}

bool MachineDynamics::is_exponential() const {
  if (acceleration) return acceleration == "exponential";
  return (servo.position_time_constant || servo.smoothing_time_constant) &&
         max_acceleration == PerAxis{};
}

void MachineDynamics::declare(Options& options) {
  options
      .add("acceleration", acceleration,
           "How the control changes speed. Left out: exponential if the servo's time constants "
           "are given and max_acceleration is not, else look-ahead.")
      .one_of({"look-ahead", "exponential"});
  options.add("max_acceleration", max_acceleration, "Highest acceleration of the axes.")
      .in("mm/s²")
      .positive();
  servo.declare(options);
  options.add("max_jerk", max_jerk, "Highest jerk along the path.").in("mm/s³").positive();
  options.add("max_block_rate", max_block_rate, "Most blocks that the control runs in a second.")
      .in("1/s")
      .positive();
  options
      .add("blend_tolerance", blend_tolerance,
           "How far a corner may be rounded where the program gives no G64 P.")
      .in("mm")
      .positive();
  options.add("look_ahead_blocks", look_ahead_blocks, "How many segments the planner sees ahead.")
      .between(1, 100000);
  options.add("servo_period", servo_period, "Time between the planner's steps.")
      .in("s")
      .between(1e-6, 0.1);
  options.add("tool_change_time", tool_change_time, "Time that one tool change takes.")
      .in("s")
      .at_least(0);
  options
      .add("spindle_acceleration", spindle_acceleration,
           "How fast the spindle changes speed. The program waits for it.")
      .in("rpm/s")
      .positive();
  options
      .add("spindle_delay", spindle_delay, "A further wait each time the spindle starts or stops.")
      .in("s")
      .at_least(0);
  options.add("start_time", start_time, "Time from cycle start to the first block.")
      .in("s")
      .at_least(0);
  options.add(
      "keeps_last_tool", keeps_last_tool,
      "Parts are run one after another, so a program starts with its own last tool loaded.");
}

void MachineErrors::declare(Options& options) {
  options.add("name", name, "What the header of a compensated program calls this machine.");
  const auto add_head = [&](const std::string& prefix, const std::string& whose, Runout& swing,
                            std::optional<double>& give) {
    options
        .add(prefix + "runout.at_rest", swing.at_rest,
             "How far a tool in the " + whose + " cuts outside its own radius, at low speed.")
        .in("mm")
        .between(0, 1);
    options
        .add(prefix + "runout.growth", swing.growth,
             "How much more at 10000 rpm of the tool. It goes with the square of the speed.")
        .in("mm")
        .between(0, 1);
    options
        .add(prefix + "compliance", give,
             "How far the " + whose + " lets the tool's tip give under the mean cutting force.")
        .in("µm/N")
        .between(0, 1000);
  };
  add_head("", "spindle", runout, compliance);
  add_head("attachment.", "attachment", attachment_runout, attachment_compliance);
  options.add("servo.measured_droop", measured_droop,
              "In place of the formula: rows of [feed, radius, growth of the radius], always in "
              "mm/min and mm.");
  options
      .add("backlash", backlash,
           "The step where an axis reverses. It is negative if the control corrects too much.")
      .in("mm")
      .between(-1, 1);
  options.add("reversal_spike", reversal_spike, "How far an axis sticks where it reverses.")
      .in("mm")
      .between(-1, 1);
  options
      .add("overshoot.down", overshoot_down,
           "How far a level spindle's head runs on, for each m/s² that ends a downward move.")
      .in("µm/(m/s²)")
      .between(0, 1000);
  options.add("overshoot.up", overshoot_up, "The same after an upward move.")
      .in("µm/(m/s²)")
      .between(0, 1000);
}

void NcConventions::declare(Options& options) {
  options
      .add("nc.family", family,
           "Whose rules apply where controls differ. Left out: Fanuc's for the fanuc dialect and "
           "for a program that opens with an O number.")
      .one_of({"linuxcnc", "fanuc"});
  options.add("nc.block_delete", block_delete, "Skip the blocks that start with a slash.");
  options
      .add("nc.bare_numbers", bare_numbers,
           "What a length without a decimal point counts: whole units, or increments of "
           "0.001 mm and 0.0001 in.")
      .one_of({"whole", "increments"});
  options
      .add("nc.dwell_unit", dwell_unit,
           "Unit of a dwell's P without a decimal point. Left out: judged from the program.")
      .one_of({"seconds", "milliseconds"});
  options
      .add("nc.semicolon", semicolon,
           "What a semicolon means when NC words follow it. Left out: judged from the program.")
      .one_of({"comment", "end-of-block"});
  options.add("nc.harmless_codes", harmless_codes,
              "The machine's own G and M codes that never move the tool, such as M88.");
  for (std::size_t i = 0; i < work_offsets.size(); ++i) {
    options
        .add("work_offsets.g" + std::to_string(54 + i), work_offsets[i],
             "Origin of the work offset, in machine coordinates.")
        .in("mm");
  }
}

std::vector<Option> common_machine_options() {
  Options options;
  MachineLimits{}.declare(options);
  MachineDynamics{}.declare(options);
  MachineErrors{}.declare(options);
  NcConventions{}.declare(options);
  return options.declared();
}

}  // namespace kezuri
