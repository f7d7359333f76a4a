#include "surface_samples.hpp"

#include <unordered_map>

namespace kezuri::verify {
namespace {

/// Halves large triangles, and merges the corners that share a cell of a grid.
class Sampler {
 public:
  Sampler(Vec3 origin, double cell, double share) : origin_(origin), cell_(cell), share_(share) {}

  void add(const Triangle& patch, const Triangle& source) {
    const auto edge = [&](std::size_t i) { return length(patch[(i + 1) % 3] - patch[i]); };
    std::size_t longest = edge(1) > edge(0) ? 1 : 0;
    if (edge(2) > edge(longest)) longest = 2;
    if (edge(longest) <= 2 * cell_) return sample(patch, source);
    const Vec3 a = patch[longest];
    const Vec3 b = patch[(longest + 1) % 3];
    const Vec3 c = patch[(longest + 2) % 3];
    add({a, (a + b) / 2, c}, source);
    add({(a + b) / 2, b, c}, source);
  }

  SampledSurface finish() {
    return {std::move(samples_), {std::move(vertices_), std::move(triangles_)}, std::sqrt(share_)};
  }

 private:
  std::uint32_t vertex_at(Vec3 point, Vec3 normal) {
    const Vec3 place = (point - origin_) / cell_;
    const auto key = static_cast<std::uint64_t>(place.x) << 40U |
                     static_cast<std::uint64_t>(place.y) << 20U |
                     static_cast<std::uint64_t>(place.z);
    const auto [found, is_new] =
        cells_.try_emplace(key, static_cast<std::uint32_t>(vertices_.size()));
    if (is_new) {
      vertices_.push_back(point);
      normals_.push_back(normal);
    }
    // A point on two faces stands for its cell, so that the view keeps the part's edges.
    const Vec3 first_normal = normals_[found->second];
    Vec3& vertex = vertices_[found->second];
    if (dot(normal, first_normal) < 0.8 && std::abs(dot(point - vertex, first_normal)) < cell_ / 8)
      vertex = point;
    return found->second;
  }

  void sample(const Triangle& patch, const Triangle& source) {
    const std::size_t known = vertices_.size();
    const Vec3 normal = unit(area_normal(source));
    const std::array corners{vertex_at(patch[0], normal), vertex_at(patch[1], normal),
                             vertex_at(patch[2], normal)};
    if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0]) {
      triangles_.push_back(corners);
    }
    owed_ += length(area_normal(patch));
    const auto count = std::max<std::size_t>(std::lround(owed_ / share_), vertices_.size() > known);
    for (std::size_t i = 0; i < count; ++i) {
      // Steps by the inverse powers of the plastic number fill a square evenly.
      scatter_ = {std::fmod(scatter_.x + 0.7548776662466927, 1.0),
                  std::fmod(scatter_.y + 0.5698402909980532, 1.0)};
      const Vec2 weights = scatter_.x + scatter_.y > 1 ? Vec2{1, 1} - scatter_ : scatter_;
      samples_.push_back(
          {patch[0] + (patch[1] - patch[0]) * weights.x + (patch[2] - patch[0]) * weights.y,
           &source, owed_ / static_cast<double>(count), corners});
    }
    if (count > 0) owed_ = 0;
  }

  Vec3 origin_;
  double cell_, share_;
  double owed_ = 0;  ///< Area passed since the last sample.
  Vec2 scatter_;
  std::unordered_map<std::uint64_t, std::uint32_t> cells_;
  std::vector<Vec3> vertices_, normals_;
  std::vector<std::array<std::uint32_t, 3>> triangles_;
  std::vector<Sample> samples_;
};

}  // namespace

SampledSurface sample_surface(const MeshTree& mesh, std::size_t count, const Context& context) {
  double area = 0;
  for (const Triangle& triangle : mesh.triangles()) area += length(area_normal(triangle));
  if (!(area > 0)) return {};
  const double cell = std::max(std::sqrt(area / 15'000), length(mesh.bounds().size()) / 1000);
  Sampler sampler(mesh.bounds().min - Vec3{cell, cell, cell} / 2, cell,
                  area / static_cast<double>(count));
  std::size_t done = 0;
  for (const Triangle& triangle : mesh.triangles()) {
    if (++done % 256 == 0) context.stop_if_cancelled();
    if (length(area_normal(triangle)) > 1e-12 * square(cell)) sampler.add(triangle, triangle);
  }
  return sampler.finish();
}

}  // namespace kezuri::verify
