#include <span>

#include "surface/tip_surface.hpp"

namespace kezuri {
namespace {

struct Facet {
  double low, high;
  double area;  ///< Seen from above.
  std::size_t triangle;
};

/// The area that lies between two heights, each facet's being spread evenly over its own.
double area_between(std::span<const Facet> facets, double low, double high) {
  double area = 0;
  for (const Facet& facet : facets) {
    if (facet.high <= low || facet.low >= high) continue;
    const double overlap = std::min(facet.high, high) - std::max(facet.low, low);
    area += facet.high > facet.low ? facet.area * overlap / (facet.high - facet.low) : facet.area;
  }
  return area;
}

struct Candidate {
  std::size_t begin, end;
  double area;
};

/// Runs of level facets, sorted by height, that are no taller than `noise`. The largest is first.
std::vector<Candidate> candidates_in(const std::vector<Facet>& level, double noise,
                                     double least_area) {
  std::vector<Candidate> candidates;
  std::size_t end = 0;
  double area = 0;
  for (std::size_t begin = 0; begin < level.size(); ++begin) {
    const std::size_t end_before = end;
    while (end < level.size() && level[end].high <= level[begin].high + noise)
      area += level[end++].area;
    if (end > end_before && area >= least_area) candidates.push_back({begin, end, area});
    area -= level[begin].area;
  }
  std::ranges::stable_sort(candidates, std::greater{}, &Candidate::area);
  return candidates;
}

/// Whether the tool comes to rest on the face anywhere. Points are spread over it by area, since
/// the middle of a large facet may lie under another solid.
bool reached(const TipSurface& surface, const std::vector<Facet>& level, Candidate run,
             double top) {
  constexpr int samples = 600;
  const double radius = surface::padded(surface).radius;
  std::size_t i = run.begin;
  double area_before = 0;
  for (int k = 0; k < samples; ++k) {
    while (i + 1 < run.end && area_before + level[i].area < run.area * (k + 0.5) / samples)
      area_before += level[i++].area;
    // Steps of two irrational fractions cover a triangle evenly.
    const auto [a, b, c] = surface.part().mesh().triangle(level[i].triangle);
    const Vec3 point = mix(a, mix(b, c, std::fmod(k * 0.7548776662, 1)),
                           std::sqrt(std::fmod(k * 0.569840291 + 0.5, 1)));
    const Vec2 aside = Vec2{std::cos(k), std::sin(k)} * (0.95 * radius);
    for (const Vec2 at : {point.xy(), point.xy() + aside}) {
      const Contact contact = surface.at(at);
      const bool on_face =
          contact.touches() && contact.point.z >= level[i].low - surface.tolerance();
      if (on_face && contact.tip.z <= top + surface.tolerance()) return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Flat> surface::find_flats(const TipSurface& surface, double noise) {
  // A flat holds far more area than the heights just above and under it. A crown does not.
  constexpr double contrast = 4;
  const double least_area = std::min(1.0, square(surface.cutter().radius) / 4);
  const Mesh& mesh = surface.part().mesh();
  std::vector<Facet> facets;
  std::vector<Facet> level;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const auto [a, b, c] = mesh.triangle(i);
    const Vec3 normal = cross(b - a, c - a);
    const Facet facet{std::min({a.z, b.z, c.z}), std::max({a.z, b.z, c.z}), std::abs(normal.z) / 2,
                      i};
    if (length(normal.xy()) >= facet.area) continue;
    facets.push_back(facet);
    if (facet.high - facet.low <= noise) level.push_back(facet);
  }
  std::ranges::stable_sort(level, {}, &Facet::high);

  std::vector<Flat> flats;
  std::vector<bool> taken(level.size());
  for (const Candidate& run : candidates_in(level, noise, least_area)) {
    if (taken[run.begin] || taken[run.end - 1]) continue;
    Flat flat{infinity, -infinity};
    for (std::size_t i = run.begin; i < run.end; ++i) {
      taken[i] = true;
      // Stray slivers of a neighbouring fillet must not lift the level off the face.
      if (level[i].area * static_cast<double>(run.end - run.begin) < run.area / 2) continue;
      flat = {std::min(flat.low, level[i].low), std::max(flat.high, level[i].high)};
    }
    const auto stands_out = [&](std::span<const Facet> among) {
      return run.area >= contrast * std::max(area_between(among, flat.high, flat.high + noise),
                                             area_between(among, flat.low - noise, flat.low));
    };
    // A fine mesh has a candidate at every height. Its few neighbours are enough to turn it down.
    const auto from = std::ranges::lower_bound(level, flat.low - noise, {}, &Facet::high);
    const auto to =
        std::ranges::upper_bound(from, level.end(), flat.high + 2 * noise, {}, &Facet::high);
    if (!stands_out({from, to}) || !stands_out(facets)) continue;
    flat = {flat.low + surface.allowance(), flat.high + surface.allowance()};
    if (reached(surface, level, run, flat.high)) flats.push_back(flat);
  }
  std::ranges::sort(flats, std::greater{}, &Flat::high);
  return flats;
}

}  // namespace kezuri
