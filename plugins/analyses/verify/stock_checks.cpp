#include "stock_checks.hpp"

#include "holder_run.hpp"
#include "stock_surface.hpp"

namespace kezuri::verify {
namespace {

const std::string the_stock = "the stock";

constexpr std::size_t group_size = 32;

/// What a few consecutive chords pass through, so that most patches can skip them at a glance.
struct Group {
  Box tool, holder;
};

std::vector<Group> groups_of(const Motion& motion, const std::vector<Chord>& chords,
                             const Context& context) {
  std::vector<Group> groups((chords.size() + group_size - 1) / group_size);
  context.quiet().parallel_for(groups.size(), [&](std::size_t index) {
    for (std::size_t i = index * group_size; i < std::min(chords.size(), (index + 1) * group_size);
         ++i) {
      const Setup& setup = motion.setup(chords[i].move);
      const auto bounds = [&](const Solid& solid) {
        return Sweep{solid, to_lattice(chords[i].from), to_lattice(chords[i].to)}.bounds();
      };
      groups[index].tool.include(bounds(Solid::cylinder(0, setup.exposed, setup.tool->radius())));
      if (setup.shank) groups[index].holder.include(bounds(*setup.shank));
      for (const Solid& cone : setup.holder) groups[index].holder.include(bounds(cone));
    }
  });
  return groups;
}

/// Whether the arcs about one centre that end with this block make half a turn.
bool ends_half_turn(const Program& program, std::size_t last) {
  double turned = 0;
  for (std::size_t i = last + 1; i-- > 0 && turned <= 179;) {
    const Block& block = program.blocks[i];
    if (block.kind != BlockKind::arc || block.plane != Plane::xy ||
        length(block.centre.xy() - program.blocks[last].centre.xy()) > 0.01) {
      break;
    }
    turned += std::abs(block.sweep);
  }
  return turned > 179;
}

/// Takes one patch through the program.
class PatchCutter {
 public:
  PatchCutter(const Motion& motion, StockPatch& patch, std::vector<Fault>& faults)
      : motion_(motion), patch_(patch), faults_(faults) {}

  void follow(const Chord& chord, bool tool_near) {
    starts_move_ = setup_ == nullptr || chord.move != move_;
    move_ = chord.move;
    setup_ = &motion_.setup(move_);
    from_ = to_lattice(chord.from);
    to_ = to_lattice(chord.to);
    // Going down, the flutes pass each point before the shank does. Otherwise it is the reverse.
    const bool sinking = dot(to_.tip - from_.tip, from_.axis) < -1e-9;
    if (tool_near && sinking) cut();
    check_above_flutes();
    if (tool_near && !sinking) cut();
  }

 private:
  Sweep sweep(const Solid& solid) const { return {solid, from_, to_}; }

  void add(FaultKind kind, double size, Vec3 position) {
    faults_.push_back({kind, move_, size, from_lattice(position), &the_stock});
  }

  std::optional<Meeting> check(FaultKind kind, const Sweep& swept) {
    const auto meeting = patch_.deepest_meeting(swept, setup_->allowed.rubbing);
    if (meeting) add(kind, meeting->span.size(), at_height(meeting->point, meeting->span.high));
    return meeting;
  }

  /// Takes away what a crash has met, so that it is reported once. The skin stays, or many short
  /// moves could shave their way through unseen.
  void plough(const Solid& solid) {
    patch_.cut(sweep(solid.shrunk(setup_->allowed.rubbing - 1e-4)));
  }

  void cut() {
    const Block& block = motion_.block(move_);
    const bool rapid = block.kind == BlockKind::rapid;
    if (rapid || block.spindle == 0) {
      const Solid& whole = setup_->cutter;
      if (check(rapid ? FaultKind::rapid : FaultKind::spindle_off, sweep(whole))) plough(whole);
      return;
    }
    if (setup_->tool->blind_diameter > 0 && check_blind_centre(block))
      return plough(setup_->flutes);
    patch_.cut(sweep(setup_->flutes));
  }

  /// True if the centre sinks into the stock too steeply, but as yet by no more than the skin.
  bool check_blind_centre(const Block& block) {
    const double blind = setup_->tool->blind_diameter / 2;
    const Vec3 shift = to_.tip - from_.tip;
    const double drop = -dot(shift, from_.axis);
    const double run = length(shift + from_.axis * drop);
    // The margins are for the rounding of the NC text. From an unknown height, the tool plunges.
    if (drop > 1.02 * run * std::tan(radians(std::min(setup_->tool->ramp_angle, 89.9))) + 0.002 ||
        !block.has(Block::start_known)) {
      const Sweep centre = sweep(Solid::cylinder(0, setup_->flutes.high, blind));
      return !check(FaultKind::blind_centre, centre) && patch_.any_meeting(centre);
    }
    if (starts_move_ && drop > 0 && ends_half_turn(*motion_.program, motion_.moves[move_].block)) {
      // A tight helix leaves a peg at its centre that no tooth passes over.
      const double peg = blind - length(xyz(block.to).xy() - block.centre.xy());
      if (peg <= setup_->allowed.rubbing) return false;
      Axes centre = block.to;
      centre[0] = block.centre.x;
      centre[1] = block.centre.y;
      const Pose pose = to_lattice(motion_.program->pose(centre, block.flags));
      check(FaultKind::blind_centre, {Solid::cylinder(0, setup_->flutes.high, peg), pose, pose});
    }
    return false;
  }

  void check_above_flutes() {
    if (const std::optional<Solid>& shank = setup_->shank) {
      if (shank->radius() > setup_->tool->radius()) check(FaultKind::shank, sweep(*shank));
      // For a rapid, only a thin shank has not yet been checked along with the cutter.
      const bool rapid = motion_.block(move_).kind == BlockKind::rapid;
      if (!rapid) check_depth_of_cut(*shank);
      if (rapid && shank->radius() < setup_->tool->radius()) check(FaultKind::rapid, sweep(*shank));
    }
    check_holder();
  }

  void check_depth_of_cut(const Solid& shank) {
    const Solid above = Solid::cylinder(shank.low, shank.high, setup_->tool->radius());
    const auto meeting = patch_.deepest_meeting(sweep(above), setup_->allowed.rubbing);
    if (!meeting) return;
    const Vec3 highest =
        at_height(meeting->point, from_.axis.z < 0 ? meeting->span.low : meeting->span.high);
    const double depth = from_.axis == up ? shank.low + meeting->span.size()
                                          : std::min(dot(highest - from_.tip, from_.axis),
                                                     dot(highest - to_.tip, to_.axis));
    add(FaultKind::deep_cut, std::max(depth, shank.low), highest);
    plough(above);
  }

  void check_holder() {
    std::size_t cone = 0;
    Vec3 position;
    const auto collides = [&](double lift, double skin) {
      for (std::size_t i = 0; i < setup_->holder.size(); ++i) {
        if (const auto meeting =
                patch_.any_meeting(sweep(setup_->holder[i].lifted(lift).shrunk(skin)))) {
          cone = i;
          position = at_height(meeting->point, meeting->span.high);
          return true;
        }
      }
      return false;
    };
    if (!collides(0, 2 * chord_sag)) return;
    const FaultKind kind = cone < setup_->nose_start ? FaultKind::holder : FaultKind::nose;
    const double stickout =
        holder_run_.extend(motion_, move_, kind, [&](double lift) { return collides(lift, 0); });
    add(kind, stickout, position);
  }

  const Motion& motion_;
  StockPatch& patch_;
  std::vector<Fault>& faults_;
  std::uint32_t move_ = 0;
  bool starts_move_ = true;
  const Setup* setup_ = nullptr;
  Pose from_, to_;
  HolderRun holder_run_;
};

/// The corners of the patches that cover a box.
std::vector<Vec2> patch_corners(const Box& stock, double pitch) {
  Box turned;
  for (const double x : {stock.min.x, stock.max.x}) {
    for (const double y : {stock.min.y, stock.max.y}) turned.include(to_lattice(Vec3{x, y, 0}));
  }
  const double size = pitch * StockPatch::side;
  // An odd offset keeps the columns off the mesh's edges.
  const Vec2 first = turned.min.xy() - Vec2{0.3183, 0.5772} * pitch;
  std::vector<Vec2> corners;
  for (int row = 0; first.y + row * size <= turned.max.y; ++row) {
    for (int place = 0; first.x + place * size <= turned.max.x; ++place) {
      const Vec2 corner = first + Vec2{place * size, row * size};
      const Vec3 middle = from_lattice(at_height(corner + Vec2{size, size} / 2, stock.min.z));
      if (length(nearest_in(stock, middle) - middle) < 0.71 * size) corners.push_back(corner);
    }
  }
  return corners;
}

}  // namespace

double column_pitch(const Motion& motion, const Box& stock, std::optional<double> wanted,
                    const Context& context) {
  double smallest = infinity;
  for (const Setup& setup : motion.setups) smallest = std::min(smallest, setup.tool->diameter);
  const Vec3 size = stock.size();
  const auto finest_for = [&](double columns) {
    return std::max(std::sqrt(size.x * size.y / columns), std::max(size.x, size.y) / 50'000);
  };
  if (wanted && *wanted < finest_for(1e9)) {
    throw BadInput("a resolution this fine would never finish on this stock; use " +
                       shown(finest_for(1e9) + 0.0001, 4) + " mm or more",
                   "resolution");
  }
  const double pitch = wanted.value_or(std::max(std::min(smallest / 24, 0.5), finest_for(4e6)));
  if (pitch > smallest / 4) {
    context.warn("the stock is modelled every " + shown(pitch) + " mm, which is coarse for a " +
                     shown(smallest) + " mm tool and may miss a collision; set a finer resolution",
                 "resolution");
  }
  return pitch;
}

StockResult cut_stock(const Motion& motion, const std::vector<Chord>& chords, const MeshTree& part,
                      const MeshTree& stock, double pitch, const Context& context) {
  const std::vector<Group> groups = groups_of(motion, chords, context);
  const std::vector<Vec2> corners = patch_corners(stock.bounds(), pitch);
  std::vector<StockResult> results(corners.size());
  StockSurface surface(stock.bounds(), corners, pitch);
  context.parallel_for(corners.size(), [&](std::size_t index) {
    StockPatch patch(stock, corners[index], pitch);
    if (patch.bounds().empty()) return;
    const double before = patch.volume();
    PatchCutter cutter(motion, patch, results[index].faults);
    for (std::size_t group = 0; group < groups.size(); ++group) {
      const bool tool_near = overlap(groups[group].tool, patch.bounds());
      const bool holder_near = overlap(groups[group].holder, patch.bounds());
      if (!tool_near && !holder_near) continue;
      context.stop_if_cancelled();
      const std::size_t end = std::min(chords.size(), (group + 1) * group_size);
      for (std::size_t i = group * group_size; i < end; ++i) {
        cutter.follow(chords[i], tool_near);
      }
      patch.tighten_bounds();
    }
    surface.keep(patch, corners[index]);
    results[index].removed_volume = before - patch.volume();
    results[index].rest_volume = patch.volume_outside({part, corners[index], pitch});
  });

  StockResult all{.remaining = surface.mesh(context)};
  for (const StockResult& result : results) {
    all.faults.insert(all.faults.end(), result.faults.begin(), result.faults.end());
    all.removed_volume += result.removed_volume;
    all.rest_volume += result.rest_volume;
  }
  return all;
}

}  // namespace kezuri::verify
