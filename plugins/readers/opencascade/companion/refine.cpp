// OpenCASCADE takes a deflection only as a hint, and takes minutes over a fine one. So it draws the
// edges finely and the faces roughly, and each face is then divided until it measures true.
#include <fmt/core.h>

#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Poly_Triangulation.hxx>
#include <map>
#include <unordered_map>

#include "cad.hpp"

namespace kezuri::cad {
namespace {

/// On a surface that bends evenly, a triangle sags at most this much more than its edges.
constexpr double inner_sag = 4.0 / 3;
constexpr int max_divisions = 10;

struct Node {
  Vec2 uv;
  Vec3 on_surface, along_u, along_v;
  Vec3 place;  ///< On an edge of the model it may lie off the surface; that gap is the file's own.

  /// Of u and v. At a pole, one of them means nothing.
  Vec2 weights() const {
    const Vec2 speed{length(along_u), length(along_v)};
    return {speed.x < 1e-7 * speed.y ? 1e-100 : speed.x + 1e-100,
            speed.y < 1e-7 * speed.x ? 1e-100 : speed.y + 1e-100};
  }
};

class Refiner {
 public:
  Refiner(const TopoDS_Face& face, const Poly_Triangulation& rough, double tolerance)
      : surface_(face), tolerance_(tolerance) {
    std::map<std::array<double, 3>, int> poles;
    std::vector<int> node_of(rough.NbNodes() + 1);
    for (int i = 1; i <= rough.NbNodes(); ++i) {
      Node node = node_at({rough.UVNode(i).X(), rough.UVNode(i).Y()});
      node.place = vec(rough.Node(i).XYZ());
      node_of[i] = add(node);
      if (std::min(node.weights().x, node.weights().y) > 1e-99) continue;
      const auto [x, y, z] = node.place;
      node_of[i] = poles.try_emplace({x, y, z}, node_of[i]).first->second;
    }
    std::unordered_map<std::uint64_t, int> uses;
    for (int i = 1; i <= rough.NbTriangles(); ++i) {
      const Poly_Triangle& corners = rough.Triangle(i);
      const std::array t{node_of[corners(1)], node_of[corners(2)], node_of[corners(3)]};
      if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0]) continue;
      rough_.push_back(t);
      for (int k = 0; k < 3; ++k) ++uses[key_of(t[k], t[(k + 1) % 3])];
    }
    // The rim is shared with other faces, so it stays as it is.
    for (const auto& [edge, count] : uses) {
      if (count != 1) continue;
      middles_[edge] = whole;
      note_sag(middle_of(std::array{static_cast<int>(edge >> 32U), static_cast<int>(edge)}).second);
    }
    // The rim is no truer than the file's own precision, and dividing would never make it so.
    tolerance_ = std::max(tolerance_, mesh_.deviation * inner_sag);
  }

  FaceMesh refined(std::atomic<std::size_t>& count, const Context& context) {
    for (const auto& [a, b, c] : rough_) {
      context.stop_if_cancelled();
      const std::size_t before = mesh_.triangles.size();
      divide(a, b, c, 0);
      check_triangle_count(count += mesh_.triangles.size() - before);
    }
    return std::move(mesh_);
  }

 private:
  static constexpr int whole = -1;

  static std::uint64_t key_of(int a, int b) {
    return static_cast<std::uint64_t>(std::min(a, b)) << 32U | std::max(a, b);
  }

  int add(const Node& node) {
    nodes_.push_back(node);
    return static_cast<int>(nodes_.size()) - 1;
  }

  void note_sag(double sag) { mesh_.deviation = std::max(mesh_.deviation, sag); }

  Node node_at(Vec2 uv) const {
    gp_Pnt point;
    gp_Vec along_u;
    gp_Vec along_v;
    surface_.D1(uv.x, uv.y, point, along_u, along_v);
    return {uv, vec(point.XYZ()), vec(along_u.XYZ()), vec(along_v.XYZ()), vec(point.XYZ())};
  }

  /// The point of the surface over the middle of some nodes, by Gauss-Newton steps, and its gap.
  template <std::size_t count>
  std::pair<Node, double> middle_of(std::array<int, count> corners) const {
    Vec3 target;
    Vec2 sum;
    Vec2 weights;
    for (const int corner : corners) {
      const Node& node = nodes_[corner];
      const Vec2 weight = node.weights();
      target = target + node.on_surface / count;
      sum = sum + Vec2{node.uv.x * weight.x, node.uv.y * weight.y};
      weights = weights + weight;
    }
    Node best = node_at({sum.x / weights.x, sum.y / weights.y});
    double gap = length(target - best.on_surface);
    double stride = 1;
    for (int step = 0; step < 16 && gap > tolerance_ / 16; ++step) {
      const auto [u, v, off] = std::array{best.along_u, best.along_v, target - best.on_surface};
      const Vec2 move = Vec2{dot(off, u) * dot(v, v) - dot(off, v) * dot(u, v),
                             dot(off, v) * dot(u, u) - dot(off, u) * dot(u, v)} *
                        (stride / (dot(u, u) * dot(v, v) - square(dot(u, v))));
      if (!std::isfinite(move.x + move.y) || length(u * move.x + v * move.y) < 0.1 * gap) break;
      const Vec2 uv = best.uv + move;
      const Node next =
          node_at({std::clamp(uv.x, surface_.FirstUParameter(), surface_.LastUParameter()),
                   std::clamp(uv.y, surface_.FirstVParameter(), surface_.LastVParameter())});
      if (length(target - next.on_surface) >= gap) {
        stride /= 2;
        continue;
      }
      best = next;
      gap = length(target - next.on_surface);
    }
    return {best, gap};
  }

  /// Decided once for both of an edge's triangles, so no crack opens between them.
  int split(int a, int b, int depth) {
    const auto [known, is_new] = middles_.try_emplace(key_of(a, b), whole);
    if (!is_new) return known->second;
    const auto [node, sag] = middle_of(std::array{a, b});
    const bool can_help = depth < max_divisions && sag < span_of(a, b);
    if (sag * inner_sag > tolerance_ && can_help) return known->second = add(node);
    note_sag(sag * inner_sag);
    return whole;
  }

  double span_of(int a, int b) const { return length(nodes_[a].on_surface - nodes_[b].on_surface); }

  void divide(int a, int b, int c, int depth) {
    std::array corners{a, b, c};
    std::array middles{split(a, b, depth), split(b, c, depth), split(c, a, depth)};
    const auto splits = 3 - std::ranges::count(middles, whole);
    if (splits == 0) return keep(corners, depth);
    while (middles[0] == whole || (splits == 2 && middles[1] == whole)) {
      corners = {corners[1], corners[2], corners[0]};
      middles = {middles[1], middles[2], middles[0]};
    }
    const auto [p, q, r] = corners;
    const auto [pq, qr, rp] = middles;
    std::vector<std::array<int, 3>> parts;
    if (splits == 1) {
      parts = {{p, pq, r}, {pq, q, r}};
    } else if (splits == 3) {
      parts = {{p, pq, rp}, {pq, q, qr}, {qr, r, rp}, {pq, qr, rp}};
    } else if (middle_of(std::array{p, qr}).second < middle_of(std::array{pq, r}).second) {
      parts = {{pq, q, qr}, {p, pq, qr}, {p, qr, r}};
    } else {
      parts = {{pq, q, qr}, {p, pq, r}, {pq, qr, r}};
    }
    for (const auto& part : parts) divide(part[0], part[1], part[2], depth + 1);
  }

  /// A bump may hide between three true edges.
  void keep(std::array<int, 3> corners, int depth) {
    const auto [node, sag] = middle_of(corners);
    if (sag > tolerance_ && depth < max_divisions) {
      const int middle = add(node);
      for (int k = 0; k < 3; ++k) divide(corners[k], corners[(k + 1) % 3], middle, depth + 2);
      return;
    }
    note_sag(sag);
    mesh_.triangles.push_back(
        {nodes_[corners[0]].place, nodes_[corners[1]].place, nodes_[corners[2]].place});
  }

  BRepAdaptor_Surface surface_;
  double tolerance_;
  std::vector<Node> nodes_;
  std::vector<std::array<int, 3>> rough_;
  std::unordered_map<std::uint64_t, int> middles_;
  FaceMesh mesh_;
};

}  // namespace

void check_triangle_count(std::size_t count) {
  constexpr std::size_t max_triangles = 10'000'000;
  if (count <= max_triangles) return;
  throw BadInput(
      fmt::format("its mesh passes the limit of {} triangles; raise the tolerance", max_triangles));
}

FaceMesh refined_mesh(const TopoDS_Face& face, double tolerance, std::atomic<std::size_t>& count,
                      const Context& context) {
  TopLoc_Location place;
  const Handle(Poly_Triangulation) rough = BRep_Tool::Triangulation(face, place);
  if (rough.IsNull() || !rough->HasUVNodes()) return {};
  return Refiner(face, *rough, tolerance).refined(count, context);
}

}  // namespace kezuri::cad
