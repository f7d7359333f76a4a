// Whole jobs through the real program, judged by verify and by rs274.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "support/files.hpp"
#include "support/process.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace kezuri {
namespace {

using test::Outcome;
using test::Scratch;

void expect_proved(const Outcome& outcome, const std::filesystem::path& out) {
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(test::contents_of(out / "report.json"), testing::HasSubstr("\"max_gouge_mm\""));
  const test::Rs274 read = test::run_rs274(test::contents_of(out / "program.nc"));
  EXPECT_TRUE(read.accepted) << read.complaint;
  EXPECT_GT(read.moves.size(), 3);
}

TEST(Demo, IsProvedAndTheSameAtAnyThreadCount) {
  const Scratch scratch;
  for (const char* threads : {"1", "2"}) {
    const auto job = test::source_dir() / "configs/jobs/die.yaml";
    expect_proved(test::run_kezuri({"run", job, "-o", scratch / threads, "--threads", threads}),
                  scratch / threads);
  }
  for (const char* file : {"program.nc", "report.json"}) {
    EXPECT_TRUE(test::contents_of(scratch / "1" / file) == test::contents_of(scratch / "2" / file))
        << file;
  }
}

TEST(Study, EveryJobIsValid) {
  int jobs = 0;
  for (const auto& job :
       std::filesystem::directory_iterator(test::source_dir() / "configs/jobs/study")) {
    const Outcome outcome = test::run_kezuri({"check", job.path()});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    ++jobs;
  }
  EXPECT_EQ(jobs, 5);
}

TEST(Study, ABallFinishesTheConeInThePublishedShareOfAFlatEndMillsTime) {
  // The published 112 levels of a flat end mill, 0.2 / sin 15° apart, make the cone this tall.
  constexpr double height = 86;
  const double radius = height * std::tan(radians(15));
  const Scratch scratch;
  scratch.write(
      "cone.stl",
      test::binary_stl(test::loft({test::rounded_rectangle({}, Vec2{2, 2} * radius, radius, 0, 30),
                                   test::rounded_rectangle({}, {}, 0, height, 30)})));
  const auto seconds = [&](const char* shape, double diameter) {
    const auto job = scratch.write("job.yaml", fmt::format(R"(
part: {{model: cone.stl}}
machine:
  use: vertical-mill
  max_velocity: 12000
  acceleration: exponential
  servo: {{position_time_constant: 0.03, smoothing_time_constant: 0.03}}
tools: {{cutter: {{shape: {}, diameter: {}}}}}
operations: [{{use: contour-line, tool: cutter, cusp: 0.2, feed: 1000, spindle: 4000}}]
analyses: [cycle-time]
)",
                                                           shape, diameter));
    EXPECT_EQ(test::run_kezuri({"run", job, "-o", scratch / "out"}).status, 0);
    const std::string report = test::contents_of(scratch / "out/report.json");
    return std::stod(report.substr(report.find(':', report.find("\"total_s\"")) + 1));
  };
  for (const auto& [diameter, published] : {std::pair{6.0, 0.365}, {12.0, 0.258}}) {
    const double ratio = seconds("ball", diameter) / seconds("flat", diameter);
    EXPECT_NEAR(ratio, published, published / 10);
    fmt::print("diameter {}: {:.3f}\n", diameter, ratio);
  }
}

struct RealModel {
  std::string name, placement;
  double tool;  ///< The finishing diameter, in proportion to the model.
};

void PrintTo(const RealModel& model, std::ostream* out) { *out << model.name; }

class RealModels : public testing::TestWithParam<RealModel> {};

TEST_P(RealModels, AreRoughedRestRoughedAndFinishedFromABlock) {
  const RealModel& model = GetParam();
  const auto file = test::shared_file("models/" + model.name + ".stl");
  if (!file) GTEST_SKIP() << "the shared data is absent";
  const Scratch scratch;
  const auto job = scratch.write(
      "job.yaml", fmt::format(R"(
part: {{model: "{0}", {1}}}
stock: {{margin: 2}}
machine: {{use: vertical-mill}}
tools:
  large: {{shape: flat, diameter: {2}}}
  small: {{shape: bull, diameter: {3}, corner_radius: 1}}
  ball: {{shape: ball, diameter: {3}}}
operations:
  - &rough {{use: roughing, tool: large, allowance: 0.3, tolerance: 0.03, feed: 2000, spindle: 9000}}
  - {{<<: *rough, tool: small}}
  - {{use: contour-line, tool: ball, cusp: 0.3, tolerance: 0.02, feed: 2000, spindle: 9000}}
  - {{use: zigzag, tool: ball, stepover: 3, angle: 30, feed: 2000, spindle: 9000}}
analyses: [verify]
)",
                              file->string(), model.placement, 2 * model.tool, model.tool));
  expect_proved(test::run_kezuri({"run", job, "-o", scratch / "out"}), scratch / "out");
}

INSTANTIATE_TEST_SUITE_P(Shared, RealModels,
                         testing::Values(RealModel{"mould_cavity",
                                                   "units: inch, rotate: [-90, 0, 0]", 6},
                                         RealModel{"mount_rush", "units: mm", 6},
                                         RealModel{"wheel_in_box", "units: mm", 12},
                                         RealModel{"featuretype", "units: inch", 6}));

}  // namespace
}  // namespace kezuri
