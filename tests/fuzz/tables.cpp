// Encodings, numbers, CSV, and the tables and logs that calibration reads.
#include "calibrate/measurements.hpp"
#include "kezuri/csv.hpp"
#include "kezuri/text.hpp"
#include "targets.hpp"
#include "text/csv_cell.hpp"

namespace kezuri::fuzz {
namespace {

/// Decodes by arithmetic, where the product uses tables of ranges. Empty if it is not UTF-8.
std::optional<std::u32string> code_points(std::string_view text) {
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  std::u32string letters;
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const std::size_t ones = std::countl_one(lead);
    if (ones == 1 || ones > 4) return std::nullopt;
    char32_t letter = lead & (0x7FU >> ones);
    for (std::size_t i = 1; i < ones; ++i) {
      if (at == text.size() || (text[at] & 0xC0) != 0x80) return std::nullopt;
      letter = letter << 6U | (text[at++] & 0x3F);
    }
    if (letter < least[ones] || letter > 0x10FFFF || letter >> 11U == 0x1B) return std::nullopt;
    letters += letter;
  }
  return letters;
}

void check_decoded(const std::string& text) {
  const std::optional<std::u32string> letters = code_points(text);
  require(letters.has_value(), "decoded text is UTF-8");
  require(text.find('\r') == std::string::npos, "decoded lines end with a line feed alone");
  require(!text.starts_with("\uFEFF"), "decoded text has no byte-order mark");
  const std::u32string wide = U"\uFEFF" + *letters;
  require(decode_text({reinterpret_cast<const char*>(wide.data()), 4 * wide.size()}) == text,
          "text that is saved again as UTF-32 reads the same");
}

void check_number(std::string word) {
  const std::optional<double> number = parse_number(word, true);
  if (!number) return;
  std::ranges::replace(word, ',', '.');
  require(std::isfinite(*number) && *number == std::strtod(word.c_str(), nullptr),
          "a number is finite, and what strtod makes of it");
  require(std::abs(parse_number(format_number(*number)).value_or(infinity) - *number) <= 1e-6,
          "a written number reads back");
}

void check_written_cell(const std::string& text) {
  // The reader trims no-break spaces too, and refuses a NUL.
  if (text.find("\u00A0") != std::string::npos || text.find('\0') != std::string::npos) return;
  std::string cell;
  const bool whole = accepts([&] {
    const CsvTable table("name,note,size\nfirst," + csv_cell(text) + ",1\n", {"name", "note"});
    require(table.rows().size() == 1 && table.rows()[0].cells.back() == "1",
            "a written cell stays in its row and column");
    cell = table.rows()[0].cells[1];
  });
  require(whole && (cell == trimmed(text) || cell == trimmed("'" + text)),
          "a written cell reads back");
  require(cell.find_first_of("=+-@") != 0 || parse_number(cell), "a written cell is no formula");
}

void check_table(const CsvTable& table) {
  std::uint32_t line = table.header().line;
  for (const CsvTable::Row& row : table.rows()) {
    require(row.line > line, "rows follow the header in order");
    require(row.cells.size() == table.header().cells.size(), "a row is as wide as its header");
    line = row.line;
  }
  if (table.rows().empty()) return;
  const CsvTable::Row& last = table.rows().back();
  check_number(last.cells.back());
  accepts([&] { require(std::isfinite(table.number(last, 0)), "a cell's number is finite"); });
}

void check_run(const kernel::Run& run) {
  require(run.size_error ? std::isfinite(*run.size_error)
                         : std::isfinite(run.seconds) && run.seconds > 0,
          "a run has a finite time or error");
  kernel::Stamp last;
  for (const kernel::Stamp& stamp : run.stamps) {
    require(stamp.block > last.block && stamp.block < run.program.blocks.size() &&
                stamp.seconds > last.seconds && stamp.seconds < run.seconds,
            "stamps rise in block and time, within their run");
    last = stamp;
  }
}

/// A table of runs, and the log "run.log" that it may name.
bool try_measurements(const std::vector<std::string>& files) {
  static const std::string program =
      saved("a.nc", "G21 G90\nG0 X0 Y0 Z5\nG1 Z0 F100\nX10\nY10\nG4 P1\nG2 X0 R5\nG0 Z5\nM30\n");
  saved("run.log", files[1]);
  return accepts([&] {
    std::ranges::for_each(kernel::read_runs({saved("runs.csv", confined(files[0]))}, {}, {}),
                          check_run);
  });
}

}  // namespace

bool try_tables(const std::string& input) {
  if (input.starts_with("program")) return try_measurements(sections_of(input, 2));
  const std::string text = decode_text(input);
  check_decoded(text);
  check_number(text);
  check_written_cell(text);
  accepts([&] { check_table(CsvTable(text, {"x", "y|z"})); });
  return accepts([&] { check_table(CsvTable(text)); });
}

}  // namespace kezuri::fuzz
