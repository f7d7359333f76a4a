// Reads a grid of heights: one line for each row, from Y0 on, with spaces between the numbers.
#include <kezuri/plugin.hpp>
#include <kezuri/text.hpp>
#include <sstream>

using namespace kezuri;

struct HeightGrid {
  static constexpr auto name = "my-plugin";
  static constexpr auto summary = "Reads a surface from a grid of heights.";
  static constexpr std::array extensions{".heights"};

  double pitch = 1;

  // A reader's options stand among the keys of the job's `part`.
  void declare(Options& options) {
    options.add("pitch", pitch, "Between the grid's points, in the file's unit.").positive();
  }

  Part read(const Task& task) const {
    // read_text copes with byte-order marks, UTF-16 and Windows line ends.
    std::istringstream lines(read_text(task.file));
    std::vector<std::vector<Vec3>> rows;
    std::uint32_t number = 0;
    for (std::string line; std::getline(lines, line);) {
      task.stop_if_cancelled();
      ++number;
      if (trimmed(line).empty() || trimmed(line).starts_with('#')) continue;
      rows.push_back(row_of(line, pitch * static_cast<double>(rows.size()), number));
      if (rows.back().size() != rows.front().size())
        throw BadInput("this row is not as long as the first; fill the grid", {}, number);
    }

    std::vector<Triangle> triangles;
    for (std::size_t j = 1; j < rows.size(); ++j) {
      for (std::size_t i = 1; i < rows[j].size(); ++i) {
        triangles.push_back({rows[j - 1][i - 1], rows[j - 1][i], rows[j][i]});
        triangles.push_back({rows[j - 1][i - 1], rows[j][i], rows[j][i - 1]});
      }
    }
    if (triangles.empty()) throw BadInput("it needs at least two rows of two heights");
    return {.mesh = weld(triangles)};
  }

  std::vector<Vec3> row_of(const std::string& line, double y, std::uint32_t number) const {
    std::vector<Vec3> row;
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      const std::optional<double> height = parse_number(word);
      // Kezuri adds the file's name.
      if (!height)
        throw BadInput("'" + word.substr(0, 20) + "' is not a number such as 1.5", {}, number);
      row.push_back({pitch * static_cast<double>(row.size()), y, *height});
    }
    return row;
  }
};

KEZURI_EXPORT(HeightGrid)
