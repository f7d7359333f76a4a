// A machine's keys. Any plugin may read them, as in `job.machine.settings.as<MachineLimits>()`.
#pragma once

#include "kezuri/job.hpp"

namespace kezuri {

/// A limit applies only where given.
struct MachineLimits {
  /// The least and greatest value of each of X, Y, Z, A, B and C, in work coordinates.
  std::array<std::optional<Vec2>, 6> travel;
  std::optional<Vec3> home;  ///< Where the machine starts, and where G28 takes it.
  PerAxis max_velocity;      ///< mm/min, or degrees/min
  std::optional<double> max_feed;
  std::optional<double> min_spindle, max_spindle;  ///< rpm at the spindle
  std::optional<double> spindle_power;             ///< kW

  void declare(Options& options);
};

/// The axes' position loops.
struct Servo {
  std::optional<double> position_time_constant;   ///< s
  std::optional<double> smoothing_time_constant;  ///< s, of exponential acceleration
  std::optional<double> feed_forward;             ///< From 0 to 1.

  void declare(Options& options);
};

/// How the control turns blocks into motion over time.
struct MachineDynamics {
  std::optional<std::string> acceleration;  ///< "look-ahead" or "exponential"
  PerAxis max_acceleration;                 ///< mm/s², or degrees/s²
  Servo servo;
  std::optional<double> max_jerk;         ///< mm/s³
  std::optional<double> max_block_rate;   ///< blocks/s
  std::optional<double> blend_tolerance;  ///< mm, where the program gives no G64 P
  int look_ahead_blocks = 50;
  double servo_period = 0.001;                 ///< s
  std::optional<double> tool_change_time;      ///< s
  std::optional<double> spindle_acceleration;  ///< rpm/s
  std::optional<double> spindle_delay;         ///< s
  std::optional<double> start_time;            ///< s
  bool keeps_last_tool = false;

  /// As `acceleration` says, or else as the keys that are given suggest.
  bool is_exponential() const;

  void declare(Options& options);
};

/// What stands between the Z slide and a tool's holder. A machine plugin holds one and calls its
/// `declare`.
struct SpindleHead {
  /// A gearbox in the spindle, which turns the tool faster.
  struct SpeedUp {
    double ratio = 1;
    std::optional<double> max_speed;   ///< rpm at the tool
    std::optional<double> max_torque;  ///< N·m at the tool
    std::optional<double> max_power;   ///< kW
    double efficiency = 1;
    std::optional<double> length, diameter;
    std::vector<Vec3> body;
    bool automatic_tool_change = true;
  };

  SpeedUp attachment;
  std::vector<Vec3> nose;

  void declare(Options& options);

  /// `facts` with its `spindle_ratio` and `nose`. Throws BadInput if the keys disagree.
  MachineFacts fitted_to(MachineFacts facts) const;

  /// The kW that a tool can draw at `speed` rpm from a spindle with this rating, if any is known.
  std::optional<double> power_at(double speed, std::optional<double> spindle_power) const;
};

}  // namespace kezuri
