// The STL reader, and the text layer under it.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>
#include <regex>

#include "kezuri/text.hpp"
#include "support/files.hpp"
#include "support/plugins.hpp"

namespace kezuri {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

std::vector<Triangle> triangles_of(const Mesh& mesh) {
  std::vector<Triangle> triangles(mesh.triangles.size());
  for (std::size_t i = 0; i < triangles.size(); ++i) triangles[i] = mesh.triangle(i);
  return triangles;
}

std::vector<Triangle> block() { return triangles_of(box_mesh({{-1.5, 0, 0.25}, {20, 10.75, 5}})); }

std::string facets(const std::vector<Triangle>& triangles) {
  std::string text;
  for (const Triangle& triangle : triangles) {
    text += "facet normal 0 0 0\n outer loop\n";
    for (const Vec3 v : triangle) text += fmt::format("  vertex {:e} {:+.2f} {}\n", v.x, v.y, v.z);
    text += " endloop\nendfacet\n";
  }
  return text;
}

std::string ascii(const std::vector<Triangle>& triangles = block(),
                  const std::string& name = "block") {
  return "solid " + name + "\n" + facets(triangles) + "endsolid " + name + "\n";
}

std::string binary(const std::vector<Triangle>& triangles = block(), std::string header = "") {
  header.resize(80, ' ');
  const auto append = [&](auto number) {
    header.append(reinterpret_cast<const char*>(&number), sizeof number);
  };
  append(static_cast<std::uint32_t>(triangles.size()));
  for (const Triangle& triangle : triangles) {
    for (const Vec3 v : {Vec3{NAN, 0, 0}, triangle[0], triangle[1], triangle[2]}) {
      for (const double coordinate : {v.x, v.y, v.z}) append(static_cast<float>(coordinate));
    }
    append(std::uint16_t{0});
  }
  return header;
}

std::string swapped(const std::string& text, const std::string& pattern, const std::string& fresh) {
  return std::regex_replace(text, std::regex(pattern), fresh);
}

std::string widened(const std::string& text, bool little_endian) {
  std::string wide;
  for (const char letter : text)
    wide += little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
  return wide;
}

struct Reading {
  Mesh mesh;
  std::string said;
  std::uint32_t line = 0;
};

Reading read_file(const std::string& file) {
  Reading reading;
  Task task;
  task.file = file;
  task.report = [&](const Finding& finding) { reading.said += finding.message; };
  try {
    reading.mesh = test::bundled("stl").read(task).mesh;
  } catch (const Failure& failure) {
    EXPECT_EQ(failure.status(), Status::bad_input) << failure.what();
    reading.said += failure.what();
    reading.line = failure.line();
  }
  return reading;
}

Reading read(const std::string& contents) {
  const test::Scratch scratch;
  return read_file(scratch.write("金型 1.stl", contents));
}

TEST(Stl, EveryOrdinaryFormGivesTheSameMesh) {
  std::string upper = ascii();
  std::ranges::transform(upper, upper.begin(),
                         [](char c) { return c >= 'a' ? static_cast<char>(c - 32) : c; });
  const std::vector<Triangle> all = block();
  std::vector<Triangle> with_degenerate = all;
  with_degenerate.push_back({{{900, 0, 0}, {900, 0, 0}, {0, 0, 0}}});
  const std::map<std::string, std::string> forms{
      {"ascii", ascii()},
      {"binary", binary()},
      {"upper case", upper},
      {"decimal commas", swapped(ascii(), "\\.", ",")},
      {"CRLF", swapped(ascii(), "\n", "\r\n")},
      {"CR", swapped(ascii(), "\n", "\r")},
      {"one line", swapped(ascii(), "\n", " ")},
      {"blank lines and tabs", swapped(swapped(ascii(), "\n", "\n\n"), " ", "\t")},
      {"no last newline", std::string(trimmed(ascii()))},
      {"BOM", "\xEF\xBB\xBF" + ascii()},
      {"UTF-16", "\xFF\xFE" + widened(ascii(), true)},
      {"UTF-16 unmarked", widened(ascii(), false)},
      {"Shift-JIS name", ascii(all, "\x8B\xE0\x8C\x5E")},
      {"no name", ascii(all, "")},
      {"keywords in the name", ascii(all, "outer facet of a vertex")},
      {"two solids", ascii({all.begin(), all.begin() + 5}) + ascii({all.begin() + 5, all.end()})},
      {"normals that are not numbers", swapped(ascii(), "normal 0 0 0", "normal -1.#IND nan -nan")},
      {"padded text", ascii() + std::string(300, '\0')},
      {"words after the text", ascii() + "written by hand"},
      {"solid header", binary(all, "solid block")},
      {"header with facet words",
       binary(all, "solid a\nfacet normal outer loop vertex endfacet") + "\r\n"},
      {"trailing bytes", binary(all, "solid block") + "written by hand"},
      {"padded binary", binary() + std::string(100, '\0')},
      {"count left at zero", binary().replace(80, 1, 1, '\0')},
      {"degenerate", binary(with_degenerate)},
      {"degenerate text", ascii(with_degenerate)}};
  for (const auto& [form, contents] : forms) {
    const Reading reading = read(contents);
    EXPECT_EQ(triangles_of(reading.mesh), all) << form;
    EXPECT_EQ(reading.mesh.vertices.size(), 8) << form;
    EXPECT_EQ(reading.said, "") << form;
  }
}

TEST(Stl, ADoubtfulEndIsReadWithAWarning) {
  for (const std::string& contents :
       {"solid\n" + facets(block()), binary() + binary().substr(84), binary() + binary()}) {
    const Reading reading = read(contents);
    EXPECT_EQ(triangles_of(reading.mesh), block());
    EXPECT_THAT(reading.said, HasSubstr("check that the model is whole"));
  }
}

TEST(Stl, NoTruncationPassesInSilence) {
  const std::vector<Triangle> all = block();
  const std::vector<Triangle> two(all.begin(), all.begin() + 2);
  for (const std::string& whole : {binary(two), binary(two, "solid a"), "solid\n" + facets(two)}) {
    for (std::size_t size = 1; size < whole.size(); ++size) {
      EXPECT_THAT(read(whole.substr(0, size)).said, HasSubstr("truncated")) << size;
    }
  }
  EXPECT_THAT(read(binary().substr(0, 500)).said,
              HasSubstr("promises 12 triangles, and it holds 8"));
}

TEST(Stl, DamageIsNamed) {
  const Reading word = read(swapped(ascii(), "2.000000e\\+01", "nan"));
  EXPECT_THAT(word.said, HasSubstr("'nan'"));
  EXPECT_EQ(word.line, 6);
  EXPECT_THAT(read(swapped(ascii(), " endloop", "vertex 1 1 1 endloop")).said,
              HasSubstr("more than three"));
  EXPECT_THAT(read(swapped(ascii(), "loop\n  vertex[^\n]*", "loop")).said,
              HasSubstr("has 2 vertices"));
  EXPECT_THAT(read(binary({{{{0, 0, 0}, {1, 0, 0}, {0, infinity, 0}}}})).said,
              HasSubstr("triangle 1"));
  EXPECT_THAT(read(binary().replace(80, 4, 4, '\xFF')).said, HasSubstr("4294967295"));
  EXPECT_THAT(read("").said, HasSubstr("empty"));
  EXPECT_THAT(read("<html>Not Found</html>").said, HasSubstr("not an STL file"));
  EXPECT_THAT(read_file("/no/such.stl").said, HasSubstr("no such file"));
}

TEST(Stl, RandomDamageIsBadInputAtWorst) {
  std::mt19937 random(7);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string contents = trial % 2 == 0 ? ascii() : binary();
    for (int i = 0; i < 3; ++i) contents[random() % contents.size()] = static_cast<char>(random());
    const Reading reading = read(contents);
    if (reading.mesh.empty()) ++refused;
    EXPECT_TRUE(!reading.said.empty() || reading.mesh.triangles.size() >= 11) << trial;
  }
  EXPECT_GT(refused, 50);
}

TEST(Stl, ReadsRealModels) {
  if (!test::shared_file("models")) GTEST_SKIP() << "../shared/data is absent";
  const auto count = [](const std::string& name) {
    return read_file(test::shared_file("models/" + name).value_or("")).mesh.triangles.size();
  };
  EXPECT_EQ(count("mount_rush.stl"), 15592);
  EXPECT_EQ(count("mould_cavity.stl"), 4090);
  EXPECT_EQ(count("uppercase_block.stl"), 12);
  EXPECT_EQ(count("multibody.stl"), 32);
}

TEST(Text, DecodesWhatPeopleSave) {
  EXPECT_EQ(decode_text("\xEF\xBB\xBF金型\r\n"), "金型\n");
  EXPECT_EQ(decode_text("\xFF\xFE\xD1\x91\x8B\x57\r\0\n\0"s), "金型\n");
  EXPECT_EQ(decode_text("\xFE\xFF\x91\xD1\0A"s), "金A");
  EXPECT_EQ(decode_text("\xFF\xFE\0\0A\0\0\0"s), "A");
  EXPECT_EQ(decode_text("(\x8B\xE0\x8C\x5E)"), "(金型)");
  EXPECT_EQ(decode_text("\x95\x5C\x96\xCA"), "表面");
  EXPECT_EQ(decode_text("(\xB4\xDD\xC4\xDE\xD0\xD9)"), "(ｴﾝﾄﾞﾐﾙ)");
  EXPECT_EQ(decode_text("\xD8"
                        "6 Fr\xE4ser, don\x92t"),
            "Ø6 Fräser, don’t");
  EXPECT_EQ(decode_text("\xE9l\xE9ments"), "éléments");
  EXPECT_EQ(decode_text("a\rb\r\rc\x1A"), "a\nb\n\nc");
  EXPECT_EQ(decode_text("a\r\r\nb\n\r\rc\r\n\r\nd"), "a\nb\nc\n\nd");
  EXPECT_EQ(decode_text("Größe \xFF"), "Größe \uFFFD");
  EXPECT_EQ(decode_text(""), "");
}

TEST(Text, ReadsAndWritesNumbers) {
  EXPECT_EQ(parse_number("+1.5e-3"), 0.0015);
  EXPECT_EQ(parse_number("-.5"), -0.5);
  EXPECT_EQ(parse_number("0,5", true), 0.5);
  for (const char* text : {"", "0,5", "1 ", "+-1", "nan", "inf", "1e999", "0x10", "1.2.3"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
  EXPECT_FALSE(parse_number("1,234.5", true));
  EXPECT_EQ(format_number(100), "100");
  EXPECT_EQ(format_number(100, 0), "100");
  EXPECT_EQ(format_number(1.23456, 3), "1.235");
  EXPECT_EQ(format_number(-1e-9), "0");
}

TEST(Text, RefusesAFileOverItsLimit) {
  const test::Scratch scratch;
  const std::string file = scratch.write("ten", "0123456789");
  EXPECT_EQ(read_bytes(file, 10), "0123456789");
  EXPECT_THAT([&] { read_bytes(file, 9); }, testing::ThrowsMessage<BadInput>(HasSubstr("limit")));
}

}  // namespace
}  // namespace kezuri
