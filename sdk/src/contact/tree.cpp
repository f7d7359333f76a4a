#include "contact/tree.hpp"

#include <span>

#include "kezuri/context.hpp"

namespace kezuri {
namespace {

using contact::fan;
using contact::Leaf;
using contact::Node;

struct Item {
  std::array<float, 3> centre;
  std::uint32_t triangle;
};

std::size_t longest_axis(std::span<const Item> items) {
  // A few dozen items show it well enough.
  const std::size_t stride = (items.size() / 64) | 1U;
  std::array<float, 3> low = items[0].centre;
  std::array<float, 3> high = low;
  for (std::size_t i = 0; i < items.size(); i += stride) {
    for (std::size_t k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], items[i].centre[k]);
      high[k] = std::max(high[k], items[i].centre[k]);
    }
  }
  const std::array extent{high[0] - low[0], high[1] - low[1], high[2] - low[2]};
  return static_cast<std::size_t>(std::ranges::max_element(extent) - extent.begin());
}

/// Brings the items for which `first` holds to the front, with no branch to guess wrong.
template <class First>
std::size_t bring_forward(std::span<Item> items, First first) {
  std::size_t count = 0;
  for (Item& item : items) {
    const bool moves = first(item);
    std::swap(item, items[count]);
    count += moves ? 1 : 0;
  }
  return count;
}

/// Puts the first `count` items on one side of the rest, along their longest extent.
void divide(std::span<Item> items, std::size_t count) {
  const std::size_t axis = longest_axis(items);
  std::uint64_t random = count;
  while (count > 0 && count < items.size()) {
    std::array<float, 3> tried{};
    for (float& value : tried) {
      random = random * 6364136223846793005ULL + 1442695040888963407ULL;
      value = items[(random >> 32U) * items.size() >> 32U].centre[axis];
    }
    const float pivot =
        std::clamp(tried[0], std::min(tried[1], tried[2]), std::max(tried[1], tried[2]));
    std::size_t split =
        bring_forward(items, [=](const Item& item) { return item.centre[axis] < pivot; });
    if (split == 0) {
      split = bring_forward(items, [=](const Item& item) { return !(item.centre[axis] > pivot); });
      if (split >= count) return;
    }
    items = split > count ? items.first(split) : items.subspan(split);
    if (split <= count) count -= split;
  }
}

/// Orders the items so that each run of 16, of 256 and so on lies close together.
void arrange(std::span<Item> items, const Context& context) {
  if (items.size() <= fan) return;
  std::size_t size = fan;
  while (size * fan < items.size()) size *= fan;
  const std::size_t half = (items.size() + size - 1) / size / 2 * size;
  divide(items, half);
  const auto one_half = [&](std::size_t which) {
    arrange(which == 0 ? items.first(half) : items.subspan(half), context);
  };
  if (items.size() > 4096) {
    context.parallel_for(2, one_half);
  } else {
    one_half(0);
    one_half(1);
  }
}

/// Some triangles, measured from the tree's origin.
struct Patch {
  Box box;
  Vec3 normal;  ///< The sum of theirs, each turned upward.
  double exact_top = -infinity;
};

Vec2 slope_across(Vec3 normal, double steepest) {
  const double up = std::max(normal.z, length(normal.xy()) / steepest);
  return up > 0 ? -normal.xy() / up : Vec2{};
}

/// A wall is touched from above only along its upper edges, so it takes the slope of the longer.
Vec2 slope_of_triangle(const Triangle& corners, Vec3 normal) {
  constexpr double steepest = 500;
  if (square(normal.z * steepest) > dot(normal.xy(), normal.xy())) return -normal.xy() / normal.z;
  Vec3 longest;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3 edge = corners[(k + 1) % 3] - corners[k];
    const Vec3 third = corners[(k + 2) % 3] - corners[k];
    const double run2 = dot(edge.xy(), edge.xy());
    const bool upper = third.z * run2 <= edge.z * dot(third.xy(), edge.xy());
    if (upper && run2 > dot(longest.xy(), longest.xy())) longest = edge;
  }
  return slope_across(at_height(longest.xy() * -longest.z, dot(longest.xy(), longest.xy())),
                      steepest);
}

void describe(contact::Children& children, std::size_t lane, const Patch& patch, Vec2 slope) {
  const Vec3 centre = mix(patch.box.min, patch.box.max, 0.5);
  children.centre_x[lane] = static_cast<float>(centre.x);
  children.centre_y[lane] = static_cast<float>(centre.y);
  children.half_x[lane] = static_cast<float>(patch.box.size().x / 2);
  children.half_y[lane] = static_cast<float>(patch.box.size().y / 2);
  children.top[lane] = static_cast<float>(patch.box.max.z);
  children.exact_top[lane] = patch.exact_top;
  children.slope_x[lane] = static_cast<float>(slope.x);
  children.slope_y[lane] = static_cast<float>(slope.y);
}

void include(Patch& whole, const Patch& part) {
  whole.box.include(part.box);
  whole.normal = whole.normal + part.normal;
  whole.exact_top = std::max(whole.exact_top, part.exact_top);
}

Patch fill_leaf(Leaf& leaf, std::span<const Item> items, const Mesh& mesh, Vec3 origin) {
  Patch whole;
  leaf.top.fill(-HUGE_VALF);
  for (std::size_t lane = 0; lane < fan; ++lane) {
    leaf.triangle[lane] = items[std::min(lane, items.size() - 1)].triangle;
    const Triangle corners = mesh.triangle(leaf.triangle[lane]);
    Patch patch{.normal = cross(corners[1] - corners[0], corners[2] - corners[0])};
    if (patch.normal.z < 0) patch.normal = -patch.normal;
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 corner = corners[k] - origin;
      leaf.x[k][lane] = static_cast<float>(corner.x);
      leaf.y[k][lane] = static_cast<float>(corner.y);
      leaf.z[k][lane] = static_cast<float>(corner.z);
      patch.box.include(corner);
      patch.exact_top = std::max(patch.exact_top, corners[k].z);
    }
    if (lane >= items.size()) continue;
    describe(leaf, lane, patch, slope_of_triangle(corners, patch.normal));
    include(whole, patch);
  }
  return whole;
}

/// Lays one child's lid on the highest of its corners, and raises it by all that floats may lose.
void fit_lid(Node& node, std::size_t lane, std::span<const Leaf> leaves, double reach) {
  const Vec2 slope{node.slope_x[lane], node.slope_y[lane]};
  contact::Floats highest;
  highest.fill(-HUGE_VALF);
  for (const Leaf& leaf : leaves) {
    for (std::size_t k = 0; k < 3; ++k) {
      for (std::size_t i = 0; i < fan; ++i) {
        const float height = leaf.z[k][i] -
                             (leaf.x[k][i] - node.centre_x[lane]) * node.slope_x[lane] -
                             (leaf.y[k][i] - node.centre_y[lane]) * node.slope_y[lane];
        highest[i] = height > highest[i] ? height : highest[i];
      }
    }
  }
  const double loss =
      2 * contact::float_error * reach * (1 + std::abs(slope.x) + std::abs(slope.y));
  node.lid[lane] = static_cast<float>(std::ranges::max(highest) + loss);
}

template <class T>
std::span<const T> run_of(const std::vector<T>& all, std::size_t number, std::size_t size) {
  return std::span(all).subspan(number * size, std::min(size, all.size() - number * size));
}

}  // namespace

ContactIndex::Tree::Tree(const Mesh& mesh, const Context& context) {
  if (mesh.empty()) return;
  const Context quiet = context.quiet();
  const Box bounds = mesh.bounds();
  origin = mix(bounds.min, bounds.max, 0.5);
  reach = std::max({bounds.size().x, bounds.size().y, bounds.size().z}) / 2;

  std::vector<Item> items(mesh.triangles.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto [a, b, c] = mesh.triangle(i);
    const Vec3 centre = (a + b + c) / 3 - origin;
    items[i] = {
        {static_cast<float>(centre.x), static_cast<float>(centre.y), static_cast<float>(centre.z)},
        static_cast<std::uint32_t>(i)};
  }
  arrange(items, quiet);

  leaves.resize((items.size() + fan - 1) / fan);
  std::vector<Patch> patches(leaves.size());
  quiet.parallel_for(leaves.size(), [&](std::size_t i) {
    patches[i] = fill_leaf(leaves[i], run_of(items, i, fan), mesh, origin);
  });
  for (std::size_t leaves_each = 1; patches.size() > 1; leaves_each *= fan) {
    std::vector<Node>& tier = tiers.emplace_back((patches.size() + fan - 1) / fan);
    std::vector<Patch> above(tier.size());
    tier.back().top.fill(-HUGE_VALF);
    quiet.parallel_for(tier.size(), [&](std::size_t i) {
      const std::size_t count = run_of(patches, i, fan).size();
      for (std::size_t lane = 0; lane < count; ++lane) {
        const Patch& patch = patches[i * fan + lane];
        describe(tier[i], lane, patch, slope_across(patch.normal, 16));
        fit_lid(tier[i], lane, run_of(leaves, i * fan + lane, leaves_each), reach);
        tier[i].mean_half +=
            (tier[i].half_x[lane] + tier[i].half_y[lane]) / static_cast<float>(2 * count);
        include(above[i], patch);
      }
    });
    patches = std::move(above);
  }
}

}  // namespace kezuri
