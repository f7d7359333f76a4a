#include "formats.hpp"
#include "kezuri/plugin.hpp"
#include "kezuri/text.hpp"

namespace kezuri::stl {
namespace {

std::vector<Triangle> triangles_in(const Task& task) {
  // Its size alone refuses a file of too many triangles, before any memory is spent on it.
  std::string bytes = read_bytes(task.file, header_size + max_triangles * record_size);
  if (bytes.empty()) throw BadInput("the file is empty; export or copy it again");
  if (bytes.starts_with("version https://git-lfs")) {
    throw BadInput("this is a Git LFS pointer and not the model; run 'git lfs pull'");
  }
  if (is_binary(bytes)) return binary_triangles(bytes, task);
  return text_triangles(decode_text(std::move(bytes)), task);
}

struct Stl {
  static constexpr auto name = "stl";
  static constexpr auto summary = "Reads a triangle mesh from a binary or ASCII STL file.";
  static constexpr std::array extensions{".stl"};

  static Part read(const Task& task) {
    std::vector<Triangle> triangles = triangles_in(task);
    // A triangle with two equal corners is no surface, and a stray one would stretch the bounds.
    std::erase_if(triangles,
                  [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
    if (triangles.empty()) {
      throw BadInput("it holds no triangles: it is truncated, empty or not an STL file");
    }
    return {.mesh = weld(triangles)};
  }
};

}  // namespace
}  // namespace kezuri::stl

KEZURI_EXPORT(kezuri::stl::Stl)
