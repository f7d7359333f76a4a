// What a new user starts from: `kezuri new job`, the schema and the shipped families.
#include <fmt/core.h>

#include "kernel/family/family_shop.hpp"
#include "support/rs274.hpp"
#include "support/shapes.hpp"

namespace kezuri::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class Starting : public FamilyShop {
 protected:
  /// A 24 × 16 × 4 mm block with a pocket, in a unit of this many millimetres.
  void model(const std::string& name, double unit) const {
    folder.write(name, binary_stl(pocket_block(Vec3{24, 16, 4} / unit, Vec2{14, 9} / unit, 2 / unit,
                                               2 / unit)));
  }
};

TEST_F(Starting, ANewJobRunsAndVerifiesAsItIs) {
  model("cad/金型 #1: \"a\".stl", 25.4);
  folder.write("jobs/other.yaml", "");
  EXPECT_TRUE(
      ends(kezuri({"new", "job", "cad/金型 #1: \"a\".stl", "-o", "jobs/j.yaml"}), 0, {"inches"}));
  const Outcome outcome = run_kezuri({"run", folder / "jobs/j.yaml", "-o", folder / "out"});
  ASSERT_TRUE(ends(outcome, 0));
  EXPECT_THAT(outcome.err, testing::Not(HasSubstr("warning")));
  EXPECT_THAT(report(), HasSubstr(R"("collisions":0)"));
  EXPECT_TRUE(run_rs274(program()).accepted);
}

TEST_F(Starting, ANewJobFindsTheUnitOrTakesIt) {
  for (const double unit : {1.0, 25.4, 1000.0}) {
    const std::string name = fmt::format("{}.stl", unit);
    model(name, unit);
    const Outcome outcome = kezuri({"new", "job", name});
    EXPECT_THAT(outcome.out, HasSubstr("24 x 16 x 4 mm"));
    EXPECT_EQ(outcome.err.empty(), unit == 1) << outcome.err;
  }
  EXPECT_TRUE(ends(kezuri({"new", "job", "1.stl", "-o", "tall.yaml", "--set", "part.units=cm",
                           "--set", "part.rotate=[90,0,0]"}),
                   0, {"stick out 165 mm"}));
  EXPECT_THAT(kezuri({"check", "tall.yaml"}).out, HasSubstr("Y -40 to 0, Z 0 to 160"));
  // This reader's files state their unit, so it is no matter that their numbers are small.
  folder.write("cube.coarse", "");
  EXPECT_THAT(kezuri({"new", "job", "cube.coarse"}).out, HasSubstr("20 x 20 x 20 mm"));
}

TEST_F(Starting, ANewJobOverwritesNothing) {
  folder.write("wedge.yaml", "mine");
  EXPECT_TRUE(ends(kezuri({"new", "job", "wedge.stl"}), 2, {"'wedge.yaml' exists"}));
  EXPECT_EQ(contents_of(folder / "wedge.yaml"), "mine");
  std::filesystem::create_symlink("new.yaml", folder / "link.yaml");
  EXPECT_TRUE(ends(kezuri({"new", "job", "wedge.stl", "-o", "link.yaml"}), 2, {"exists"}));
  EXPECT_TRUE(ends(kezuri({"new", "job", "new.stl"}), 2, {"no such file"}));
  EXPECT_TRUE(ends(kezuri({"new", "job", "new.doc"}), 2, {"no reader"}));
  EXPECT_TRUE(ends(kezuri({"new", "job", "wedge.stl", "-o", "new.yaml", "--set", "part.unit=in"}),
                   2, {"did you mean 'units'?"}));
  EXPECT_FALSE(std::filesystem::exists(folder / "new.yaml"));
}

TEST_F(Starting, ARealValidatorPassesEveryShippedJobAndFailsWrongOnes) {
  if (shell("command -v yq && [ -x /usr/bin/jsonschema ]").status != 0)
    GTEST_SKIP() << "yq or python3-jsonschema is not installed";
  const Words wrong{"part: {modle: a.stl}",
                    "operations: [{use: zigzag, cusp: -1}]",
                    "operations: [{use: zigzag, stepdown: 1}]",
                    "operations: [{use: zigzig}]",
                    "operations: [{use: zigzag, feed: fast}]",
                    "tools: {a: {shape: round}}",
                    "machine: {use: vertical-mill, servo: {gain: 1}}",
                    "stock: big",
                    "parameters: {two words: 1}",
                    "members: [{depth: 1}]",
                    "members: [{name: ../a}]"};
  for (std::size_t i = 0; i < wrong.size(); ++i)
    folder.write(fmt::format("wrong/{:02}.yaml", i), wrong[i] + "\n");
  family("[{name: a, depth: 2}, more.csv]");
  const Outcome outcome =
      shell(R"(shopt -s globstar; kezuri schema >schema; kezuri new job wedge.stl
      validate() {
        yq -c . "${@:2}" | split -dl1 - "$1"
        /usr/bin/jsonschema -F $'{file_name}\n' $(printf -- '-i %s ' "$1"*) schema 2>&1 | sort -u
      }
      echo refused: $(validate good ./*.yaml "$0"/../share/kezuri/configs/{jobs,families}/**/*.yaml)
      echo refused: $(validate bad wrong/*)
      ls good15)");
  EXPECT_TRUE(ends(outcome, 0));
  std::string all;
  for (std::size_t i = 0; i < wrong.size(); ++i) all += fmt::format(" bad{:02}", i);
  EXPECT_THAT(outcome.out, HasSubstr("refused:\nrefused:" + all + "\n"));
}

TEST_F(Starting, ThePagesTestFailsOnACommandOrOutputThatIsWrong) {
  const auto page = [&](const std::string& text) {
    return run_command(
        {source_dir() / "tests/docs/run_page.sh", build_dir(), folder.write("page.md", text)});
  };
  const std::string good = "```csv file=a/b\none two\n```\n```sh\ncat a/b\n```\n";
  EXPECT_EQ(page(good + "```text output\ntwo\n```\n```sh not-run\nfalse\n```").status, 0);
  for (const char* bad : {"```sh\nkezuri rnu | cat\ntrue\n```", "```text output\nthree\n```"}) {
    const Outcome outcome = page(good + bad);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, HasSubstr("page.md:7: "));
  }
}

// docs/families.md runs the other one.
TEST_F(Starting, AShippedElectrodeIsUndersizeByItsSparkGap) {
  const Outcome outcome =
      run_kezuri({"batch", "electrodes", "-o", folder / "out", "--shard", "3/3", "--set",
                  "parameters.cusp=0.1", "--set", "analyses=[verify]"});
  ASSERT_TRUE(ends(outcome, 0));
  const std::string summary = output("summary.csv");
  ASSERT_THAT(summary, AllOf(HasSubstr("\npin,pending"), HasSubstr("\nrib,ok,,")));
  EXPECT_NEAR(std::stod(summary.substr(summary.find("rib,ok,,") + 8)), 0.1, 0.01);
}

}  // namespace
}  // namespace kezuri::test
