// The report in a real browser. tests/browser/user.js uses it, and says what it saw.
#include <map>
#include <sstream>

#include "support/browser.hpp"
#include "support/shapes.hpp"
#include "workshop.hpp"

namespace kezuri::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string hostile = "</script><blink>&amp;<!--";

class ReportInBrowser : public Workshop {
 protected:
  /// Line 6 gouges the part, and line 8 tilts the table.
  void SetUp() override {
    if (!has_browser()) GTEST_SKIP() << "chromium-headless-shell is not installed";
    folder.write("block.stl", binary_stl(box_mesh({{-10, -10, -6}, {10, 10, 0}})));
    std::string job = R"(part: {model: block.stl}
stock: {min: [-10, -10, -6], max: [10, 10, 2]}
fixtures: [{name: 'jaw NAME', min: [-10, 10, -8], max: [10, 14, -3]}]
machine: {use: table-ac, c_axis: [0, 0], a_axis: [0, 0], max_acceleration: 100000}
tools: {'tool NAME': {shape: flat, diameter: 8, flute_length: 10, stickout: 20}}
analyses: {verify: {resolution: 0.5}, cycle-time: {}, witness: {remark: 'remark NAME'}}
)";
    while (job.find("NAME") != std::string::npos) job = replaced(job, "NAME", hostile);
    folder.write("job.yaml", job);
    folder.write("<blink>.nc", "T1 M6 S9000 M3 (" + hostile +
                                   ")\nG0 X-20 Y0 Z20\nG0 Z0\nG1 X20 F600\nG1 Y-5\n" +
                                   "G1 X0 Z-0.5\nG0 Y0 Z20\nG0 A30\nM2\n");
    ASSERT_TRUE(ends(kezuri({"analyze", "<blink>.nc", "--job", "job.yaml", "-o", "out"}), 1));
  }

  void open(const Words& flags) {
    const Outcome outcome = open_page(output("report.html"), "user.js", flags);
    ASSERT_TRUE(ends(outcome, 0));
    std::istringstream lines(outcome.out);
    for (std::string value; std::getline(lines, value);) {
      const std::size_t sign = value.find('=');
      if (sign != std::string::npos)
        seen[value.substr(0, sign)] = unescaped(value.substr(sign + 1));
    }
    ASSERT_EQ(seen.at("troubles"), "");
  }

  static std::string unescaped(const std::string& text) {
    std::string plain;
    for (std::size_t i = 0; i < text.size(); i += text[i] == '%' ? 3 : 1)
      plain +=
          text[i] == '%' ? static_cast<char>(std::stoi(text.substr(i + 1, 2), {}, 16)) : text[i];
    return plain;
  }

  double number(const std::string& name) const { return std::stod(seen.at(name)); }

  void expect_names_stay_text() const {
    EXPECT_EQ(seen.at("injected"), "0");
    EXPECT_EQ(seen.at("title"), "<blink>.nc - Kezuri");
    EXPECT_EQ(seen.at("heading"), "<blink>.nc");
    for (const char* owner : {"jaw ", "tool ", "remark "})
      EXPECT_THAT(seen.at("text"), HasSubstr(owner + hostile));
    EXPECT_THAT(seen.at("finding readout"), HasSubstr("T1 tool " + hostile));
  }

  void expect_the_player_works() const {
    EXPECT_EQ(seen.at("finding line"), "6G1 X0 Z-0.5");
    EXPECT_THAT(seen.at("listing"), AllOf(HasSubstr("G1 Y-5"), HasSubstr("G0 Y0 Z20")));
    EXPECT_THAT(seen.at("finding readout"), HasSubstr("gouges the part by 0.500 mm"));
    // 20 mm over the A axis, seen from a part that has tilted by 30 degrees.
    EXPECT_THAT(seen.at("at the end readout"),
                AllOf(HasSubstr("X0 Y-10 Z17.32"), HasSubstr("I0 J-0.5 K0.866")));
    // Of three seconds, the rapid down takes 0.12, which leaves the first cut 28.8 mm.
    EXPECT_EQ(seen.at("playing line"), "4G1 X20 F600");
    EXPECT_THAT(seen.at("playing readout"), AllOf(HasSubstr("Tip X8.8"), HasSubstr("600 mm/min")));
    EXPECT_EQ(seen.at("paused readout"), seen.at("playing readout"));
  }

  std::map<std::string, std::string> seen;
};

TEST_F(ReportInBrowser, DrawsPlaysAndGoesToAFinding) {
  ASSERT_NO_FATAL_FAILURE(open({}));
  expect_names_stay_text();
  expect_the_player_works();
  EXPECT_EQ(seen.at("canvas"), "true");
  EXPECT_EQ(seen.at("flat picture"), "false");
  for (const char* name : {"Operation", "Real feed (cycle-time)", "Z (witness)", "Material left"})
    EXPECT_THAT(seen.at("colourings"), HasSubstr(name));
  EXPECT_THAT(seen.at("legend"), HasSubstr("From -0.5 to 0"));
  EXPECT_THAT(seen.at("layers"), AllOf(HasSubstr("Remaining stock"), HasSubstr("Jaw " + hostile)));

  EXPECT_GT(number("at first grey"), 5000) << "the part";
  EXPECT_GT(number("at first blue"), 100) << "the path";
  EXPECT_LT(number("at first yellow"), 500);
  EXPECT_LT(number("at first purple"), 500);
  EXPECT_GT(number("material left purple"), 2000) << "the floor of the slot";
  EXPECT_GT(number("material left yellow"), 2000) << "what the tool has missed";
  EXPECT_GT(number("at the finding yellow"), 2000) << "the cutter";
  EXPECT_LT(number("ring off centre"), 2);
  EXPECT_THAT(seen.at("picked readout"), HasSubstr("Tip X20 Y-"));
}

TEST_F(ReportInBrowser, WithoutWebGlShowsTablesAndAFlatPicture) {
  ASSERT_NO_FATAL_FAILURE(open({"--disable-3d-apis", "--disable-webgl"}));
  expect_names_stay_text();
  expect_the_player_works();
  EXPECT_EQ(seen.at("canvas"), "false");
  EXPECT_EQ(seen.at("flat picture"), "true");
  EXPECT_EQ(seen.at("tables"), "true");
  EXPECT_THAT(seen.at("text"), HasSubstr("no WebGL"));
  EXPECT_GT(number("flat grey"), 5000);
  EXPECT_GT(number("flat blue"), 20);
  EXPECT_EQ(seen.at("dot in ring"), "true");
}

}  // namespace
}  // namespace kezuri::test
