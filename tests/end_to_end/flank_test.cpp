// Five-axis flank milling, judged from the NC text.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "support/files.hpp"
#include "support/five_axis.hpp"
#include "support/jobs.hpp"
#include "support/plugins.hpp"
#include "support/process.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace kezuri::flank_test {
namespace {

using test::Hill;
using test::Outcome;
using test::Scratch;
using testing::HasSubstr;

const test::AcTable table{{12, -7}, {-5, -40}};
const std::string header = "contour,x,y,z\n";

/// The job for hill.csv, with one flank operation.
std::string flank_job(const std::string& tool, const std::string& keys, const std::string& more) {
  return fmt::format(R"(
part: {{contours: hill.csv}}
machine: {{use: table-ac, c_axis: [12, -7], a_axis: [-5, -40], travel: {{a: [-30, 110]}}}}
tools: {{mill: {{shape: flat, {}}}}}
operations: [{{use: flank-from-contours, tool: mill, feed: 1500, spindle: 9000, {}}}]
{}
)",
                     tool, keys, more);
}

std::vector<Vec3> side_of(const Hill& hill, double height, int rings, int around) {
  std::vector<Vec3> points;
  for (int ring = 0; ring <= rings; ++ring) {
    for (int k = 0; k < around; ++k)
      points.push_back(hill(2 * pi * k / around + ring, height * ring / rings));
  }
  return points;
}

Vec3 leaning_cone(double angle, double z) {
  const double size = 1 - z / 28;
  return {0.35 * z + 24 * size * std::cos(angle), 0.15 * z + 15 * size * std::sin(angle), z};
}

Vec3 five_lobes(double angle, double z) {
  const double radius = (20 - 0.9 * z) * (1 + 0.2 * std::cos(5 * angle));
  return {radius * std::cos(angle), radius * std::sin(angle), z};
}

class Flank : public testing::Test {
 protected:
  Outcome run(const std::string& job) {
    return test::run_kezuri({"run", scratch.write("job.yaml", job), "-o", scratch / "out"});
  }

  std::vector<Pose> poses_after(const std::string& job, double reach) {
    const Outcome outcome = run(job);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return test::poses_of(test::contents_of(scratch / "out/program.nc"), table, reach, 0.1);
  }

  double figure(const std::string& key) const {
    return test::figure_in(test::contents_of(scratch / "out/report.json"), key);
  }

  void expect_proved(const Outcome& outcome) const {
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(figure("collisions"), 0);
    const test::Rs274 read = test::run_rs274(test::contents_of(scratch / "out/program.nc"));
    EXPECT_TRUE(read.accepted) << read.complaint;
  }

  Scratch scratch;
};

TEST_F(Flank, CutsALeaningEllipticalConeToWithinATenth) {
  scratch.write("hill.csv", header + test::contour_rows(leaning_cone, {0, 5, 10, 15, 20}, 36));
  const std::vector<Vec3> side = side_of(leaning_cone, 20, 40, 100);
  // The second tool's flutes are shorter than the slope.
  for (const auto& [flutes, stock] : {std::pair{45.0, ""}, {16.0, "stock: {margin: 1}"}}) {
    const std::vector<Pose> poses =
        poses_after(flank_job(fmt::format("diameter: 8, flute_length: {}, stickout: 50", flutes),
                              "tolerance: 0.02", fmt::format("analyses: []\n{}", stock)),
                    flutes);
    const double gouge = -std::ranges::min(test::closest_approach(side, poses, {0, 50, 4}));
    const double left = std::ranges::max(test::closest_approach(side, poses, {0, flutes, 4}));
    EXPECT_LT(gouge, 0.02);
    EXPECT_LT(left, 0.1);
    fmt::print("flutes of {}: gouge {:.4f}, left {:.4f}\n", flutes, gouge, left);
  }
}

TEST_F(Flank, BridgesTheValleysOfAFiveLobedHillAndKeepsTheHolderOff) {
  scratch.write("hill.csv", header + test::contour_rows(five_lobes, {0, 4, 8, 12, 16}, 120));
  const std::vector<Pose> poses =
      poses_after(flank_job("diameter: 6, flute_length: 12, stickout: 18, holder: [[60, 20, 20]]",
                            "tolerance: 0.02", "analyses: [verify]"),
                  18);
  const std::vector<Vec3> side = side_of(five_lobes, 16, 32, 300);
  const double gouge = -std::ranges::min(test::closest_approach(side, poses, {0, 18, 3}));
  EXPECT_LT(gouge, 0.02);
  EXPECT_GT(std::ranges::min(test::closest_approach(side, poses, {18, 78, 10})), 0.5);
  EXPECT_GT(std::ranges::min(poses, {}, [](const Pose& pose) { return pose.axis.z; }).axis.z, 0.25);
  // A ridge is reached, and a valley, 8 mm deep between them, is not.
  const std::vector<double> left =
      test::closest_approach({five_lobes(0, 12), five_lobes(pi / 5, 1)}, poses, {0, 12, 3});
  EXPECT_LT(left[0], 0.1);
  EXPECT_GT(left[1], 1);

  // verify, given a tool that is 0.3 mm thicker all round, finds what the brute force does.
  const Outcome thicker =
      test::run_kezuri({"analyze", scratch / "out/program.nc", "--job", scratch / "job.yaml",
                        "--json", "--set", "tools.mill.diameter=6.6"});
  EXPECT_EQ(thicker.status, 1);
  EXPECT_NEAR(test::figure_in(thicker.out, "max_gouge_mm"), gouge + 0.3, 0.02);
}

TEST_F(Flank, FollowsBothSummitsAndTheWallOfACrater) {
  const auto ring = [](Vec2 centre, double foot, double run) -> Hill {
    return [=](double angle, double z) {
      return at_height(centre + Vec2{std::cos(angle), std::sin(angle)} * (foot - run * z), z);
    };
  };
  const Hill volcano = ring({-22, 0}, 22, 0.7);
  const Hill crater = ring({-22, 0}, 1, -0.9);
  const Hill peak = ring({22, 0}, 12, 0.8);
  scratch.write("hill.csv", header + test::contour_rows(volcano, {0, 6, 12}, 24, "v") +
                                test::contour_rows(crater, {6, 9, 12}, 24, "c") +
                                test::contour_rows(peak, {0, 4, 8}, 24, "p"));
  const std::vector<Pose> poses =
      poses_after(flank_job("diameter: 4, flute_length: 20, stickout: 40",
                            "tolerance: 0.02, bridge: 2", "analyses: [verify]"),
                  20);
  std::vector<Vec3> walls;
  for (int k = 0; k < 12; ++k)
    walls.insert(walls.end(), {volcano(k, 3), volcano(k, 9), crater(k, 10), peak(k, 5)});
  EXPECT_THAT(test::closest_approach(walls, poses, {0, 20, 2}),
              testing::Each(testing::DoubleNear(0.05, 0.07)));
}

/// The path for a round cone in a block, straight from the plugin.
ToolPath path_round_a_cone(const std::vector<Value>& options, unsigned threads = 0,
                           double margin = 1, double flutes = 12) {
  Tool tool = test::end_mill(8, 0);
  tool.flute_length = flutes;
  Task task = test::task_for(test::loft({test::rounded_rectangle({}, {36, 36}, 18, 0, 24),
                                         test::rounded_rectangle({}, {8, 8}, 4, 14, 24)}),
                             tool, 0.03);
  task.job.stock = box_mesh({{-18 - margin, -18 - margin, 0}, {18 + margin, 18 + margin, 15}});
  task.job.machine.facts.axes = 0b101111;
  task.threads = threads;
  return test::bundled("flank-from-contours", options).path(task);
}

TEST(FlankPath, KeepsTheWidthOfCutAndClimbs) {
  const ToolPath path = path_round_a_cone({{"stepover", {2.5}}});
  std::vector<Pose> poses;
  std::vector<Vec3> lefts;
  for (std::size_t i = 1; i < path.moves.size(); ++i) {
    const Move& from = path.moves[i - 1];
    const Move& to = path.moves[i];
    const int count =
        to.kind == MoveKind::rapid ? 0 : static_cast<int>(length(to.to - from.to) / 0.3) + 1;
    for (int k = 1; k <= count; ++k) {
      const double t = static_cast<double>(k) / count;
      poses.push_back({mix(from.to, to.to, t), unit(mix(from.axis, to.axis, t))});
      lefts.push_back(to.role == Role::cut ? unit(cross(to.axis, to.to - from.to)) : Vec3{});
    }
  }
  // In climb milling the stock is on the right, so it may reach one stepover from that side.
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(0, 1);
  double widest = 0;
  for (int tries = 0; tries < 3000; ++tries) {
    const Vec3 point{38 * any(random) - 19, 38 * any(random) - 19, 15 * any(random)};
    const std::size_t first = test::first_to_hold(point, poses, {0, 12, 4});
    const bool in_the_cone = length(point.xy()) < 18.5 - point.z && point.z < 14.1;
    EXPECT_TRUE(first < poses.size() || in_the_cone);
    if (first < poses.size() && lefts[first] != Vec3{})
      widest = std::max(widest, 4 + dot(point - poses[first].tip, lefts[first]));
  }
  EXPECT_THAT(widest, testing::AllOf(testing::Gt(2), testing::Lt(2.5 + 0.1)));
}

TEST(FlankPath, TurnsSmoothlyWithinItsTiltAndAtAnyThreadCount) {
  const std::vector<Value> options{{"max_tilt", {30}}, {"stepover", {4}}};
  const ToolPath path = path_round_a_cone(options, 1);
  double least_upright = 1;
  for (std::size_t i = 1; i < path.moves.size(); ++i) {
    const Move& move = path.moves[i];
    least_upright = std::min(least_upright, move.axis.z);
    if (move.role != Role::cut || move.kind == MoveKind::rapid) continue;
    EXPECT_LT(degrees(length(move.axis - path.moves[i - 1].axis)), 5) << i;
  }
  EXPECT_NEAR(degrees(std::acos(least_upright)), 30, 1e-6);
  const auto same = [](const Move& a, const Move& b) { return a.to == b.to && a.axis == b.axis; };
  EXPECT_TRUE(std::ranges::equal(path.moves, path_round_a_cone(options, 2).moves, same));
}

TEST_F(Flank, WarnsOfWhatItCannotGetTo) {
  const Hill beside = [](double angle, double z) {
    return leaning_cone(angle, z) + Vec3{150, 0, 0};
  };
  scratch.write("hill.csv", header + test::contour_rows(leaning_cone, {0, 10}, 24, "a") +
                                test::contour_rows(beside, {0, 10}, 24, "b"));
  const Outcome roofed =
      run(flank_job("diameter: 10", "tolerance: 0.05, max_tilt: 10",
                    "analyses: []\nfixtures: [{min: [90, -99, 900], max: [250, 99, 910]}]"));
  EXPECT_EQ(roofed.status, 0);
  EXPECT_THAT(roofed.err, HasSubstr("warning"));
  EXPECT_THAT(figure("followed_percent"), testing::AllOf(testing::Gt(25), testing::Le(50)));
}

TEST(FlankPath, CutsNoDeeperThanItsStepdownUnderStockThatItMayNotTake) {
  // The block is 15 mm tall and reaches to 28, so the tool may only graze it.
  const ToolPath path =
      path_round_a_cone({{"z_max", {1}}, {"stepdown", {1}}, {"max_tilt", {0}}}, 0, 10, 20);
  for (const Move& move : path.moves) {
    const Vec2 outside{std::max(0.0, std::abs(move.to.x) - 28),
                       std::max(0.0, std::abs(move.to.y) - 28)};
    EXPECT_TRUE(move.to.z >= 15 || length(outside) > 4 - 0.6);
  }
}

TEST_F(Flank, NamesWhatItCannotWorkWith) {
  scratch.write("hill.csv", header + test::contour_rows(leaning_cone, {0, 10, 20}, 12));
  const auto job = scratch.write("job.yaml", flank_job("diameter: 6, flute_length: 10", "", ""));
  for (const auto& [change, cause] :
       {std::pair{"machine={use: vertical-mill}", "needs two rotary axes"},
        {"operations.0.stepover=4", "more than half its diameter"},
        {"operations.0.stepdown=10", "can be 9 mm at most"},
        {"operations.0.stepover=1e-5", "raise stepover"},
        {"operations.0.z_min=30", "cuts nothing"},
        {"tools.mill.blind_diameter=2", "toothless centre"}}) {
    const Outcome outcome = test::run_kezuri({"run", job, "-o", scratch / "out", "--set", change});
    EXPECT_EQ(outcome.status, 2) << change;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

TEST_F(Flank, TheShippedHillIsProved) {
  expect_proved(test::run_kezuri(
      {"run", test::source_dir() / "configs/jobs/hill.yaml", "-o", scratch / "out"}));
  EXPECT_EQ(figure("uncut_area_mm2"), 0);
}

class MaungaWhau : public Flank, public testing::WithParamInterface<const char*> {};

TEST_P(MaungaWhau, IsFlankRoughedAndBallFinished) {
  const auto file = test::shared_file(std::string("contours/maunga_whau.") + GetParam());
  if (!file) GTEST_SKIP() << "the shared data is absent";
  expect_proved(run(fmt::format(R"(
part: {{contours: "{}", fit: 50, scale: [1, 1, 2]}}
stock: {{margin: 1}}
machine: {{use: table-ac, c_axis: [12, -7], a_axis: [-5, -40], travel: {{a: [-30, 110]}}}}
tools:
  flat: {{shape: flat, diameter: 10, flute_length: 22, stickout: 45}}
  ball: {{shape: ball, diameter: 6, flute_length: 16, stickout: 30}}
operations:
  - {{use: flank-from-contours, tool: flat, stepover: 4, allowance: 0.3, tolerance: 0.1, feed: 1500, spindle: 9000}}
  - {{use: contour-line, tool: ball, cusp: 0.2, tolerance: 0.05, feed: 2000, spindle: 12000}}
analyses: [verify]
)",
                                file->string())));
  EXPECT_LT(figure("mean_rest_mm"), 0.2);
}

INSTANTIATE_TEST_SUITE_P(Shared, MaungaWhau, testing::Values("geojson", "dxf", "asc"));

}  // namespace
}  // namespace kezuri::flank_test
