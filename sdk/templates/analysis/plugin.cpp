#include <kezuri/plugin.hpp>
#include <kezuri/text.hpp>

using namespace kezuri;

struct ToolUse {
  static constexpr auto name = "my-plugin";
  static constexpr auto summary = "Adds up how long each tool feeds, against its life.";

  double life = 45;

  void declare(Options& options) {
    options.add("life", life, "How long a tool may feed before a warning.").in("min").positive();
  }

  // An analysis sees the NC text read back as blocks, so it works on any CAM system's programs.
  Analysis analyze(const Task& task) const {
    const Program& program = task.program;
    std::map<int, double> minutes;
    for (std::size_t index = 0; index < program.blocks.size(); ++index) {
      task.stop_if_cancelled();
      const Block& block = program.blocks[index];
      if (!block.moves() || block.kind == BlockKind::rapid || block.feed <= 0) continue;
      const double before = minutes[block.tool];
      minutes[block.tool] +=
          (block.has(Block::inverse_time) ? 1 : length_of(program.start_of(index), block)) /
          block.feed;
      if (before <= life && minutes[block.tool] > life) {
        // Severity::error would reject the program.
        task.report({.severity = Severity::warning,
                     .message = "T" + std::to_string(block.tool) + " passes its life of " +
                                format_number(life) + " min here; add a sister tool",
                     .line = block.line,
                     .code = "tool_life"});
      }
    }
    if (minutes.empty()) throw NotApplicable("the program has no feed move");

    // A name ends in its unit. The report draws figures and tables by itself.
    Value tools{"tool"}, uses{"feeding_min"};
    for (const auto& [tool, use] : minutes) {
      tools.numbers.push_back(tool);
      uses.numbers.push_back(use);
    }
    Analysis analysis;
    analysis.figures.set("longest_use_min", std::ranges::max(uses.numbers));
    analysis.tables.push_back({.name = "tools", .columns = {tools, uses}});
    return analysis;
  }
};

KEZURI_EXPORT(ToolUse)
