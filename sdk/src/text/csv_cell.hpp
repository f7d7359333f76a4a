// Writes what CsvTable reads.
#pragma once

#include <string>
#include <string_view>

namespace kezuri {

/// `text` as one cell of a comma-separated row. Text that a spreadsheet would run as a formula
/// gets an apostrophe in front; numbers stay numbers.
std::string csv_cell(std::string_view text);

}  // namespace kezuri
