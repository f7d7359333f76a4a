#include "contact/tree.hpp"
#include "kezuri/context.hpp"

namespace kezuri {

ContactIndex::ContactIndex(const Mesh& mesh) : ContactIndex(mesh, {.threads = 1}) {}

ContactIndex::ContactIndex(const Mesh& mesh, const Context& context)
    : mesh_(mesh), tree_(std::make_shared<const Tree>(mesh, context)) {}

Contact ContactIndex::drop(Cutter cutter, Vec2 at, double floor) const {
  const contact::Hit hit = contact::drop(*tree_, mesh_, cutter, at, floor);
  Contact contact{.tip = at_height(at, hit.z), .triangle = hit.triangle};
  if (contact.touches()) {
    const auto [a, b, c] = mesh_.triangle(hit.triangle);
    contact.point = a + (b - a) * hit.u + (c - a) * hit.v;
  }
  return contact;
}

Clash ContactIndex::sweep_between(Cutter cutter, Vec3 from, Vec3 to) const {
  if (length((to - from).xy()) < 1e-12) return {};
  const contact::Hit hit = contact::sweep(*tree_, mesh_, cutter, from, to);
  return {hit.z, hit.u};
}

Clash ContactIndex::sweep(Cutter cutter, Vec3 from, Vec3 to) const {
  Clash worst = sweep_between(cutter, from, to);
  for (const auto& [end, along] : {std::pair{from, 0.0}, std::pair{to, 1.0}}) {
    const contact::Hit hit = contact::drop(*tree_, mesh_, cutter, end.xy(), end.z + worst.lift);
    if (hit.triangle != Contact::none) worst = {hit.z - end.z, along};
  }
  return worst;
}

std::optional<Vec2> ContactIndex::escape(Cutter cutter, Vec3 from, Vec2 to,
                                         double precision) const {
  const auto free = contact::escape(*this, cutter, {from.xy()}, from.z, to, precision);
  return free ? std::optional(free->at) : std::nullopt;
}

std::optional<contact::Spot> contact::escape(const ContactIndex& index, Cutter cutter, Spot from,
                                             double z, Vec2 to, double precision) {
  if (from.triangle == Contact::none) from.triangle = index.drop(cutter, from.at, z).triangle;
  if (from.triangle == Contact::none) return from;
  const double whole = length(to - from.at);
  const Vec2 direction = unit(to - from.at);
  std::uint32_t triangle = from.triangle;
  for (double travelled = 0; travelled < whole;) {
    travelled = leave(index.mesh().triangle(triangle), cutter, at_height(from.at, z), direction,
                      travelled, whole, precision);
    const Vec2 at = travelled >= whole ? to : from.at + direction * travelled;
    const Contact next = index.drop(cutter, at, z);
    if (!next.touches()) return Spot{at, triangle};
    triangle = next.triangle;
  }
  return std::nullopt;
}

}  // namespace kezuri
