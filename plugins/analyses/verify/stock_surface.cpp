// A surface net: the columns are sampled at even levels, each cell of that grid that the surface
// passes through gets a vertex, and each edge of the grid that it crosses gets a face.
#include "stock_surface.hpp"

#include <bitset>
#include <unordered_map>

namespace kezuri::verify {
namespace {

constexpr std::size_t most_levels = 256;
using Levels = std::bitset<most_levels>;
using Node = std::array<std::size_t, 3>;

class SurfaceNet {
 public:
  /// Positions are in columns from the first for X and Y, and in millimetres for Z.
  SurfaceNet(const std::vector<Column>& columns, std::size_t width, Span heights, double spacing)
      : columns_(columns),
        width_(width),
        levels_(static_cast<std::size_t>(
            std::clamp(heights.size() / spacing, 16.0, static_cast<double>(most_levels - 3)))),
        rise_(heights.size() / static_cast<double>(levels_)),
        floor_(heights.low - rise_ / 2),
        solid_(columns.size()) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      fill(solid_[i], columns[i].top);
      for (const Span& span : columns[i].below) fill(solid_[i], span);
    }
  }

  void add_faces_of_row(std::size_t y) {
    for (std::size_t x = 0; x + 1 < width_; ++x) {
      const Levels& here = solid_[y * width_ + x];
      const std::array changes{here ^ solid_[y * width_ + x + 1],
                               here ^ solid_[(y + 1) * width_ + x], here ^ here >> 1};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        if (changes[axis].none()) continue;
        for (std::size_t level = 0; level <= levels_; ++level) {
          if (changes[axis][level]) add_face({x, y, level}, axis, here[level]);
        }
      }
    }
  }

  /// Columns do not say where a wall stands between them, so its steps are evened out.
  void straighten_walls() {
    std::vector<Vec3> pulls(vertices_.size());
    const auto pull = [&](std::uint32_t a, std::uint32_t b) {
      if (!on_wall_[a] || !on_wall_[b]) return;
      pulls[a] = pulls[a] + at_height(vertices_[b].xy(), 1);
      pulls[b] = pulls[b] + at_height(vertices_[a].xy(), 1);
    };
    for (int round = 0; round < 12; ++round) {
      std::ranges::fill(pulls, Vec3{});
      for (const auto& face : faces_) {
        for (std::size_t i = 0; i < 4; ++i) pull(face[i], face[(i + 1) % 4]);
      }
      for (std::size_t i = 0; i < vertices_.size(); ++i) {
        if (pulls[i].z == 0) continue;
        const Vec2 aim = mix(vertices_[i].xy(), pulls[i].xy() / pulls[i].z, 0.8);
        vertices_[i].x = std::clamp(aim.x, cells_[i].x, cells_[i].x + 1);
        vertices_[i].y = std::clamp(aim.y, cells_[i].y, cells_[i].y + 1);
      }
    }
  }

  const std::vector<Vec3>& vertices() const { return vertices_; }
  const std::vector<std::array<std::uint32_t, 4>>& faces() const { return faces_; }

 private:
  double height_at(std::size_t level) const { return floor_ + rise_ * static_cast<double>(level); }

  /// A thin floor takes the nearest level, so that it does not show as a hole.
  void fill(Levels& solid, const Span& span) const {
    if (span.size() < 0.01) return;
    const auto level = [&](double place) {
      return static_cast<std::size_t>(std::clamp(place, 1.0, static_cast<double>(levels_)));
    };
    const std::size_t last = level((span.high - floor_) / rise_);
    for (std::size_t i = std::min(level((span.low - floor_) / rise_ + 1), last); i <= last; ++i)
      solid.set(i);
  }

  /// Where a column's material ends or starts, between `level` and the next.
  double end_of(std::size_t index, std::size_t level) const {
    const auto end = solid_[index][level] ? &Span::high : &Span::low;
    const double middle = height_at(level) + rise_ / 2;
    double nearest = columns_[index].top.*end;
    for (const Span& span : columns_[index].below) {
      if (std::abs(span.*end - middle) < std::abs(nearest - middle)) nearest = span.*end;
    }
    return nearest;
  }

  std::uint32_t vertex_in(const Node& cell) {
    const auto [x, y, level] = cell;
    const auto [found, is_new] = known_.try_emplace((y * width_ + x) * most_levels + level,
                                                    static_cast<std::uint32_t>(vertices_.size()));
    if (!is_new) return found->second;

    const Vec2 corner{static_cast<double>(x), static_cast<double>(y)};
    Vec3 sum;
    double ends = 0;
    Levels any;
    Levels all = ~Levels();
    for (const std::size_t up_y : {0U, 1U}) {
      for (const std::size_t up_x : {0U, 1U}) {
        const std::size_t index = (y + up_y) * width_ + x + up_x;
        any |= solid_[index];
        all &= solid_[index];
        if (solid_[index][level] == solid_[index][level + 1]) continue;
        const Vec2 offset{static_cast<double>(up_x), static_cast<double>(up_y)};
        sum = sum + at_height(corner + offset, end_of(index, level));
        ++ends;
      }
    }
    vertices_.push_back(
        ends > 0 ? sum / ends : at_height(corner + Vec2{0.5, 0.5}, height_at(level) + rise_ / 2));
    cells_.push_back(corner);
    const Levels mixed = any & ~all;
    on_wall_.push_back((mixed[level] && level > 0 && mixed[level - 1]) ||
                       (mixed[level + 1] && (mixed[level] || mixed[level + 2])));
    return found->second;
  }

  /// Joins the four cells round the edge that leaves `node` along `axis`.
  void add_face(Node node, std::size_t axis, bool outward) {
    std::array<std::uint32_t, 4>& face = faces_.emplace_back();
    face[0] = vertex_in(node);
    --node[(axis + 1) % 3];
    face[1] = vertex_in(node);
    --node[(axis + 2) % 3];
    face[2] = vertex_in(node);
    ++node[(axis + 1) % 3];
    face[3] = vertex_in(node);
    if (!outward) std::swap(face[1], face[3]);
  }

  const std::vector<Column>& columns_;
  std::size_t width_, levels_;
  double rise_, floor_;  ///< Level 0 lies at `floor_`, under the stock.
  std::vector<Levels> solid_;
  std::unordered_map<std::size_t, std::uint32_t> known_;
  std::vector<Vec3> vertices_;
  std::vector<Vec2> cells_;
  std::vector<bool> on_wall_;
  std::vector<std::array<std::uint32_t, 4>> faces_;
};

std::size_t pitches_in(double distance, double pitch) {
  return static_cast<std::size_t>(std::lround(distance / pitch));
}

}  // namespace

StockSurface::StockSurface(const Box& stock, const std::vector<Vec2>& corners, double pitch)
    : stock_(stock), pitch_(pitch) {
  if (corners.empty()) return;
  Box all;
  for (const Vec2 corner : corners) all.include(at_height(corner, 0));
  first_ = all.min.xy();
  const Vec3 size = stock.size();
  const double area = 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
  const double spacing = std::max(std::sqrt(area / 110'000), length(size.xy()) / 700);
  stride_ = static_cast<std::size_t>(std::ceil(spacing / pitch));
  const auto count = [&](double span) {
    return (pitches_in(span, pitch) + StockPatch::side) / stride_ + 3;
  };
  width_ = count(all.size().x);
  columns_.resize(width_ * count(all.size().y));
}

void StockSurface::keep(const StockPatch& patch, Vec2 corner) {
  const std::size_t left = pitches_in(corner.x - first_.x, pitch_);
  const std::size_t front = pitches_in(corner.y - first_.y, pitch_);
  for (std::size_t y = front; y < front + StockPatch::side; ++y) {
    if (y % stride_ != 0) continue;
    for (std::size_t x = left; x < left + StockPatch::side; ++x) {
      if (x % stride_ != 0) continue;
      columns_[(y / stride_ + 1) * width_ + x / stride_ + 1] = patch.column(x - left, y - front);
    }
  }
}

Mesh StockSurface::mesh(const Context& context) const {
  if (columns_.empty() || stock_.size().z <= 0) return {};
  const double spacing = pitch_ * static_cast<double>(stride_);
  SurfaceNet net(columns_, width_, {stock_.min.z, stock_.max.z}, spacing);
  for (std::size_t y = 0; y + 1 < columns_.size() / width_; ++y) {
    context.stop_if_cancelled();
    net.add_faces_of_row(y);
  }
  net.straighten_walls();

  std::vector<Vec3> vertices = net.vertices();
  for (Vec3& vertex : vertices) {
    const Vec2 place = first_ + (vertex.xy() - Vec2{1, 1}) * spacing;
    vertex = nearest_in(stock_, from_lattice(at_height(place, vertex.z)));
  }
  std::vector<std::array<std::uint32_t, 3>> triangles;
  triangles.reserve(2 * net.faces().size());
  for (const auto& [a, b, c, d] : net.faces()) {
    triangles.push_back({a, b, c});
    triangles.push_back({a, c, d});
  }
  return {std::move(vertices), std::move(triangles)};
}

}  // namespace kezuri::verify
