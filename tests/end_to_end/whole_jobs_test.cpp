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

class RandomJob {
 public:
  explicit RandomJob(unsigned seed) : random_(seed) {}

  Mesh part() {
    std::vector<Mesh> solids;
    const double amplitude = any(0, 4);
    const Vec2 pitch{any(2, 9), any(2, 9)};
    const auto waves = [&](Vec2 p) {
      return 6 + amplitude * std::sin(p.x / pitch.x) * std::cos(p.y / pitch.y);
    };
    switch (below(4)) {
      case 0:
        solids.push_back(test::block_under({30, 30}, 4 + below(24), waves, 0));
        break;
      case 1:
        solids.push_back(test::sheet({30, 30}, 4 + below(24), waves));
        break;
      case 2:
        solids.push_back(test::pocket_block({30, 30, 10},
                                            {round_or_any(7, 26), round_or_any(7, 26)},
                                            round_or_any(0, 3), round_or_any(1, 9)));
        break;
      default:
        solids.push_back(test::triangle_soup(random_, 3 + below(25), 25));
    }
    for (int count = below(4); count > 0; --count) {
      const Vec2 centre{round_or_any(4, 26), round_or_any(4, 26)};
      const Vec2 size{round_or_any(1, 9), round_or_any(1, 9)};
      const double taper = below(2) == 0 ? 1 : any(0, 1.3);
      const double corner = below(2) * std::min(size.x, size.y) / 2;
      solids.push_back(test::loft(
          {test::rounded_rectangle(centre, size, corner, 0),
           test::rounded_rectangle(centre, size * taper, corner * taper, round_or_any(2, 14))}));
    }
    return test::joined(solids);
  }

  std::string yaml() {
    const bool from_stock = below(3) > 0;
    std::string text =
        fmt::format("part: {{model: part.stl, rotate: [0, 0, {}], translate: [{}, 0, {}]}}\n",
                    below(2) * below(90), below(2) * 300, -below(20));
    text += fmt::format("machine: {{{}, units: {}}}\nclearance: {}\n", machine(),
                        one_of({"mm", "mm", "in"}), one_of({"1", "5"}));
    if (from_stock) text += fmt::format("stock: {{margin: {}}}\n", 1 + below(4));
    text += "analyses: [verify]\ntools:\n";
    for (const double diameter : {round_or_any(6, 12), round_or_any(2, 5), round_or_any(2, 8)}) {
      const std::string shape = one_of({"flat", "ball", "bull"});
      const std::string corner =
          shape == "bull" ? fmt::format(", corner_radius: {:.2f}", diameter * any(0.02, 0.45)) : "";
      text += fmt::format("  t{}: {{shape: {}, diameter: {:.3f}{}}}\n", ++tools_, shape, diameter,
                          corner);
    }
    text += "operations:\n";
    for (int tool = 1; from_stock && tool <= 1 + below(2); ++tool) {
      text += operation(tool, fmt::format("roughing, pattern: {}, angle: {}, allowance: {}",
                                          one_of({"contour-line", "zigzag"}), below(2) * below(180),
                                          one_of({"0", "0.3", "0.5"})));
    }
    const std::string strategy =
        one_of({"contour-line, cusp: 0.2", "contour-line, stepdown: 1",
                "contour-line, stepdown: 0.7, stepover: 1, direction: conventional",
                "zigzag, cusp: 0.2, angle: 17", "zigzag, stepover: 1",
                "zigzag, stepover: 1.5, one_way: true, angle: 90"});
    return text + operation(3, strategy + tool_axis_ +
                                   ", allowance: " + one_of({"0", "0", "0.2", "-0.1"}));
  }

  /// Five axes, with flutes, a holder and perhaps a clamp to keep clear.
  std::string flank_yaml() {
    const double diameter = round_or_any(5, 12);
    const double flutes = round_or_any(8, 25);
    std::string text = fmt::format(
        "part: {{model: part.stl, scale: [1, 1, {}]}}\nanalyses: [verify]\n"
        "machine: {{use: table-ac, c_axis: [9, -4], a_axis: [-4, -50], travel: {{a: {}}}}}\n",
        1 + below(2), one_of({"[-30, 110]", "[0, 45]", "[-100, 100]"}));
    if (below(4) > 0) text += fmt::format("stock: {{margin: {}}}\n", 1 + below(3));
    if (below(3) == 0) text += "fixtures: [{min: [-12, 8, -2], max: [-4, 20, 7]}]\n";
    text += fmt::format(
        "tools: {{t1: {{shape: {}, diameter: {:.3f}, flute_length: {:.3f}, stickout: {:.3f}, "
        "shank_diameter: {:.3f}}}}}\noperations:\n",
        one_of({"flat", "flat", "bull, corner_radius: 1"}), diameter, flutes,
        flutes + round_or_any(1, 25), diameter + (below(4) == 0 ? any(-1, 2) : 0));
    return text +
           operation(1, fmt::format("flank-from-contours, stepover: {:.2f}, allowance: {}, {}",
                                    diameter * any(0.25, 0.49), one_of({"0", "0.3"}),
                                    one_of({"cusp: 1", "bridge: 0", "direction: conventional"})));
  }

 private:
  /// With rotary axes, the last operation is often tilted.
  std::string machine() {
    const int kind = below(5);
    if (kind < 3) return "use: vertical-mill, dialect: " + one_of({"linuxcnc", "fanuc", "grbl"});
    if (below(3) > 0) {
      tool_axis_ = kind == 3 ? fmt::format(", tool_axis: {{b: {}}}", below(40))
                             : fmt::format(", tool_axis: {{a: {}, c: {}}}", below(40), below(360));
    }
    return kind == 3 ? "use: horizontal-mc, b_axis: [20, -9]"
                     : "use: table-ac, c_axis: [9, -4], a_axis: [-4, -50]";
  }

  std::string operation(int tool, const std::string& keys) {
    return fmt::format("  - {{tool: t{}, feed: 2000, spindle: 9000, tolerance: {}, use: {}}}\n",
                       tool, one_of({"0.005", "0.01", "0.05"}), keys);
  }

  int below(int count) { return static_cast<int>(random_() % count); }
  double any(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }
  /// Round figures make tools fit slots exactly, and levels fall on faces.
  double round_or_any(double low, double high) {
    return below(2) == 0 ? std::round(any(low, high)) : any(low, high);
  }
  std::string one_of(const std::vector<std::string>& words) {
    return words.at(random_() % words.size());
  }

  std::mt19937 random_;
  int tools_ = 0;
  std::string tool_axis_;
};

/// KEZURI_SOAK sets how many jobs run in all.
int soak_count() {
  const char* wanted = std::getenv("KEZURI_SOAK");
  return wanted == nullptr ? 14 : std::stoi(wanted);
}

/// A failing job is kept, and the message says where.
void soak(int first_seed, int count, std::string (RandomJob::*yaml)()) {
  int proved = 0;
  for (int seed = first_seed; seed < first_seed + count; ++seed) {
    RandomJob random(seed);
    const Scratch scratch;
    scratch.write("part.stl", test::binary_stl(random.part()));
    const Outcome outcome = test::run_kezuri(
        {"run", scratch.write("job.yaml", (random.*yaml)()), "-o", scratch / "out"});
    const auto says = [&](const char* words) {
      return outcome.err.find(words) != std::string::npos;
    };
    if (outcome.status != 0 &&
        (says("cuts nothing") || says("never plunges") || says("negative allowance")))
      continue;
    if (outcome.status == 0 &&
        test::run_rs274(test::contents_of(scratch / "out/program.nc")).accepted) {
      ++proved;
      continue;
    }
    const auto kept = test::build_dir() / "soak" / std::to_string(seed);
    std::filesystem::remove_all(kept);
    std::filesystem::create_directories(kept);
    std::filesystem::copy(scratch.path(), kept, std::filesystem::copy_options::recursive);
    ADD_FAILURE() << kept << " ends with status " << outcome.status << "\n" << outcome.err;
  }
  EXPECT_GE(proved, count * 3 / 4);
}

TEST(Soak, RandomJobsAreProvedOrRefusedByName) {
  soak(1, soak_count() - soak_count() / 7, &RandomJob::yaml);
}

TEST(Soak, RandomFlankJobsAreProvedOrRefusedByName) {
  soak(100'001, soak_count() / 7, &RandomJob::flank_yaml);
}

}  // namespace
}  // namespace kezuri
