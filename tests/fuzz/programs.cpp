// NC programs, and APT cutter-location files.
#include <ctime>

#include "kezuri/program.hpp"
#include "kezuri/text.hpp"
#include "radius-face-mill/source.hpp"
#include "targets.hpp"

namespace kezuri::fuzz {
namespace {

/// Each of these words, anywhere in the text, changes the machine that reads it.
Settings machine_for(std::string_view text) {
  const auto says = [&](const char* word) { return text.find(word) != std::string_view::npos; };
  Settings machine;
  if (says("fanuc")) machine.set("nc.family", "fanuc");
  if (says("increments")) machine.set("nc.bare_numbers", "increments");
  if (says("home")) {
    machine.set({"home", {200, 150, 120}});
    machine.set({"work_offsets.g54", {-200, -150, -310}});
    machine.set({"work_offsets.g55", {-80, -150, -310}});
  }
  return machine;
}

void check_blocks(const Program& program, std::uint32_t lines) {
  for (std::size_t i = 0; i < program.blocks.size(); ++i) {
    const Block& block = program.blocks[i];
    require(block.line >= 1 && block.line <= lines, "a block names a line of the program");
    require(is_finite(xyz(block.to)) && is_finite({block.to[3], block.to[4], block.to[5]}) &&
                is_finite(block.centre) && is_finite({block.sweep, block.feed, block.spindle}) &&
                is_finite({block.blend, block.dwell, block.merge}),
            "a block's numbers are finite");
    require(block.dwell >= 0, "no wait is negative");
    if (!block.moves()) continue;
    require(block.kind == BlockKind::rapid || block.feed > 0 || block.has(Block::doubtful),
            "a feed move has a feed");
    const Axes& from = program.start_of(i);
    require(std::isfinite(length_of(from, block)) && is_finite(xyz(axes_on(from, block, 0.5))),
            "a move has a finite length and middle");
  }
}

void check_nc(const std::string& text, std::uint32_t lines) {
  Context context{.threads = 1};
  context.report = [&](const Finding& finding) {
    require(finding.line <= lines, "a warning names a line of the program");
  };
  // An endless loop runs for seconds before it meets a limit, which the suite tests.
  context.cancelled = [end = std::clock() + CLOCKS_PER_SEC / 50] { return std::clock() > end; };
  try {
    check_blocks(read_nc({text}, machine_for(text), context), lines);
  } catch (const Failure& failure) {
    if (failure.status() != Status::cancelled) throw;
  }
}

void check_apt(const std::string& text, std::uint32_t lines) {
  const face_mill::SourceFile file{"source.apt", 3, 0.01};
  const char* circles = text.find("clockwise") == std::string::npos ? "auto" : "clockwise";
  const std::vector<face_mill::Step> steps = face_mill::read_apt(file, text, circles);
  for (const face_mill::Step& step : steps) {
    require(is_finite(step.to), "a step ends at a finite place");
    require(step.line >= 1 && step.line <= lines, "a step names a line of the file");
  }
  require(steps.empty() || !steps.front().feeds, "no cut starts from an unknown place");
}

}  // namespace

bool try_programs(const std::string& input) {
  const std::string text = decode_text(input);
  const auto lines = static_cast<std::uint32_t>(std::ranges::count(text, '\n') + 1);
  return accepts([&] { (face_mill::is_apt(text) ? check_apt : check_nc)(text, lines); });
}

}  // namespace kezuri::fuzz
