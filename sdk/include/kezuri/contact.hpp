// Exact contact between an upright cutter and a mesh.
#pragma once

#include "kezuri/job.hpp"

namespace kezuri {

struct Context;

/// A cylinder with a rounded rim, endless upward. Flat, ball and bull are all of this form.
struct Cutter {
  double radius = 0;
  double corner = 0;

  static Cutter of(const Tool& tool) { return {tool.radius(), tool.corner_radius}; }

  double flat_radius() const { return radius - corner; }

  /// Thicker all round, or thinner if negative. Its tip lies `skin` under this one's.
  Cutter grown(double skin) const {
    return {std::max(0.0, radius + skin), std::max(0.0, corner + skin)};
  }

  /// How far the end stands above the tip, at up to `radius` from the axis.
  double rise(double from_axis) const {
    const double out = from_axis - flat_radius();
    return out <= 0 ? 0 : corner - std::sqrt(std::max(0.0, square(corner) - square(out)));
  }

  /// The distance to a point given by its distance from the axis and its height over the tip.
  double gap_to(double from_axis, double over_tip) const {
    const Vec2 from_core{std::max(0.0, from_axis - flat_radius()),
                         std::max(0.0, corner - over_tip)};
    return std::max(0.0, length(from_core) - corner);
  }
};

struct Contact {
  static constexpr std::uint32_t none = UINT32_MAX;

  Vec3 tip;
  Vec3 point;  ///< On the mesh.
  std::uint32_t triangle = none;

  bool touches() const { return triangle != none; }
};

/// Where a straight move runs deepest under the mesh.
struct Clash {
  double lift = 0;   ///< How far the whole move must rise to be clear; 0 if it is.
  double along = 0;  ///< The fraction of the move at which that is.
};

/// A spatial index over a mesh, of any quality. It is cheap to copy, safe from any thread, and
/// gives the same answers with any vector instructions.
class ContactIndex {
 public:
  explicit ContactIndex(const Mesh& mesh);
  /// The same, built on the context's threads.
  ContactIndex(const Mesh& mesh, const Context& context);

  /// Lowers the cutter until it touches the mesh, or its tip reaches `floor`.
  Contact drop(Cutter cutter, Vec2 at, double floor = -infinity) const;

  /// Judges every point of the move, not samples of it.
  Clash sweep(Cutter cutter, Vec3 from, Vec3 to) const;

  /// The same, for a move whose two ends are known to be clear.
  Clash sweep_between(Cutter cutter, Vec3 from, Vec3 to) const;

  /// Slides the cutter level from `from`, where it is in the mesh, to the first place on the way
  /// to `to` where it is free, and at most `precision` past it.
  std::optional<Vec2> escape(Cutter cutter, Vec3 from, Vec2 to, double precision) const;

  const Mesh& mesh() const { return mesh_; }

  struct Tree;

 private:
  Mesh mesh_;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace kezuri
