// Finds the comments with which NcWriter opens each operation.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace kezuri {

/// Where each operation starts, in a program that NcWriter wrote. Empty for any other.
std::vector<std::uint32_t> operation_lines_in(std::string_view text);

}  // namespace kezuri
