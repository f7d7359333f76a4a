// Exact contact with the few triangles that the bounds could not rule out. Each side of a triangle
// takes a lane, so that two triangles already fill a vector.
#if defined(KEZURI_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef KEZURI_BATCH_INL
#undef KEZURI_BATCH_INL
#else
#define KEZURI_BATCH_INL
#endif

#include "contact/touch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kezuri::contact::HWY_NAMESPACE {

template <std::size_t size>
struct alignas(64) Columns {
  std::array<double, size> x, y, z;

  HWY_INLINE void set(std::size_t i, Vec3 point) {
    x[i] = point.x;
    y[i] = point.y;
    z[i] = point.z;
  }
  HWY_INLINE Points from(std::size_t i, std::size_t end) const {
    const Mask filled = hn::FirstN(tag, end - i);
    return {hn::MaskedLoad(filled, tag, &x[i]), hn::MaskedLoad(filled, tag, &y[i]),
            hn::MaskedLoad(filled, tag, &z[i])};
  }
};

/// The highest touch so far, and where in the tree its triangle is.
struct Best : Hit {
  std::size_t place = 0;
};

class Batch {
 public:
  /// A drop has no move, and starts at height 0.
  Batch(Cutter cutter, Vec3 from, Vec3 move) : cutter_(cutter), from_(from), move_(move) {}

  bool empty() const { return count_ == 0; }
  bool full() const { return count_ == width; }

  /// No touch with something as high as `top` is higher than `top` less this.
  double lowest() const { return from_.z + std::min(0.0, move_.z); }

  HWY_INLINE void add(const Mesh& mesh, const Leaf& leaf, std::size_t place) {
    entries_[count_] = {leaf.exact_top[place % fan] - lowest(), place, leaf.triangle[place % fan]};
    const Triangle corners = mesh.triangle(leaf.triangle[place % fan]);
    for (std::size_t k = 0; k < 3; ++k) {
      const Vec3 corner = corners[k] - from_;
      corners_[k].set(count_, corner);
      starts_.set(3 * count_ + k, corner);
      ends_.set(3 * count_ + (k + 2) % 3, corner);
    }
    ++count_;
  }

  /// These two leave the batch empty.
  template <Shape shape>
  void drop(Best& best) {
    for (std::size_t i = 0; i < count_; i += lanes) {
      const Points a = corners_[0].from(i, count_);
      const Facet<shape> facet(cutter_, between(a, corners_[1].from(i, count_)),
                               between(a, corners_[2].from(i, count_)));
      keep<1>(facet.touch(a, Outline::triangle), i, best);
    }
    for (std::size_t i = 0; i < 3 * count_; i += lanes) {
      const Points start = starts_.from(i, 3 * count_);
      const Edge<shape> edge(between(start, ends_.from(i, 3 * count_)));
      keep<3>(edge.touch(cutter_, start, all(best.z)), i, best, true);
    }
    count_ = 0;
  }

  template <Shape shape>
  void sweep(Best& best) {
    const Points backward = all(-move_);
    for (std::size_t i = 0; i < 3 * count_; i += lanes)
      keep<3>(touch_swept<shape>(cutter_, starts_.from(i, 3 * count_), ends_.from(i, 3 * count_),
                                 backward, all(best.z)),
              i, best);
    count_ = 0;
  }

 private:
  struct Entry {
    double ceiling;
    std::size_t place;
    std::uint32_t triangle;
  };

  /// The lanes are numbered from `first`, and each triangle has `per_triangle` of them.
  template <std::size_t per_triangle>
  HWY_INLINE void keep(const Touch& touch, std::size_t first, Best& best, bool on_sides = false) {
    const Mask filled = hn::FirstN(tag, per_triangle * count_ - first);
    unsigned rivals = bits_of(tag, hn::And(filled, touch.z >= all(best.z)));
    if (rivals == 0) return;
    Row z, u, v;
    hn::StoreU(touch.z, tag, z.data());
    hn::StoreU(touch.u, tag, u.data());
    hn::StoreU(touch.v, tag, v.data());
    for (; rivals != 0; rivals &= rivals - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(rivals));
      const Entry& entry = entries_[(first + lane) / per_triangle];
      const double height = std::min(z[lane], entry.ceiling);
      if (height < best.z || (height == best.z && entry.place >= best.place)) continue;
      best = {{height, u[lane], v[lane], entry.triangle}, entry.place};
      if (!on_sides) continue;
      const std::array<double, 4> shares{0, u[lane], 1 - u[lane], 0};
      best.u = shares[(first + lane) % 3 + 1];
      best.v = shares[(first + lane) % 3];
    }
  }

  Cutter cutter_;
  Vec3 from_, move_;
  std::size_t count_ = 0;
  std::array<Entry, width> entries_;
  std::array<Columns<width>, 3> corners_;
  Columns<3 * width> starts_, ends_;
};

}  // namespace kezuri::contact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
