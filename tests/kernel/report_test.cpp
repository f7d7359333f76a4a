// What report.html holds, read without a browser.
#include <random>

#include "support/shapes.hpp"
#include "workshop.hpp"

namespace kezuri::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class HtmlReport : public Workshop {
 protected:
  std::string page_of(const std::string& nc, const Words& more = {}, int status = 0) {
    folder.write("given.nc", nc + "M2\n");
    Words words{"analyze", "given.nc", "-o", "out"};
    words.insert(words.end(), more.begin(), more.end());
    EXPECT_TRUE(ends(kezuri(words), status));
    return output("report.html");
  }

  /// Each feed makes one row of productivity's table of stages.
  std::string page_for(int feeds) {
    std::string nc;
    for (int i = 1; i <= feeds; ++i)
      nc += "G1 X" + std::to_string(i) + " F" + std::to_string(i) + "\n";
    folder.write("mill.yaml",
                 "use: vertical-mill\nacceleration: exponential\n"
                 "servo: {position_time_constant: 0.03, smoothing_time_constant: 0.03}\n");
    return without_scripts(page_of(nc, {"--machine", "mill.yaml"}));
  }

  static std::string without_scripts(const std::string& page) {
    return page.substr(0, page.find("<script"));
  }

  /// The packed list that comes `skip` lists after a key of the page's data.
  static std::vector<double> unpacked(const std::string& page, const std::string& key,
                                      int skip = 0) {
    std::size_t at = page.find('"' + key + "\":");
    for (int i = 0; i <= skip; ++i) at = page.find("\"step\":", at) + 7;
    const double step = std::stod(page.substr(at, 30));
    const std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::vector<double> numbers;
    std::uint64_t bits = 0;
    std::int64_t code = 0;
    std::int64_t steps = 0;
    int held = 0;
    int shift = 0;
    for (at = page.find("\"text\":\"", at) + 8; page[at] != '"' && page[at] != '='; ++at) {
      bits = bits << 6U | digits.find(page[at]);
      if ((held += 6) < 8) continue;
      const std::uint64_t byte = bits >> (held -= 8);
      code += static_cast<std::int64_t>(byte % 128) << shift;
      shift = (byte & 128U) == 0 ? 0 : shift + 7;
      if (shift > 0) continue;
      steps += code % 2 == 1 ? code / 2 : -code / 2;
      numbers.push_back(code == 0 ? NAN : static_cast<double>(steps) * step);
      code = 0;
    }
    return numbers;
  }

  static std::vector<Vec3> tips_in(const std::string& page) {
    const std::array lists{unpacked(page, "tips"), unpacked(page, "tips", 1),
                           unpacked(page, "tips", 2)};
    std::vector<Vec3> tips(lists[0].size());
    for (std::size_t i = 0; i < tips.size(); ++i) tips[i] = {lists[0][i], lists[1][i], lists[2][i]};
    return tips;
  }
};

TEST_F(HtmlReport, FoldsOnlyALongTable) {
  EXPECT_THAT(page_for(15), Not(HasSubstr("<summary>Show")));
  EXPECT_THAT(page_for(16), HasSubstr("<details><summary>Show 16 rows"));
}

TEST_F(HtmlReport, DrawsTheRealFeedOverTheProgrammedOne) {
  const std::string page = page_for(2);
  const std::size_t swatch = page.find("\"></i>Feed, mm/min</span>");
  ASSERT_NE(swatch, std::string::npos);
  const std::string last_curve = page.substr(page.rfind("class=\"curve\"", swatch), 40);
  EXPECT_THAT(last_curve, HasSubstr(page.substr(swatch - 7, 7)));
}

TEST_F(HtmlReport, GivesTheVerdictAndASetupSheetWithoutScripts) {
  ASSERT_TRUE(
      ends(run({"stock={min: [-3, -10, -5], max: [40, 10, 12]}", "tools.ball6.stickout=37"}), 0));
  const std::string page = without_scripts(output("report.html"));
  EXPECT_THAT(
      page, AllOf(HasSubstr("43 × 20 × 17 mm"), HasSubstr("<b>37</b>"),
                  HasSubstr("X0 3 mm right of its left side, Y0 at its middle, Z0 5 mm "
                            "above its bottom"),
                  HasSubstr("T1 ball6"), Not(HasSubstr("T2 flat10")), HasSubstr("<svg id=\"flat\""),
                  HasSubstr("data:image/png;base64,iVBOR"), HasSubstr("three.js authors"),
                  HasSubstr("Permission is hereby granted")));
  EXPECT_LT(page.find("Cycle time"), page.find("Setup sheet"));
}

TEST_F(HtmlReport, PutsVariantsSideBySide) {
  folder.write("job.yaml", std::string(plain_job) +
                               "variants:\n  slow: {operations.0.feed: 600}\n  quick <:\n");
  ASSERT_TRUE(ends(kezuri({"compare", "job.yaml", "-o", "out"}), 0));
  EXPECT_THAT(without_scripts(output("report.html")),
              AllOf(HasSubstr("<th>quick &lt;</th><th>slow</th>"), HasSubstr("% slower"),
                    HasSubstr("slow</figcaption>")));
}

TEST_F(HtmlReport, DrawsArcsAndLeavesOutRapidsFromUnknownPlaces) {
  const std::string page = page_of("G0 Z5\nG0 X10 Y0\nG3 I-10 J0 Z-1 F600\n");
  const std::vector<Vec3> tips = tips_in(page);
  ASSERT_GT(tips.size(), 50);
  for (std::size_t i = 0; i < tips.size(); ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(tips.size() - 1);
    const Vec3 on_helix{10 * std::cos(2 * pi * share), 10 * std::sin(2 * pi * share),
                        5 - 6 * share};
    ASSERT_LT(length(tips[i] - on_helix), 0.002) << i;
  }
}

TEST_F(HtmlReport, ALongProgramIsSimplifiedNoMoreThanItSays) {
  constexpr std::size_t moves = 450'000;
  constexpr std::size_t lowest = 234'567;
  std::mt19937 random(9);
  std::vector<Vec3> points{{}};
  std::string nc = "G0 X0 Y0 Z0 F900\n";
  const auto word = [](char letter, std::size_t number) { return letter + std::to_string(number); };
  for (std::size_t i = 1; i <= moves; ++i) {
    const std::size_t y = random() % 50;
    points.push_back({static_cast<double>(i) * 10, static_cast<double>(y), i == lowest ? -1.0 : 0});
    nc += "G1" + word('X', 10 * i) + word('Y', y) + (i == lowest ? "Z-1\n" : "Z0\n");
  }
  const std::string page =
      page_of(nc, {"--analysis", "witness", "--set", "analyses.witness.floor=-0.5"}, 1);
  const std::size_t claim = page.find("stays within ");
  ASSERT_NE(claim, std::string::npos);
  const double claimed = std::stod(page.substr(claim + 13, 12));

  const std::vector<Vec3> tips = tips_in(page);
  EXPECT_LE(tips.size(), 400'000);
  double worst = 0;
  std::size_t next = 1;
  for (const Vec3 point : points) {
    while (next < tips.size() && tips[next].x < point.x - 0.01) ++next;
    worst =
        std::max(worst, length(point - nearest_on_segment(point, tips[next - 1], tips.at(next))));
  }
  EXPECT_NEAR(worst, claimed, 0.003);
  EXPECT_LT(worst, 3) << "of points that scatter over 50 mm, only the straightest may go";
  EXPECT_THAT(unpacked(page, "lines"), testing::Contains(lowest + 1));
  EXPECT_TRUE(page.find("Z-1\\nG1" + word('X', 10 * lowest + 10)) != std::string::npos);
  EXPECT_TRUE(page.find("G1X5000Y") == std::string::npos)
      << "lines far from a finding are left out";
  EXPECT_LT(report().size(), 5000);
}

TEST_F(HtmlReport, ALargeModelIsSimplifiedAndSaysSo) {
  const auto height = [](Vec2 at) { return std::sin(at.x / 5) - 2; };
  folder.write("wedge.stl", binary_stl(sheet({50, 50}, 560, height)));
  const std::string page = page_of("G0 X0 Y0 Z0\nG1 X9 F90\n", {"--job", "job.yaml"});
  EXPECT_TRUE(page.find("of its 627200 triangles") != std::string::npos);
  const std::vector<double> x = unpacked(page, "vertices");
  const std::vector<double> z = unpacked(page, "vertices", 2);
  ASSERT_GT(x.size(), 50'000);
  for (std::size_t i = 0; i < x.size(); ++i) ASSERT_NEAR(z[i], height({x[i], 0}), 0.002);
}

}  // namespace
}  // namespace kezuri::test
