// Moves whose way across the part the program has not fixed. They are safe only above everything.
#include "faults.hpp"

namespace kezuri::verify {
namespace {

/// The top of the part, the stock and the fixtures, as the tool sees them.
class Summit {
 public:
  explicit Summit(const Job& job) : meshes_{&job.part.mesh, &job.stock} {
    for (const Body& body : job.fixtures) meshes_.push_back(&body.mesh);
  }

  double along(Vec3 direction) {
    if (direction == direction_) return height_;
    direction_ = direction;
    height_ = -infinity;
    for (const Mesh* mesh : meshes_) {
      for (const Vec3 vertex : mesh->vertices) height_ = std::max(height_, dot(vertex, direction));
    }
    return height_;
  }

 private:
  std::vector<const Mesh*> meshes_;
  Vec3 direction_;
  double height_ = 0;
};

/// How far under the summit a block ends; 0 if its height is unknown.
double depth_at_end(const Program& program, const Block& block, Summit& summit) {
  if (!block.has(Block::end_z_known) || block.has(Block::doubtful)) return 0;
  const Pose pose = program.pose(block.to, block.flags);
  // The slides of X and Y run square to the tool, but the part's own X and Y need not.
  const bool by_z = block.has(Block::tool_tip) && !block.has(Block::end_xy_known);
  const Vec3 direction = by_z ? up : pose.axis;
  return summit.along(direction) - dot(pose.tip, direction);
}

/// The same between a block's ends, where a turning table may swing a corner higher than at either.
double depth_in_turn(const Program& program, const Block& before, const Block& block,
                     Summit& summit) {
  for (const Block* end : {&before, &block}) {
    if (!end->has(Block::end_z_known) || end->has(Block::doubtful) || end->has(Block::tool_tip))
      return 0;
  }
  double turn = 0;
  for (std::size_t axis = 3; axis < 6; ++axis) turn += std::abs(block.to[axis] - before.to[axis]);
  const int steps = static_cast<int>(std::min(std::ceil(turn / 2), 1000.0));
  double depth = 0;
  Block partway = block;
  for (int step = 1; step < steps; ++step) {
    partway.to = axes_on(before.to, block, static_cast<double>(step) / steps);
    depth = std::max(depth, depth_at_end(program, partway, summit));
  }
  return depth;
}

/// A move along Z alone is checked at its known end, since the tool reaches upward from there.
bool is_blind(const Block& before, const Block& block) {
  if (block.kind == BlockKind::tool_change) return true;
  if (!block.moves() || (block.has(Block::start_known) && block.has(Block::end_known)))
    return false;
  Axes level = block.to;
  level[2] = before.to[2];
  return block.kind == BlockKind::arc || level != before.to || !before.has(Block::end_xy_known) ||
         !block.has(Block::end_xy_known);
}

std::string message_for(const Block& block, bool at_start, double depth) {
  const std::string under = shown(depth) + " mm under the top of the part, stock or fixtures";
  if (block.kind == BlockKind::tool_change) {
    return "the tool is changed with its tip " + under + "; raise Z first";
  }
  return at_start ? "this move leaves for an unknown place from " + under +
                        ", so it cannot be verified; raise Z first, or give the machine's home"
                  : "this move goes " + under +
                        " by a way that the program has not fixed, so it cannot be verified; "
                        "command X and Y first, then Z alone";
}

}  // namespace

void reject_blind_moves(const Task& task) {
  constexpr double touching = 0.0005;
  const Program& program = task.program;
  Summit summit(task.job);
  bool located = false;
  bool in_run = false;
  std::size_t found = 0;
  std::size_t early = 0;
  Block before;
  for (const Block& block : program.blocks) {
    located = located || block.has(Block::start_known);
    // Until the first known place, the program may rely on where the operator left the tool.
    const bool counts = located || (block.kind == BlockKind::rapid && !block.has(Block::end_known));
    if (counts && !block.has(Block::doubtful) && is_blind(before, block)) {
      task.stop_if_cancelled();
      const double from = depth_at_end(program, before, summit);
      const double to = std::max(depth_at_end(program, block, summit),
                                 depth_in_turn(program, before, block, summit));
      const double depth = std::max(from, to);
      // A warning must not use up the place of an error.
      if (depth > touching && !in_run && (located ? ++found : ++early) <= most_findings) {
        task.report({.severity = located ? Severity::error : Severity::warning,
                     .message = message_for(block, from > to, depth),
                     .line = block.line,
                     .code = located ? "unverified" : "unchecked",
                     .figures = {{"depth_mm", {depth}}}});
      }
      in_run = depth > touching;
    }
    located = located || block.has(Block::end_known);
    in_run = in_run && !block.has(Block::end_known);
    before = block;
  }
  note_omitted(task, "unverified", found);
}

}  // namespace kezuri::verify
