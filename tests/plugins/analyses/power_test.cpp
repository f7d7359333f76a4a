#include <fmt/core.h>
#include <gmock/gmock.h>

#include "kezuri/program.hpp"
#include "support/plugins.hpp"

namespace kezuri {
namespace {

/// A block whose top is at Z 0, and whose side at Y 0 faces the tool.
Task cutting(const std::string& moves, double diameter, double corner_radius = 0) {
  Task task = test::task_for({}, test::end_mill(diameter, corner_radius));
  task.job.stock = box_mesh({{0, 0, -40}, {300, 200, 0}});
  task.job.material.set("power_coefficient", 5e-5);
  task.program = read_nc({"G21 G90\nT1 M6\n" + moves});
  return task;
}

/// One straight cut along the block's side.
Task side_cut(double diameter, double width, double depth, double speed, double feed) {
  return cutting(fmt::format("S{} M3\nG0 X-100 Y{} Z{}\nG1 X400 F{}\n", speed, width - diameter / 2,
                             -depth, feed),
                 diameter);
}

double figure(const Task& task, const std::string& name) {
  return test::bundled("power").analyze(task).figures.number(name).value_or(-1);
}

TEST(Power, GivesThePublishedRemovalRates) {
  EXPECT_NEAR(figure(side_cut(146, 25, 4, 218, 600), "max_removal_rate_cm3_min"), 60, 60 * 0.04);
  EXPECT_NEAR(figure(side_cut(50, 18, 20, 95, 50), "max_removal_rate_cm3_min"), 18, 18 * 0.03);
}

TEST(Power, AnAttachmentsTorqueAndLossesLimitIt) {
  // The tool turns at 4000 rpm and needs 1.19 kW, which is 2.83 N m.
  const auto warnings = [](const std::vector<Value>& keys) {
    Task task = side_cut(24, 6, 3, 1000, 1000);
    task.job.machine = {"mill", test::settings_of(keys), {.spindle_ratio = 4}};
    std::string said;
    task.report = [&](const Finding& finding) { said += finding.message; };
    test::bundled("power").analyze(task);
    return said;
  };
  EXPECT_EQ(warnings({{"attachment.max_torque", {3.1}}, {"spindle_power", {1.3}}}), "");
  EXPECT_THAT(warnings({{"attachment.max_torque", {2.5}}}),
              testing::HasSubstr("attachment has 1.05"));
  EXPECT_THAT(warnings({{"attachment.max_power", {1}}}), testing::HasSubstr("attachment has 1;"));
  EXPECT_THAT(warnings({{"attachment.efficiency", {0.8}}, {"spindle_power", {1.3}}}),
              testing::HasSubstr("attachment has 1.04"));
}

TEST(Power, FollowsThePublishedModel) {
  const double expected = 5e-5 * 6 * 3 * std::pow(4000, 0.2) * std::pow(1000, 0.8);
  const double large = figure(side_cut(24, 6, 3, 4000, 1000), "max_power_kw");
  EXPECT_NEAR(large, expected, expected * 0.04);
  // Half the diameter and depths, at 4.757 times the feed, draws the same power.
  EXPECT_NEAR(figure(side_cut(12, 3, 1.5, 8000, 4757), "max_power_kw"), large, large * 0.05);
}

TEST(Power, DerivesItsCoefficientFromTheCuttingForce) {
  Task task = side_cut(20, 10, 5, 1000, 200);
  task.job.material = {};
  EXPECT_TRUE(std::isnan(figure(task, "max_power_kw")));
  task.job.material.set("specific_cutting_force", 2000);
  // Kienzle: a chip of 0.1 mm takes 2000 / 0.1^0.2 = 3170 N/mm², and 10000 mm³/min are removed.
  EXPECT_NEAR(figure(task, "max_power_kw"), 0.5283, 0.02);
}

TEST(Power, CountsEachVolumeOnce) {
  // A ball half sunk goes twice round a circle, and leaves half a torus.
  const Task task = cutting("S9000 M3\nG0 X130 Y100 Z9\nG1 Z-5 F500\nG2 I-30\nG2 I-30\n", 10, 5);
  EXPECT_NEAR(figure(task, "removed_cm3"), pi * 25 / 2 * 2 * pi * 30 / 1000, 0.07);
}

TEST(Power, WarnsAtTheLineThatPassesTheSpindlesPower) {
  Task task = cutting("S1000 M3\nG0 X-20 Y50 Z-5\nG1 X100 F100\nX200 F1000\nX320 F100\n", 20);
  std::vector<Finding> findings;
  task.report = [&](const Finding& finding) { findings.push_back(finding); };
  task.job.machine.settings.set("spindle_power", 5.5);
  EXPECT_NEAR(figure(task, "max_power_kw"), 5, 0.15);
  EXPECT_TRUE(findings.empty());
  task.job.machine.settings.set("spindle_power", 4.5);
  figure(task, "max_power_kw");
  ASSERT_EQ(findings.size(), 1);
  EXPECT_EQ(findings[0].line, 6);
  EXPECT_EQ(findings[0].severity, Severity::warning);
}

TEST(Power, SaysWhatItLacks) {
  Task task = side_cut(10, 5, 1, 1000, 100);
  const auto run = [&] { figure(task, "removed_cm3"); };
  task.job.tools[0].number = 7;
  EXPECT_THAT(run, testing::ThrowsMessage<Failure>(testing::HasSubstr("no tool T1")));
  task.job.stock = {};
  EXPECT_THAT(run, testing::ThrowsMessage<Failure>(testing::HasSubstr("stock")));
}

}  // namespace
}  // namespace kezuri
