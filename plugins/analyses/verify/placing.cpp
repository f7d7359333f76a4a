// Signs that a program and its job do not belong together, which no collision would show.
#include "faults.hpp"

namespace kezuri::verify {
namespace {

/// Errs toward true, and is always true for a tilted tool.
bool may_touch(const Chord& chord, const Setup& setup, const Box& work) {
  if (!chord.upright()) return true;
  const double reach = setup.tool->radius() + setup.allowed.cutting;
  Box swept;
  for (const Vec3 tip : {chord.from.tip, chord.to.tip}) {
    swept.include(tip - Vec3{reach, reach, setup.allowed.cutting});
    swept.include(tip + Vec3{reach, reach, setup.endless});
  }
  return overlap(swept, work);
}

void warn_of_air(const Motion& motion, const std::vector<Chord>& chords, const Task& task) {
  Box work = task.job.part.mesh.bounds();
  work.include(task.job.stock.bounds());
  const bool cuts = std::ranges::any_of(chords, [&](const Chord& chord) {
    return motion.block(chord.move).kind != BlockKind::rapid &&
           may_touch(chord, motion.setup(chord.move), work);
  });
  if (cuts) return;
  task.report({.severity = Severity::warning,
               .message = "no feed move comes near the part or the stock, so a pass proves little; "
                          "check the part's placing, and G20 or G21",
               .code = "cuts_air"});
}

/// A fixture or a body of the machine that lies under the stock is checked in its own right.
void warn_of_table(const Motion& motion, const std::vector<Chord>& chords, const Task& task) {
  const Job& job = task.job;
  if (job.stock.empty() || !job.fixtures.empty() || !job.machine.facts.bodies.empty()) return;
  const double bottom = std::min(job.stock.bounds().min.z, job.part.mesh.bounds().min.z);
  const Chord* deepest = nullptr;
  for (const Chord& chord : chords) {
    const double z = chord.to.tip.z;
    if (chord.to.axis != up || z >= bottom - motion.setup(chord.move).allowed.gouge) continue;
    if (deepest == nullptr || z < deepest->to.tip.z) deepest = &chord;
  }
  if (deepest == nullptr) return;
  const double depth = bottom - deepest->to.tip.z;
  task.report({.severity = Severity::warning,
               .message = "the tip goes " + shown(depth) +
                          " mm under the bottom of the stock; list the table or the vice under "
                          "'fixtures' to have it checked",
               .line = motion.block(deepest->move).line,
               .code = "under_stock",
               .position = deepest->to.tip,
               .figures = {{"depth_mm", {depth}}}});
}

}  // namespace

void warn_of_placing(const Motion& motion, const std::vector<Chord>& chords, const Task& task) {
  warn_of_air(motion, chords, task);
  warn_of_table(motion, chords, task);
}

}  // namespace kezuri::verify
