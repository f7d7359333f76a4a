// NC programs as people really save them, through the whole of `kezuri analyze`.
#include "kernel/workshop.hpp"

namespace kezuri::test {
namespace {

using NcFiles = Workshop;

TEST_F(NcFiles, EveryEncodingAndLineEndReadsLikeTheCleanFile) {
  // A wide or no-break space between words is skipped only if it was decoded.
  const auto text = [](const std::string& comment, const std::string& space,
                       const std::string& end) {
    return "G21 (" + comment + ")" + end + end + "G1 X30." + space + "Y40. F600" + end + "M88" +
           end + "M30";
  };
  const std::string clean = text("a", " ", "\n") + "\n";
  std::string little;
  std::string big;
  for (const char letter : text("a", " ", "\r\n")) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  const std::vector<std::pair<std::string, std::string>> files{
      {"clean.nc", clean},
      {"金型 仕上げ.nc", text("金型", "\u3000", "\n")},
      {"mark.nc", "\xEF\xBB\xBF" + clean},
      {"utf-16le.nc", "\xFF\xFE" + little},
      {"utf-16be.nc", "\xFE\xFF" + big},
      {"shift-jis.nc", text("\x8B\xE0\x8C\x5E\x95\x5C", "\x81\x40", "\r\n")},
      {"windows-1252.nc", text("Fr\xE4ser \xD8 6", "\xA0", "\r\n")},
      {"cr.nc", text("a", " ", "\r")}};
  for (const auto& [name, bytes] : files) {
    folder.write(name, bytes);
    const Outcome outcome = kezuri({"analyze", name, "--analysis", "cycle-time"});
    EXPECT_TRUE(ends(outcome, 0, {"line 4: M88"})) << name;
    EXPECT_EQ(outcome.err.find("warning"), outcome.err.rfind("warning")) << outcome.err;
    EXPECT_THAT(outcome.out, testing::HasSubstr("feed_length_mm 50 ")) << name;
  }
}

}  // namespace
}  // namespace kezuri::test
