#include "kezuri/simulation.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>
#include <sstream>

#include "kezuri/program.hpp"
#include "support/files.hpp"

namespace kezuri {
namespace {

using Keys = std::vector<Value>;

/// 200 mm/s and 800 mm/s² on X, Y and Z, unless `more` says otherwise.
Settings look_ahead(const Keys& more = {}) {
  Settings machine;
  machine.set({"max_velocity", {12000, 12000, 12000}});
  machine.set({"max_acceleration", {800, 800, 800}});
  for (const Value& key : more) machine.set(key);
  return machine;
}

Settings exponential(double smoothing, double loop) {
  Settings machine;
  machine.set("servo.smoothing_time_constant", smoothing);
  machine.set("servo.position_time_constant", loop);
  return machine;
}

Simulation run(const std::string& text, const Settings& machine = look_ahead()) {
  return simulate(read_nc({text}), machine);
}

double seconds(const std::string& text, const Settings& machine = look_ahead()) {
  return run(text, machine).total_seconds;
}

std::string steps_along_x(int count, double step) {
  std::string text;
  for (int i = 1; i <= count; ++i) text += fmt::format("G1 X{:.4f}\n", i * step);
  return text;
}

TEST(Simulation, AMoveBetweenStopsIsATrapezoidOrATriangle) {
  EXPECT_NEAR(seconds("G61.1 G1 X100 F6000"), 1 + 100.0 / 800, 1e-9);
  EXPECT_NEAR(seconds("G61.1 G1 X2 F6000"), 2 * std::sqrt(2.0 / 800), 1e-9);
  const BlockTiming timing = run("G61.1 G1 X100 F6000").blocks[0];
  EXPECT_NEAR(timing.feed_at(0.01), 60 * std::sqrt(2 * 800 * 1.0), 0.01);
  EXPECT_NEAR(timing.feed_at(0.5), 6000, 0.01);
  EXPECT_EQ(timing.feed_at(1), 0);
  EXPECT_EQ(timing.delay, Delay::stop);
}

TEST(Simulation, EachAxisHasItsOwnLimits) {
  const Settings machine = look_ahead(
      {{"max_velocity", {12000, 6000, 3000, 1200}}, {"max_acceleration", {800, 800, 100, 200}}});
  EXPECT_NEAR(seconds("G61.1 G0 X100 Y100", machine), 1 + 100.0 / 800, 1e-9);
  EXPECT_NEAR(seconds("G61.1 G1 Z100 F9000", machine), 2 + 50.0 / 100, 1e-9);
  EXPECT_EQ(run("G61.1 G1 Z100 F9000", machine).blocks[0].delay, Delay::speed_limit);
  EXPECT_NEAR(seconds("G61.1 G1 X1 A90 F9000", machine), 4.5 + 20.0 / 200, 1e-9);
  EXPECT_NEAR(seconds("G61.1 G1 X100 F9000", look_ahead({{"max_feed", {3000}}})), 2 + 50.0 / 800,
              1e-9);
}

TEST(Simulation, InverseTimeSetsTheTimeOfEachBlock) {
  EXPECT_NEAR(seconds("G61.1 G93 G1 X10 A5 F6"), 10, 0.01);
  EXPECT_NEAR(seconds("G61.1 G93 G1 C90 F12"), 5, 0.05);
}

TEST(Simulation, TheRadiusLimitsTheSpeedOnAnArc) {
  const BlockTiming middle = run("G2 I3 F9000\nI3\nI3").blocks[1];
  EXPECT_NEAR(middle.seconds, 2 * pi * 3 / std::sqrt(std::sqrt(0.75) * 800 * 3), 1e-6);
  EXPECT_EQ(middle.delay, Delay::arc);
}

TEST(Simulation, ACornerIsTakenOnTheArcThatItsToleranceAllows) {
  const double radius = 0.1 / (std::sqrt(2.0) - 1);
  const double speed = 60 * std::sqrt(std::sqrt(0.75) * 800 * radius);
  const std::string corner = "G1 X50 F6000\nY50\nG61.1 X0";
  EXPECT_NEAR(run("G64 P0.1 " + corner).blocks[0].exit_feed, speed, 0.01);
  EXPECT_NEAR(run(corner, look_ahead({{"blend_tolerance", {0.1}}})).blocks[0].exit_feed, speed,
              0.01);
  EXPECT_EQ(run("G61 " + corner).blocks[0].exit_feed, 0);
}

// The times are those of LinuxCNC 2.9's own planner, run in simulation with the same limits.
TEST(Simulation, MatchesTimesMeasuredOnLinuxCnc) {
  std::string lines_and_arcs = "G64 P0.05 Q0 F6000\n";
  std::string reversals = lines_and_arcs;
  for (int i = 0; i < 12; ++i) {
    lines_and_arcs +=
        fmt::format("G1 X{} Y0\nG2 X{} Y0 R{}\n", 16 * i + 8, 16 * i + 16, 5 + i % 5 * 3);
    reversals += i % 2 == 0 ? "G1 X20\n" : "G1 X0\n";
  }
  EXPECT_NEAR(seconds(lines_and_arcs), 3.861, 0.01);
  EXPECT_NEAR(seconds(reversals), 4.023, 0.01);
  EXPECT_NEAR(seconds("G64 P0.02 F12000 G3 I-30\nI-30\nI-30"), 4.463, 0.01);
  EXPECT_NEAR(seconds("G61.1 F9000 G3 I-8\nI-8\nI-8\nI-8\nI-8"), 4.309, 0.01);
}

TEST(Simulation, ShortBlocksCostTimeOnlyThroughTheControlsLimits) {
  const double whole = seconds("G61 G1 X100 F6000");
  EXPECT_NEAR(seconds("G61 F6000\n" + steps_along_x(100, 1)), whole, 1e-9);

  const Simulation starved =
      run("G61 F6000\n" + steps_along_x(100, 1), look_ahead({{"max_block_rate", {50}}}));
  EXPECT_NEAR(starved.blocks[50].seconds, 1.0 / 50, 1e-9);
  EXPECT_EQ(starved.blocks[50].delay, Delay::block_rate);

  const Simulation blind =
      run("G61 F6000\n" + steps_along_x(200, 0.5), look_ahead({{"look_ahead_blocks", {4}}}));
  EXPECT_NEAR(blind.blocks[100].exit_feed, 60 * std::sqrt(2 * 800 * 4 * 0.5), 0.01);
  EXPECT_EQ(blind.blocks[100].delay, Delay::look_ahead);

  const std::string fine = "F6000\n" + steps_along_x(2000, 0.05);
  EXPECT_NEAR(seconds("G64 P0.01 " + fine), whole, 0.07);
  EXPECT_GT(seconds("G64 P0.01 Q0 " + fine), 2);
}

TEST(Simulation, JerkLengthensEachRamp) {
  const auto with_jerk = [](double jerk) { return look_ahead({{"max_jerk", {jerk}}}); };
  EXPECT_NEAR(seconds("G61.1 G1 X100 F6000", with_jerk(16000)), 1.125 + 800.0 / 16000, 1e-9);
  EXPECT_NEAR(seconds("G61.1 G1 X100 F6000", with_jerk(2500)), 1 + 2 * std::sqrt(100.0 / 2500),
              1e-9);
  EXPECT_NEAR(seconds("G61.1 G1 X1 F6000", with_jerk(5000)), std::cbrt(32.0 / 5000), 0.01);
}

TEST(Simulation, WaitsTakeNoTimeUntilTheMachineSaysSo) {
  const std::string text = "T1 M6\nS6000 M3\nG4 P2\nS9000\nT2 M6\nT2 M6\nT1 M6";
  const Simulation plain = run(text);
  EXPECT_EQ(plain.total_seconds, 2);
  ASSERT_EQ(plain.assumptions.size(), 2);
  EXPECT_THAT(plain.assumptions[0].message, testing::HasSubstr("tool_change_time"));
  EXPECT_THAT(plain.assumptions[1].message, testing::HasSubstr("spindle_acceleration"));

  Keys keys{{"tool_change_time", {5}},
            {"spindle_acceleration", {3000}},
            {"spindle_delay", {0.5}},
            {"start_time", {1}}};
  EXPECT_DOUBLE_EQ(seconds(text, look_ahead(keys)), 1 + 2 + 3 * 5 + (2 + 1 + 3) + 2 * 0.5);
  EXPECT_TRUE(run(text, look_ahead(keys)).assumptions.empty());
  keys.push_back({"keeps_last_tool", {1}});
  EXPECT_DOUBLE_EQ(seconds(text, look_ahead(keys)), 20);
}

TEST(Simulation, ExponentialAccelerationLosesTheTimeConstantsAtEachRightAngle) {
  const std::string square = "G1 X40 F4000\nY40\nX0\nY0";
  EXPECT_NEAR(seconds(square, exponential(0.03, 0.03)), 2.4 + 4 * 0.06, 1e-6);
  EXPECT_NEAR(seconds(square, exponential(0, 0.02)), 2.4 + 4 * 0.02, 1e-6);
  EXPECT_NEAR(seconds("F4000\n" + steps_along_x(400, 0.1), exponential(0.03, 0.03)), 0.66, 1e-5);
  EXPECT_THROW(run(square, look_ahead({{"acceleration", {}, {"exponential"}}})), BadInput);
}

TEST(Simulation, ExponentialAccelerationMatchesSteppingThroughTime) {
  const Program program = read_nc({"G1 X1 F3000\nX2 Y0.5\nX0.5 F6000\nY0.7\nX9 Y3 F1000"});
  const Simulation simulation = simulate(program, exponential(0.04, 0.02));
  constexpr double step = 1e-6;
  double smoothed = 0;
  double actual = 0;
  Vec3 heading;
  for (std::size_t i = 0; i < program.blocks.size(); ++i) {
    const Vec3 chord = xyz(program.blocks[i].to) - xyz(program.start_of(i));
    smoothed *= dot(heading, unit(chord));
    actual *= dot(heading, unit(chord));
    heading = unit(chord);
    double time = 0;
    for (double left = length(chord); left > 0;) {
      smoothed += (program.blocks[i].feed / 60 - smoothed) * step / 0.04;
      actual += (smoothed - actual) * step / 0.02;
      left -= actual * step;
      time += step;
    }
    EXPECT_NEAR(simulation.blocks[i].seconds, time, 2e-5) << i;
  }
}

TEST(Simulation, RandomProgramsStayWithinTheirBounds) {
  std::mt19937 random(3);
  const auto any = [&](double size) {
    return size * (static_cast<double>(random() % 2001) / 1000 - 1);
  };
  for (int round = 0; round < 200; ++round) {
    std::string text = std::array{"G64", "G64 P0.05", "G64 P0.01 Q0", "G61"}[round % 4];
    text += " G91 F3000\n";
    for (int i = 0; i < 60; ++i) {
      const double size = std::pow(10, any(2) - 1);
      const std::array lines{
          fmt::format("G1 X{:.5f} Y{:.5f}", size + any(size), any(size)),
          fmt::format("G1 X{:.5f} Z{:.5f} F{:.0f}", any(size), any(size), 3000 + any(2000)),
          fmt::format("G3 X{0:.4f} Y{0:.4f} J{0:.4f}", size),
          fmt::format("G0 Y{:.5f}", any(size)),
          fmt::format("G1 A{:.5f}", any(size)),
          std::string("G1 X0"),
          std::string("G4 P0")};
      text += lines[random() % (random() % 4 == 0 ? lines.size() : 3)] + "\n";
    }
    const Program program = read_nc({text});
    const Simulation simulation = simulate(program, look_ahead());
    double programmed = 0;
    for (const BlockTiming& block : simulation.blocks) {
      ASSERT_TRUE(block.seconds >= 0 && block.seconds < 10) << text;
      ASSERT_TRUE(block.length > 0 || block.seconds == 0) << text;
      ASSERT_TRUE(block.length == 0 || block.peak_feed > 0) << text;
      ASSERT_LE(block.feed_at(0.5), 12000.01) << text;
      programmed += block.programmed_seconds;
    }
    EXPECT_GT(simulation.total_seconds, programmed) << text;
    EXPECT_LT(simulation.total_seconds, 1.5 * seconds("G61.1" + text.substr(text.find(" G91"))))
        << text;
  }
}

TEST(Simulation, MatchesLinuxCncsRealPlanner) {
  const auto folder = test::shared_file("cycle-times");
  if (!folder) GTEST_SKIP() << "../shared/data is absent";
  std::istringstream rows(test::contents_of(*folder / "linuxcnc.csv"));
  std::string name;
  std::getline(rows, name);
  int count = 0;
  for (double measured = 0; std::getline(rows >> std::ws, name, ',') && rows >> measured; ++count) {
    EXPECT_NEAR(seconds(test::contents_of(*folder / name)) / measured, 1, 0.01) << name;
  }
  EXPECT_GE(count, 10);
}

}  // namespace
}  // namespace kezuri
