// The two forms of an STL file. Stored normals are never used.
#pragma once

#include <string_view>

#include "kezuri/context.hpp"

namespace kezuri::stl {

inline constexpr std::size_t max_triangles = 40'000'000;
inline constexpr std::size_t header_size = 84;
inline constexpr std::size_t record_size = 50;

/// Judged by content, since many binary headers start with "solid" too.
bool is_binary(std::string_view bytes);

std::vector<Triangle> binary_triangles(std::string_view bytes, const Context& context);

std::vector<Triangle> text_triangles(std::string_view text, const Context& context);

}  // namespace kezuri::stl
