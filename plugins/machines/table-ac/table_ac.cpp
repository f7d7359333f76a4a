#include <fmt/core.h>

#include "kezuri/machine.hpp"
#include "kezuri/text.hpp"
#include "post.hpp"

namespace kezuri::table_ac {
namespace {

/// Closed, with flat sides that lie outside the true circle.
Mesh disc(Vec2 centre, double radius, double bottom, double top) {
  constexpr int sides = 72;
  const auto corner = [&](int side, double z) {
    const double angle = 2 * pi * (side % sides) / sides;
    return at_height(
        centre + Vec2{std::cos(angle), std::sin(angle)} * (radius / std::cos(pi / sides)), z);
  };
  std::vector<Triangle> triangles;
  for (int i = 0; i < sides; ++i) {
    triangles.push_back({at_height(centre, top), corner(i, top), corner(i + 1, top)});
    triangles.push_back({at_height(centre, bottom), corner(i + 1, bottom), corner(i, bottom)});
    triangles.push_back({corner(i, bottom), corner(i + 1, bottom), corner(i + 1, top)});
    triangles.push_back({corner(i, bottom), corner(i + 1, top), corner(i, top)});
  }
  return weld(triangles);
}

}  // namespace

Reach Setup::reach(const Job& job) const {
  const auto travel = job.machine.settings.as<MachineLimits>().travel;
  const double step = format.angle_increment();
  const auto range = [&](std::size_t axis, double sense) -> std::optional<Vec2> {
    if (step == 0) return Vec2{};
    const std::optional<Vec2>& given = travel[axis];
    if (!given) return std::nullopt;
    const Vec2 within{std::ceil(std::clamp(given->x, -1e7, 1e7) / step - 1e-6) * step,
                      std::floor(std::clamp(given->y, -1e7, 1e7) / step + 1e-6) * step};
    return sense > 0 ? within : Vec2{-within.y, -within.x};
  };
  return {range(a_index, table.sense.a),
          range(c_index, table.sense.c),
          {travel[0], travel[1], travel[2]}};
}

void Setup::require_reach(const Job& job, std::size_t operation, Vec3 axis,
                          const Reach& reach) const {
  if (reach.allows(axis)) return;
  const auto shown = [&](Angles angles) {
    const Angles counted = table.counted(angles);
    return fmt::format("A{} C{}", format_number(counted.a),
                       format_number(std::remainder(counted.c, 360)));
  };
  const std::string why =
      format.angle_increment() == 0
          ? "the dialect has no rotary axes; choose another, or set dialect.rotary_axes"
          : fmt::format(
                "it needs {} or {}, outside travel.a or travel.c; tilt the tool less, or "
                "turn the part with part.rotate",
                shown(angles_of(axis)), shown(flipped(angles_of(axis))));
  throw Refusal(
      fmt::format("the machine cannot reach the tool_axis [{}, {}, {}] of operation '{}': {}",
                  format_number(axis.x, 6), format_number(axis.y, 6), format_number(axis.z, 6),
                  job.operations[operation].name, why),
      fmt::format("operations.{}.tool_axis", operation));
}

struct TableAc {
  static constexpr auto name = "table-ac";
  static constexpr auto summary = "A five-axis mill whose table tilts about X and turns about Z.";
  static constexpr double tolerance_weight = 0.5;

  NcFormat format;
  SpindleHead head;
  std::optional<Vec2> c_axis, a_axis;
  std::vector<std::string> reversed;
  bool tcp = false;
  std::optional<double> table_diameter, table_top;
  double table_thickness = 50;

  void declare(Options& options) {
    format.declare(options);
    head.declare(options);
    const auto add_length = [&](const char* key, auto& member, double least, const char* help) {
      options.add(key, member, help).in("mm").between(least, 1e5);
    };
    add_length("c_axis", c_axis, -1e5,
               "[x, y] of the C axis, in work coordinates at A0 C0. Left out: [0, 0].");
    add_length("a_axis", a_axis, -1e5,
               "[y, z] of the A axis, in work coordinates at A0 C0. Left out: [0, 0].");
    options.add("reversed", reversed, "Rotary axes that count against ISO 841.").one_of({"a", "c"});
    options.add("tcp", tcp, "Programs give the tip on the part, and the control does the rest.");
    add_length("table.diameter", table_diameter, 1, "Of the round table, for collisions.");
    add_length("table.top", table_top, -1e5, "The Z of its face, in work coordinates.");
    add_length("table.thickness", table_thickness, 1, "How far it reaches under its face.");
  }

  Kinematics kinematics() const {
    const auto sense = [&](const char* axis) {
      return std::ranges::count(reversed, axis) > 0 ? -1.0 : 1.0;
    };
    return {c_axis.value_or(Vec2{}), a_axis.value_or(Vec2{}), {sense("a"), sense("c")}};
  }

  Setup setup() const { return {kinematics(), format, tcp, c_axis && a_axis}; }

  MachineFacts describe() const {
    MachineFacts facts{.axes = format.angle_increment() > 0 ? 0b101111U : 0b111U,
                       .rounding = format.rounding()};
    if (table_diameter && table_top) {
      facts.bodies = {{"table", disc(kinematics().c_axis, *table_diameter / 2,
                                     *table_top - table_thickness, *table_top)}};
    } else if (table_diameter || table_top) {
      throw BadInput("the table needs both 'diameter' and 'top'",
                     table_top ? "table.top" : "table.diameter");
    }
    return head.fitted_to(facts);
  }

  Pose pose(const Axes& axes) const {
    const Kinematics table = kinematics();
    const Frame slides = table.slides_at(table.counted({axes[a_index], axes[c_index]}));
    return {slides.point(xyz(axes)), slides.z};
  }

  void check(const Task& task) const {
    format.check(task.job);
    if (tcp && !format.has_tool_tip_mode()) {
      throw BadInput(
          "the dialect has no tool-tip programming; leave 'tcp' off, or give "
          "dialect.tcp_on and dialect.tcp_off",
          "tcp");
    }
    const Setup machine = setup();
    const Reach reach = machine.reach(task.job);
    const Vec2 turns = reach.turns_for({});
    if (tcp && (turns.x > 0 || turns.y < 0))
      throw BadInput("tool-tip programming starts at A0 C0, which is outside the travel", "tcp");
    for (std::size_t index = 0; index < task.job.operations.size(); ++index) {
      // An upright frame may yet hold a path that tilts, so only the path can tell.
      const Vec3 axis = task.job.operations[index].tool_axis;
      if (axis != pole) machine.require_reach(task.job, index, axis, reach);
    }
  }

  NcText post(const Task& task) const {
    check(task);
    return post_job(setup(), task);
  }
};

}  // namespace kezuri::table_ac

KEZURI_EXPORT(kezuri::table_ac::TableAc)
