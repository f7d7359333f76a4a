#include <fmt/core.h>
#include <tiny_obj_loader.h>

#include <sstream>

#include "kezuri/plugin.hpp"
#include "kezuri/text.hpp"

namespace kezuri {
namespace {

constexpr std::size_t max_bytes = std::size_t{1} << 30U;
constexpr std::size_t max_corners = 4096;

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty() && words.size() <= max_corners + 1;
       line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  }
  return words;
}

/// The library reads any word as a zero and passes over what it does not know. So it is handed
/// only vertices and faces that have been checked.
class CheckedText {
 public:
  CheckedText(std::string_view rest, const Context& context) {
    std::string statement;
    while (!rest.empty()) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (++line_ % 4096 == 0) context.stop_if_cancelled();
      statement += trimmed(line.substr(0, line.find('#')));
      if (statement.ends_with('\\') && !rest.empty()) {
        statement.back() = ' ';
        continue;
      }
      if (!trimmed(statement).empty()) take(words_of(statement));
      statement.clear();
    }
    if (highest_.first > vertices_) {
      line_ = highest_.second;
      reject(fmt::format("a face names vertex {}, and the file has {}", highest_.first, vertices_));
    }
  }

  std::string text;
  std::vector<std::size_t> corners;  ///< Of each face. The library counts only to 255.

 private:
  [[noreturn]] void reject(const std::string& fault) const {
    throw BadInput(fault + "; export the model again", {}, line_);
  }

  void take(const std::vector<std::string_view>& words) {
    const std::string keyword = lower_case(words[0]);
    if (keyword == "surf") reject("it has a free-form surface, and only polygons can be read");
    if (keyword != "v" && keyword != "f") return;
    if (words.size() < 4) reject("this line lacks a number");
    if (words.size() > max_corners + 1) {
      reject(fmt::format("this line passes the limit of {} numbers", max_corners));
    }
    text += keyword;
    if (keyword == "v") ++vertices_;
    if (keyword == "f") corners.push_back(words.size() - 1);
    for (std::size_t i = 1; i < (keyword == "v" ? 4 : words.size()); ++i) {
      const std::string_view word =
          keyword == "f" ? words[i].substr(0, words[i].find('/')) : words[i];
      const std::optional<double> number = parse_number(word, true);
      if (!number) reject(fmt::format("'{}' is not a number", words[i].substr(0, 40)));
      if (keyword == "f") {
        if (*number == 0 || *number != std::round(*number) || -*number > vertices_) {
          reject(fmt::format("there is no vertex {}", word));
        }
        highest_ = std::max(highest_, {*number, line_});
      }
      text += fmt::format(" {}", *number);
    }
    text += '\n';
  }

  std::uint32_t line_ = 0;
  double vertices_ = 0;
  std::pair<double, std::uint32_t> highest_;  ///< The highest vertex named, and where.
};

/// Clips ears, since the library splits a concave quadrilateral outside itself. False if the
/// polygon crosses itself.
bool add_polygon(std::vector<Vec3> ring, std::vector<Triangle>& triangles) {
  Vec3 normal;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    normal = normal + cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  }
  const auto turn = [&](Vec3 a, Vec3 b, Vec3 c) { return dot(cross(b - a, c - a), normal); };
  const double straight = 1e-12 * dot(normal, normal);
  for (std::size_t at = 0, tried = 0; ring.size() >= 3; at %= ring.size()) {
    const Triangle ear{ring[at], ring[(at + 1) % ring.size()], ring[(at + 2) % ring.size()]};
    const auto lies_inside = [&](Vec3 p) {
      return std::ranges::find(ear, p) == ear.end() && turn(ear[0], ear[1], p) >= 0 &&
             turn(ear[1], ear[2], p) >= 0 && turn(ear[2], ear[0], p) >= 0;
    };
    const double area = turn(ear[0], ear[1], ear[2]);
    if (area < -straight || (area > straight && std::ranges::any_of(ring, lies_inside))) {
      if (++tried > ring.size()) return false;
      ++at;
      continue;
    }
    if (ear[0] != ear[1] && ear[1] != ear[2] && ear[2] != ear[0]) triangles.push_back(ear);
    ring.erase(ring.begin() + static_cast<std::ptrdiff_t>((at + 1) % ring.size()));
    tried = 0;
  }
  return true;
}

struct Obj {
  static constexpr auto name = "obj";
  static constexpr auto summary = "Reads the polygons of a Wavefront OBJ file.";
  static constexpr std::array extensions{".obj"};

  static Part read(const Task& task) {
    CheckedText checked(read_text(task.file, max_bytes), task);
    if (checked.corners.empty())
      throw BadInput("it holds no faces: it is empty or not an OBJ file");
    std::istringstream stream(std::move(checked.text));
    tinyobj::attrib_t points;
    std::vector<tinyobj::shape_t> shapes;
    std::vector<tinyobj::material_t> materials;
    std::string warning;
    std::string error;
    if (!tinyobj::LoadObj(&points, &shapes, &materials, &warning, &error, &stream, nullptr,
                          false)) {
      throw BadInput(fmt::format("cannot read it as OBJ: {}", trimmed(error)));
    }
    std::vector<Triangle> triangles;
    std::size_t corner = 0;
    for (std::size_t face = 0; face < checked.corners.size(); ++face) {
      if (face % 256 == 0) task.stop_if_cancelled();
      std::vector<Vec3> ring(checked.corners[face]);
      for (Vec3& point : ring) {
        const std::size_t vertex = shapes.at(0).mesh.indices.at(corner++).vertex_index;
        const double* xyz = &points.vertices.at(3 * vertex);
        point = {xyz[0], xyz[1], xyz[2]};
      }
      if (add_polygon(std::move(ring), triangles)) continue;
      throw BadInput(
          fmt::format("face {} crosses itself; export the model as triangles", face + 1));
    }
    return {.mesh = weld(triangles)};
  }
};

}  // namespace
}  // namespace kezuri

KEZURI_EXPORT(kezuri::Obj)
