// The contact index in memory: a sixteen-way tree whose last children are single triangles. One
// vector of floats holds one figure of all sixteen. Floats only rule triangles out.
#pragma once

#include <span>

#include "kezuri/contact.hpp"

namespace kezuri {
namespace contact {

inline constexpr unsigned fan_bits = 4;
inline constexpr std::size_t fan = 1U << fan_bits;
using Floats = std::array<float, fan>;

/// A float is off by less than this share of the largest figure that went into it.
inline constexpr float float_error = 1.0F / (1U << 21U);

/// Each child's rectangle, top and slope, measured from the tree's origin. A missing child has an
/// endlessly low top.
struct alignas(64) Children {
  Floats centre_x, centre_y, half_x, half_y, top;
  Floats slope_x, slope_y;
  std::array<double, fan> exact_top;  ///< In the mesh's coordinates. It settles ties on flats.
};

/// Each child lies under a lid of its slope, which has this height at its centre.
struct Node : Children {
  Floats lid;
  float mean_half;  ///< Of the rectangles' sides.
};

struct Leaf : Children {
  std::array<Floats, 3> x, y, z;
  std::array<std::uint32_t, fan> triangle;
};

/// The highest touch. For a drop, `u` and `v` place it on the triangle; for a sweep, `u` is the
/// fraction of the move.
struct Hit {
  double z = 0, u = 0, v = 0;
  std::uint32_t triangle = Contact::none;
};

}  // namespace contact

/// The children of number n are numbers 16 n to 16 n + 15 of the tier under it.
struct ContactIndex::Tree {
  Tree(const Mesh& mesh, const Context& context);

  Vec3 origin;
  double reach = 0;  ///< No coordinate lies further from the origin.
  std::vector<contact::Leaf> leaves;
  std::vector<std::vector<contact::Node>> tiers;  ///< From just above the leaves to the root.
};

namespace contact {

/// Of equal touches, these give the one on the triangle that is first in the tree.
Hit drop(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec2 at, double floor);

/// `z` is the lift that the inside of the move needs.
Hit sweep(const ContactIndex::Tree& tree, const Mesh& mesh, Cutter cutter, Vec3 from, Vec3 to);

/// The distance along the unit vector `direction`, between `near` and `far`, just past which the
/// cutter leaves one triangle. It is in the triangle at `near`. Gives `far` if it never leaves.
double leave(const Triangle& triangle, Cutter cutter, Vec3 from, Vec2 direction, double near,
             double far, double precision);

struct Trial {
  Triangle triangle;
  Vec2 at;
};

/// A bit for each of up to eight trials, set if the cutter, with its tip at height `z`, is in the
/// triangle. All eight cost a fraction of one drop.
unsigned touching(std::span<const Trial> trials, Cutter cutter, double z);

/// A place of the cutter's axis, and a triangle that the cutter is in there or has just left.
struct Spot {
  Vec2 at;
  std::uint32_t triangle = Contact::none;
};

/// ContactIndex::escape at height `z`. A triangle in `from` saves a drop; the cutter must be in it.
std::optional<Spot> escape(const ContactIndex& index, Cutter cutter, Spot from, double z, Vec2 to,
                           double precision);

}  // namespace contact
}  // namespace kezuri
