#include <fmt/core.h>

#include <set>

#include "kezuri/accuracy.hpp"
#include "kezuri/machine.hpp"
#include "kezuri/text.hpp"
#include "nc_writer/headings.hpp"
#include "nc_writer/limits.hpp"
#include "nc_writer/tape.hpp"

namespace kezuri {

class NcWriter::State {
 public:
  State(const NcFormat::Keys& keys, const Job& job, const Context& context)
      : tape(keys),
        limits(job, context),
        keys_(keys),
        job_(job),
        context_(context),
        attachment_(job.machine.settings.as<SpindleHead>().attachment) {
    fields_ = {{"program", fmt::format("{:04}", keys.program_number)},
               {"name", "JOB " + tape.harmless(job.name).substr(0, 24)},
               {"units", keys.inches() ? "G20" : "G21"}};
    write(keys.start, "start");
    tape.comment("Kezuri job", job.name);
    std::set<std::size_t> listed;
    for (const Operation& operation : job.operations) {
      if (listed.insert(operation.tool).second) describe(job.tools.at(operation.tool));
    }
    // The operator must see at once that the program suits only one machine.
    const std::string compensated = compensation_note(job.machine);
    if (std::ranges::any_of(job.operations, [&](const Operation& operation) {
          return std::ranges::count(operation.notes, compensated) > 0;
        })) {
      tape.comment("Note", compensated);
    }
    if (attachment_.ratio != 1) {
      tape.comment("Attachment",
                   fmt::format("turns the tool at {} times S. Measure tool lengths with it fitted",
                               format_number(attachment_.ratio)));
      if (!attachment_.length && attachment_.body.empty()) {
        context.note(
            "the attachment cannot be checked for collisions until it has a length and a diameter",
            "attachment.ratio");
      }
    }
    write(keys.modes, "modes");
  }

  void begin_operation(std::size_t index, double height) {
    const Operation& operation = job_.operations.at(index);
    const Tool& tool = job_.tools.at(operation.tool);
    tape.set_inverse_time(false);
    if (tool_) rise_to(height);
    limits.enter_operation(index);
    tape.comment(fmt::format("Operation {}", index + 1),
                 fmt::format("- T{} - {}", tool.number, operation.name));
    for (const std::string& note : operation.notes) tape.comment("Note", note);
    if (tool_ != tool.number) load(tool, height);

    const double scale = keys_.inches() ? 25.4 : 1;
    fields_["tolerance"] = tape.number(operation.tolerance / scale, keys_.places() + 1);
    write(keys_.operation_start, "operation_start");
    set_speed(std::llround(operation.spindle / job_.machine.facts.spindle_ratio));
    set_coolant(operation.coolant);
    tape.forget_motion();
  }

  void line(Vec3 to, double feed) {
    limits.require_reach({to.x, to.y, to.z});
    tape.line({to.x, to.y, to.z}, limits.allowed_feed(feed));
  }

  void arc(Vec3 from, const Move& move) {
    // A chord's rounded ends take up to 0.87 increments of the bound, and its sag the rest.
    const double sag = 0.55 * keys_.increment();
    if (chords_for(from, move, sag) == 1) return line(move.to, move.feed);
    if (const auto written = nc_writer::written_arc(from, move, keys_)) {
      limits.require_reach({move.to.x, move.to.y, move.to.z});
      limits.require_reach(from, move);
      return tape.arc(move.to, *written, limits.allowed_feed(move.feed));
    }
    if (sweep_of(from, move) > pi / 8) {
      Move half = move;
      half.to = point_on(from, move, 0.5);
      arc(from, half);
      Move rest = move;
      rest.centre = move.centre + move.normal * dot(half.to - from, move.normal);
      return arc(half.to, rest);
    }
    for (const Vec3 to : chord_ends(from, move, sag)) line(to, move.feed);
  }

  void dwell(double seconds) {
    fields_["seconds"] = tape.number(seconds, 3);
    fields_["milliseconds"] = format_number(seconds * 1000, 0);
    write({keys_.dwell}, "dwell");
  }

  void timed_line(const PerAxis& to, double minutes) {
    if (!(minutes >= 0)) throw Failure(Status::fault, "a move's time is negative or not a number");
    limits.require_reach(to);
    tape.timed_line(to, minutes);
  }

  void clamp(std::size_t axis, bool clamped) {
    std::optional<bool>& state = clamped_.at(axis - 3);
    if (state == clamped) return;
    state = clamped;
    write((clamped ? keys_.clamp : keys_.unclamp).at(axis - 3),
          fmt::format("{}.{}", clamped ? "clamp" : "unclamp", "xyzabc"[axis]));
  }

  void program_tip(bool on) {
    if (on == limits.programs_tip) return;
    limits.programs_tip = on;
    tape.set_inverse_time(false);
    write(on ? keys_.tcp_on : keys_.tcp_off, on ? "tcp_on" : "tcp_off");
    tape.forget_motion();
  }

  void rise_to(double height, std::string_view extra_words = {}) {
    if (tape.position(2).value_or(-infinity) >= height) return;
    limits.require_reach({{{}, {}, height}});
    tape.rapid({{{}, {}, height}}, extra_words);
  }

  NcText finish(double height) {
    tape.set_inverse_time(false);
    if (tool_) stand_down(height);
    retract();
    write(keys_.end, "end");
    NcText nc{tape.take()};
    nc.operation_lines = operation_lines_in(nc.text);
    return nc;
  }

  nc_writer::Tape tape;
  nc_writer::Limits limits;

 private:
  void write(const std::vector<std::string>& blocks, const std::string& key) {
    for (const std::string& block : blocks) tape.block(filled(block, fields_, "dialect." + key));
  }

  void describe(const Tool& tool) {
    std::string text =
        fmt::format("{} - {}, diameter {} mm", tool.name, tool.shape, format_number(tool.diameter));
    if (tool.corner_radius > 0 && tool.corner_radius < tool.radius()) {
      text += ", corner radius " + format_number(tool.corner_radius);
    }
    if (tool.stickout > 0) text += ", stickout " + format_number(tool.stickout);
    tape.comment(fmt::format("Tool {}", tool.number), text);
  }

  void stand_down(double height) {
    rise_to(std::max(height, keys_.tool_change_height.value_or(height)));
    set_coolant("off");
    tape.block("M5");
    speed_ = 0;
    tape.select(Plane::xy);
  }

  // Cancelling the tool's length may move Z on some controls, so it waits until Z is up.
  void retract() {
    write(keys_.retract, "retract");
    program_tip(false);
  }

  // The spindle must stand high enough for the next tool as well as for this one.
  double extra_length(const Tool& next) const {
    const Tool& held = *std::ranges::find(job_.tools, tool_, &Tool::number);
    if (held.stickout > 0 && next.stickout > 0) return std::max(0.0, next.stickout - held.stickout);
    if (keys_.retract.empty() && !keys_.tool_change_height) {
      context_.note(
          fmt::format("T{} is loaded with the last tip only {} mm above the work; give both tools "
                      "a stickout, or "
                      "the machine a tool_change_height, if it may be longer",
                      next.number, format_number(job_.clearance)));
    }
    return 0;
  }

  // Until a tool's length offset is on, no Z in work coordinates can be trusted. So the first
  // tool is loaded where the machine stands.
  void load(const Tool& tool, double height) {
    const bool first = !tool_;
    if (!first) stand_down(height + extra_length(tool));
    retract();
    fields_["tool"] = std::to_string(tool.number);
    const auto& change = keys_.tool_change_for(first, !attachment_.automatic_tool_change);
    const bool by_hand = !attachment_.automatic_tool_change && keys_.manual_tool_change;
    write(change, by_hand ? "manual_tool_change"
                          : (first && keys_.first_tool ? "first_tool" : "tool_change"));
    if (!first && keys_.length_offset.empty()) {
      context_.warn(fmt::format("the dialect '{}' has no tool length offsets: when the program "
                                "stops for T{} ({}), set Z zero again with that tool before going "
                                "on, or give each tool a job of its own",
                                keys_.dialect, tool.number, tool.name),
                    "dialect");
    }
    tool_ = tool.number;
    // A tool change may run a macro, or let the operator jog, so nothing is taken as known.
    tape.forget();
    write(keys_.modes, "modes");
    if (std::ranges::any_of(keys_.modes, [](const std::string& block) {
          return block.find("G17") != std::string::npos;
        })) {
      tape.assume(Plane::xy);
    }
    rise_to(height, filled(keys_.length_offset, fields_, "dialect.length_offset"));
  }

  void set_speed(std::int64_t speed) {
    if (speed == speed_) return;
    fields_["speed"] = std::to_string(speed);
    write(keys_.spindle_on, "spindle_on");
    speed_ = speed;
  }

  void set_coolant(const std::string& coolant) {
    if (coolant == coolant_) return;
    if (coolant_ != "off") tape.block("M9");
    if (coolant != "off") write({coolant == "mist" ? keys_.mist : keys_.flood}, coolant);
    coolant_ = coolant;
  }

  const NcFormat::Keys& keys_;
  const Job& job_;
  const Context& context_;
  SpindleHead::SpeedUp attachment_;
  std::map<std::string, std::string> fields_;
  std::array<std::optional<bool>, 3> clamped_;
  std::optional<int> tool_;
  std::int64_t speed_ = 0;
  std::string coolant_ = "off";
};

NcWriter::NcWriter(const NcFormat& format, const Job& job, const Context& context) {
  format.check(job);
  state_ = std::make_unique<State>(*format.keys_, job, context);
}

NcWriter::~NcWriter() = default;

void NcWriter::begin_operation(std::size_t index, double height) {
  state_->begin_operation(index, height);
}

void NcWriter::rise_to(double height) { state_->rise_to(height); }

void NcWriter::rapid(const PerAxis& to) {
  state_->limits.require_reach(to);
  state_->tape.rapid(to);
}

void NcWriter::line(const PerAxis& to, double feed) {
  state_->limits.require_reach(to);
  state_->tape.line(to, state_->limits.allowed_feed(feed));
}

void NcWriter::timed_line(const PerAxis& to, double minutes) { state_->timed_line(to, minutes); }

void NcWriter::clamp(std::size_t axis, bool clamped) { state_->clamp(axis, clamped); }

void NcWriter::program_tip() { state_->program_tip(true); }

void NcWriter::require_reach(const PerAxis& slides) const {
  state_->limits.require_slides_reach(slides);
}

void NcWriter::follow(Vec3 from, const Move& move) {
  switch (move.kind) {
    case MoveKind::rapid:
      return rapid({move.to.x, move.to.y, move.to.z});
    case MoveKind::line:
      return state_->line(move.to, move.feed);
    case MoveKind::arc:
      if (!state_->tape.is_at(from)) {
        throw Failure(Status::fault, "an arc does not start where the tool stands");
      }
      return state_->arc(from, move);
    case MoveKind::dwell:
      return state_->dwell(move.dwell);
  }
}

void NcWriter::comment(std::string_view label, std::string_view text) {
  state_->tape.comment(label, text);
}

void NcWriter::block(std::string_view text) { state_->tape.block(text); }

NcText NcWriter::finish(double height) { return state_->finish(height); }

std::vector<std::uint32_t> operation_lines_in(std::string_view text) {
  std::vector<std::uint32_t> lines;
  std::uint32_t number = 1;
  for (std::size_t at = 0; at < text.size(); ++number) {
    if (text[at] == '(') {
      const std::string heading = fmt::format("(operation {} - t", lines.size() + 1);
      if (lower_case(text.substr(at, heading.size())) == heading) lines.push_back(number);
    }
    at = std::min(text.find('\n', at), text.size()) + 1;
  }
  return lines;
}

}  // namespace kezuri
