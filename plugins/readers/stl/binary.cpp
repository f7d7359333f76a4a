#include <fmt/core.h>

#include <bit>
#include <cstring>

#include "formats.hpp"
#include "kezuri/text.hpp"

namespace kezuri::stl {
namespace {

static_assert(std::endian::native == std::endian::little);

std::size_t stated_count(std::string_view bytes) {
  std::uint32_t count = 0;
  std::memcpy(&count, bytes.data() + header_size - sizeof count, sizeof count);
  return count;
}

std::size_t count_to_read(std::string_view bytes, const Context& context) {
  if (bytes.size() < header_size) {
    throw BadInput(fmt::format(
        "the file is truncated: it has {} bytes, and a binary STL's header alone takes {}; "
        "export or copy it again",
        bytes.size(), header_size));
  }
  const std::size_t stated = stated_count(bytes);
  const std::size_t present = (bytes.size() - header_size) / record_size;
  const bool whole_records = (bytes.size() - header_size) % record_size == 0;
  if (stated > max_triangles && stated > present) {
    throw BadInput(fmt::format(
        "this is not an STL file, or it is truncated: its header would promise {} triangles, and "
        "there is room for {}; export the model as STL again",
        stated, present));
  }
  if (stated > present) {
    throw BadInput(
        fmt::format("the file is truncated: its header promises {} triangles, and it holds {}; "
                    "export or copy it again",
                    stated, present));
  }
  // Programs that stream their output never go back to fill in the count.
  const std::size_t count = stated == 0 && whole_records ? present : stated;
  const bool padding =
      bytes.find_first_not_of('\0', header_size + count * record_size) == std::string_view::npos;
  if (count < present && !padding) {
    context.warn(fmt::format(
        "the header counts {} triangles, but the file has room for {}; the rest was ignored, so "
        "check that the model is whole",
        count, present));
  }
  return count;
}

}  // namespace

bool is_binary(std::string_view bytes) {
  if (bytes.size() > header_size &&
      bytes.size() == header_size + stated_count(bytes) * record_size) {
    return true;
  }
  // The count and the attribute words of a binary file hold control characters. Text has none,
  // except for padding after its end.
  const std::string head = lower_case(decode_text(std::string(bytes.substr(0, 1024))));
  const auto control = std::ranges::find_if(
      head, [](unsigned char letter) { return letter < '\t' || (letter > '\r' && letter < ' '); });
  if (control == head.end()) return false;
  const auto place = static_cast<std::size_t>(control - head.begin());
  return place < header_size || head.find("endfacet") > place;
}

std::vector<Triangle> binary_triangles(std::string_view bytes, const Context& context) {
  std::vector<Triangle> triangles(count_to_read(bytes, context));
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    if (i % 65536 == 0) context.stop_if_cancelled();
    std::array<float, 9> v{};
    std::memcpy(v.data(), bytes.data() + header_size + i * record_size + 3 * sizeof(float),
                sizeof v);
    if (!std::ranges::all_of(v, [](float number) { return std::isfinite(number); })) {
      throw BadInput(fmt::format(
          "triangle {} has a coordinate that is not a finite number; export the model again",
          i + 1));
    }
    triangles[i] = {{{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}}};
  }
  return triangles;
}

}  // namespace kezuri::stl
