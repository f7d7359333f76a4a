// The conformance checks pass the bundled plugins, and fail a plugin that is wrong in any one way.
#include <gmock/gmock.h>

#include "kezuri/conformance.hpp"
#include "kezuri/passes.hpp"
#include "kezuri/text.hpp"
#include "support/files.hpp"
#include "support/plugins.hpp"
#include "support/shapes.hpp"

namespace kezuri::test {
namespace {

struct WithFlaw {
  static constexpr auto name = "flawed";
  static constexpr auto summary = "Is wrong on request.";
  std::string flaw = "none";
  void declare(Options& options) { options.add("flaw", flaw, "What to get wrong."); }
};

/// One pass along X, over the rib and beside the cone, and on to where the clamp may be.
struct FlawedStrategy : WithFlaw {
  ToolPath plan(Task task) const {
    if (flaw == "deaf") task.cancelled = [] { return false; };
    task.stop_if_cancelled();
    if (flaw == "fixture") task.job.fixtures.clear();
    if (flaw == "allowance") task.job.operations[0].allowance = 0;
    if (flaw == "shape") task.job.tools[0].corner_radius = 3;
    if (flaw == "fault" && task.job.part.mesh.empty()) throw std::out_of_range("no vertex");
    if (flaw == "refusal") throw Refusal("never");
    const Workspace space(task, {});
    const double y = flaw == "threads" && task.threads == 4 ? 6.1 : 6;
    const double z = flaw == "air" ? 2 : -4;
    Polyline line = space.surface().draped({{-12, y, z}, {8, y, z}, {13, 10, z}});
    if (flaw == "sampled") {
      line.clear();
      for (int x = -12; x < 0; ++x) line.push_back(space.surface().at({1.0 * x, y}).tip);
    }
    ToolPath path = space.link({{line}}, 1);
    if (flaw == "low") path.line(line.back(), 100);
    if (flaw == "rapid") {
      for (const double height : {0.5, 6.0}) path.rapid({10, -6, height});
    }
    return path;
  }
};

struct FlawedFilter : WithFlaw {
  ToolPath filter(const Task& task) const {
    ToolPath path{{task.operation().moves.begin(), task.operation().moves.end()}};
    if (flaw == "shift") path.moves[50].to.x += 0.001;
    if (flaw == "rapid") path.moves[50].kind = MoveKind::rapid;
    if (flaw == "spur") path.moves.insert(path.moves.begin() + 50, 2, path.moves[49]);
    if (flaw == "spur") path.moves[50].to.z -= 1;
    if (flaw == "end") path.moves.pop_back();
    if (flaw == "partial" && task.cancelled()) path.moves.resize(9);
    for (Move& move : path.moves) move.axis = flaw == "upright" ? Vec3{0, 0, 1} : move.axis;
    return path;
  }
};

struct FlawedAnalysis : WithFlaw {
  Analysis analyze(const Task& task) const {
    Analysis analysis;
    if (flaw == "silent") return analysis;
    analysis.figures.set(flaw == "name" ? "Length (mm)" : "length_mm",
                         flaw == "infinite" ? infinity : NAN);
    if (flaw == "tool") analysis.figures.set("tool_mm", task.job.tools.at(0).diameter);
    if (flaw == "threads") task.warn(std::to_string(task.threads));
    if (flaw == "line") task.report({.message = "late", .line = 9999});
    if (flaw == "rows") analysis.tables = {{"feed", View::per_block, {{"feed_mm_min", {1, 2}}}}};
    return analysis;
  }
};

/// Reads "cube SIDE".
struct FlawedReader : WithFlaw {
  static constexpr std::array extensions{".cube"};

  Part read(const Task& task) const {
    const std::string text = flaw == "bytes" ? read_bytes(task.file) : read_text(task.file);
    if (flaw == "hollow" && text.empty()) return {};
    if (flaw != "credulous" && !text.starts_with("cube ")) throw BadInput("it is no cube");
    const auto side = parse_number(trimmed(text.substr(std::min<std::size_t>(5, text.size()))));
    if (!side && flaw == "fault") throw std::invalid_argument("stod");
    if (!side && flaw != "credulous") throw BadInput("it has no side");
    return {box_mesh({{0, 0, 0}, Vec3{1, 1, 1} * side.value_or(1)})};
  }
};

template <class P>
Plugin plugin_of() {
  return plugins_in(detail::library_of<P>()).at(0);
}

Settings with_flaw(const std::string& flaw) { return settings_of({{"flaw", {}, {flaw}}}); }

std::string failed_trials(const std::vector<Finding>& findings) {
  std::string errors;
  for (const Finding& finding : findings) {
    if (finding.severity == Severity::error) errors += finding.code + ": " + finding.message + "\n";
  }
  return findings.size() > 1 ? errors : "no trial ran";
}

/// Each flaw with a pattern for the errors that it must give.
void expect_errors(const std::function<std::vector<Finding>(const Settings&)>& check,
                   std::initializer_list<std::array<const char*, 2>> cases) {
  EXPECT_EQ(failed_trials(check({})), "");
  for (const auto& [flaw, pattern] : cases)
    EXPECT_THAT(failed_trials(check(with_flaw(flaw))), testing::ContainsRegex(pattern)) << flaw;
}

TEST(Trials, FindEachFlawOfAStrategy) {
  expect_errors(
      [](const Settings& flaw) { return check_strategy(plugin_of<FlawedStrategy>(), flaw); },
      {{"sampled", "^sample: .*cuts into the part"},
       {"air", "^sample: it cuts only air"},
       {"low", "^sample: it starts or ends"},
       {"rapid", "^sample: the rapid .* through the stock"},
       {"refusal", "^sample: refused: never"},
       {"shape", "^flat: .*\nbull: .*cuts into"},
       {"allowance", "^allowance: .*cuts into"},
       {"fixture", "^fixture: .*hits the fixture"},
       {"fault", "^no-part: no vertex"},
       {"threads", "^repeated: "},
       {"deaf", "^cancelled: it runs on"}});
}

TEST(Trials, FindEachFlawOfAFilter) {
  expect_errors([](const Settings& flaw) { return check_filter(plugin_of<FlawedFilter>(), flaw); },
                {{"shift", "^sample: .*no tolerance_weight"},
                 {"rapid", "^sample: .*misses the path"},
                 {"spur", "^sample: .*leaves the path"},
                 {"end", "^sample: .*starts or ends"},
                 {"partial", "^cancelled: .*part of a result"},
                 {"upright", "^tilted: "}});
}

TEST(Trials, FindEachFlawOfAnAnalysis) {
  expect_errors(
      [](const Settings& flaw) { return check_analysis(plugin_of<FlawedAnalysis>(), flaw); },
      {{"silent", "^sample: it gives no figure"},
       {"name", "^sample: .* is not a name"},
       {"infinite", "^sample: .* is infinite"},
       {"line", "^sample: .*past the program's end"},
       {"rows", "^sample: .*one row for each block"},
       {"threads", "^repeated: "},
       {"tool", "^no-job: "}});
}

TEST(Trials, FindEachFlawOfAReader) {
  const Scratch scratch;
  const std::string sample = scratch.write("one.cube", "cube 12.5\n");
  const Plugin reader = plugin_of<FlawedReader>();
  expect_errors([&](const Settings& flaw) { return check_reader(reader, sample, flaw); },
                {{"hollow", "^empty: it gives an empty part"},
                 {"credulous", "^empty: .*\nforeign: it gives a part"},
                 {"fault", "^damaged: stod"},
                 {"bytes", "^windows: "}});
  EXPECT_THAT(failed_trials(check_reader(reader, scratch.write("one.box", "cube 1"))),
              testing::HasSubstr("none of its extensions"));
}

TEST(Trials, FindFlawedDeclarations) {
  const auto errors_with = [](const std::vector<Option>& options) {
    Plugin plugin = plugin_of<FlawedFilter>();
    plugin.options = options;
    return failed_trials(check_filter(plugin));
  };
  const Option step{.name = "step", .help = "How far.", .fallback = Value{"step", {0}}};
  EXPECT_EQ(errors_with({step}), "");
  EXPECT_THAT(errors_with({step, step}), testing::HasSubstr("'step' twice"));
  EXPECT_THAT(errors_with({{.name = "step"}}), testing::HasSubstr("no help"));
  EXPECT_THAT(errors_with({Option(step).positive()}), testing::HasSubstr("outside its range"));
  EXPECT_THROW(check_strategy(plugin_of<FlawedFilter>()), BadInput);
  EXPECT_THROW(load_plugin("/nowhere/plugin.so"), BadInput);
}

TEST(Trials, PassTheBundledStrategies) {
  Job flat = conformance_job();
  flat.tools = {end_mill(6, 0)};
  Job face_mill = flat;
  face_mill.tools[0] = {.shape = "radius-face-mill", .diameter = 16, .corner_radius = 3};
  const auto errors = [](const char* name, const std::vector<Value>& options, const Job& job) {
    return failed_trials(check_strategy(bundled_plugin(name), settings_of(options), job));
  };
  EXPECT_EQ(errors("zigzag", {{"stepover", {2}}}, conformance_job()), "");
  EXPECT_EQ(errors("contour-line", {{"stepdown", {1.5}}}, conformance_job()), "");
  EXPECT_EQ(errors("roughing", {{"stepdown", {3}}}, flat), "");
  EXPECT_EQ(errors("profile", {{"z_min", {-6}}}, flat), "");
  EXPECT_EQ(errors("radius-face-mill", {{"stepdown", {2}}}, face_mill), "");
}

TEST(Trials, PassTheBundledReaders) {
  const Scratch scratch;
  const auto errors = [&](const char* name, const char* file, const std::string& contents) {
    return failed_trials(check_reader(bundled_plugin(name), scratch.write(file, contents)));
  };
  EXPECT_EQ(errors("stl", "part.stl", binary_stl(conformance_job().part.mesh)), "");
  EXPECT_EQ(errors("obj", "part.obj", "v 0 0 0\nv 9 0 0\nv 9 9 1\nv 0 9 1\nf 1 2 3 4\n"), "");
  EXPECT_EQ(errors("contour-csv", "part.csv", R"(contour,x,y,z
1,0,0,0
1,20,0,0
1,10,20,0
1,0,0,0
2,6,4,5
2,14,4,5
2,10,12,5
2,6,4,5
)"),
            "");
}

TEST(Trials, PassTheOtherBundledPlugins) {
  Job job = conformance_job();
  job.machine.settings = settings_of({{"max_velocity", {9000, 9000, 9000, NAN, NAN, NAN}},
                                      {"servo.position_time_constant", {0.03}},
                                      {"servo.smoothing_time_constant", {0.03}}});
  EXPECT_EQ(failed_trials(check_filter(bundled_plugin("arc-fit"))), "");
  EXPECT_EQ(failed_trials(check_filter(bundled_plugin("limit-feed"),
                                       settings_of({{"max_error", {0.02}}}), job)),
            "");
  for (const char* name : {"accuracy", "cycle-time", "power", "productivity", "verify"})
    EXPECT_EQ(failed_trials(check_analysis(bundled_plugin(name), {}, job)), "") << name;
}

}  // namespace
}  // namespace kezuri::test
