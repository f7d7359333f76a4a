// The tree's float bounds must never change an answer, by so much as a bit.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "contact/tree.hpp"
#include "kezuri/context.hpp"
#include "support/shapes.hpp"

namespace kezuri {
namespace {

/// Keeps each corner, but moves it by `place`.
Mesh placed(Mesh mesh, const std::function<Vec3(Vec3)>& place) {
  std::vector<Vec3> vertices(mesh.vertices.size());
  std::ranges::transform(mesh.vertices, vertices.begin(), place);
  mesh.vertices = std::move(vertices);
  return mesh;
}

/// Slivers, ties, walls, near ties, and coordinates that floats hold badly.
std::vector<Mesh> awkward_meshes() {
  std::mt19937 random(2);
  const Mesh pocket = test::pocket_block({30, 30, 10.1}, {16, 16}, 3, 6);
  const Mesh bowl = test::sheet({4, 4}, 12, [](Vec2 p) {
    return -std::sqrt(9 - square(length(p - Vec2{2, 2})));
  });
  const Mesh steps = test::sheet({30, 30}, 12, [](Vec2 p) { return 0.1 * std::floor(p.x / 9); });
  return {test::triangle_soup(random, 300, 30),
          pocket,
          bowl,
          steps,
          placed(steps,
                 [](Vec3 v) {
                   return v + Vec3{0, 0, 1e-9 * std::sin(v.x * v.y)};
                 }),
          placed(pocket,
                 [](Vec3 v) {
                   return v + Vec3{98765.4321, -54321.1, 7777.7};
                 }),
          placed(test::triangle_soup(random, 100, 30),
                 [](Vec3 v) {
                   return Vec3{v.x * 100, v.x * 100 + v.y, v.z};
                 }),
          placed(bowl, [](Vec3 v) { return v / 1000; })};
}

struct Attempt {
  Cutter cutter;
  Vec3 from, to;
};

/// Near a corner of the mesh. Many have it right on the cutter's axis, rim or flat's edge.
Attempt attempt_on(const Mesh& mesh, std::mt19937& random) {
  constexpr std::array<Cutter, 8> shapes{
      {{3, 0}, {3, 3}, {3, 1}, {3, 1e-4}, {3, 2.99}, {25, 6}, {1e-9, 0}, {0.05, 0.05}}};
  std::uniform_real_distribution<double> share(-1, 1);
  const Cutter cutter = shapes.at(random() % shapes.size());
  const std::array offsets{0.0, cutter.radius, cutter.flat_radius(), 4 * share(random)};
  const auto way = [&] {
    const double angle =
        pi * (random() % 2 == 0 ? share(random) : std::round(4 * share(random)) / 2);
    return Vec3{std::cos(angle), std::sin(angle), 0};
  };
  const Vec3 from =
      mesh.vertices[random() % mesh.vertices.size()] + way() * offsets.at(random() % 4);
  const Vec3 along = way() * std::pow(100, share(random)) / 4;
  return {cutter, from, from + along + Vec3{0, 0, random() % 2 == 0 ? 0 : 3 * share(random)}};
}

template <class Work>
void with_each_instruction_set(Work work) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target | HWY_STATIC_TARGET);
    work();
  }
  hwy::SetSupportedTargetsForTest(0);
}

/// One triangle, with a tree whose floats are so vague that they rule nothing out.
struct Lone {
  Mesh mesh;
  ContactIndex::Tree tree{mesh, {}};

  explicit Lone(const Triangle& triangle) : mesh(weld({triangle})) { tree.reach = 1e12; }
};

TEST(Search, FindsExactlyWhatTryingEveryTriangleGives) {
  const char* soak = std::getenv("KEZURI_SOAK");
  const int rounds = soak != nullptr ? 100 * std::atoi(soak) : 150;
  std::mt19937 random(3);
  for (const Mesh& mesh : awkward_meshes()) {
    const ContactIndex index(mesh);
    std::vector<Lone> lones;
    lones.reserve(mesh.triangles.size());
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) lones.emplace_back(mesh.triangle(i));
    for (int round = 0; round < rounds && !HasFailure(); ++round) {
      const Attempt attempt = attempt_on(mesh, random);
      double height = -infinity;
      double lift = 0;
      for (const Lone& lone : lones) {
        height = contact::drop(lone.tree, lone.mesh, attempt.cutter, attempt.from.xy(), height).z;
        lift = std::max(
            lift, contact::sweep(lone.tree, lone.mesh, attempt.cutter, attempt.from, attempt.to).z);
      }
      with_each_instruction_set([&] {
        EXPECT_EQ(index.drop(attempt.cutter, attempt.from.xy()).tip.z, height);
        EXPECT_EQ(index.drop(attempt.cutter, attempt.from.xy(), height - 1e-10).tip.z, height);
        EXPECT_FALSE(index.drop(attempt.cutter, attempt.from.xy(), height).touches());
        EXPECT_EQ(index.sweep_between(attempt.cutter, attempt.from, attempt.to).lift, lift);
      });
    }
  }
}

TEST(Search, EveryInstructionSetBreaksTiesAlike) {
  for (const Mesh& mesh : awkward_meshes()) {
    const ContactIndex index(mesh);
    std::vector<std::vector<double>> answers;
    with_each_instruction_set([&] {
      std::mt19937 random(5);
      std::vector<double>& answer = answers.emplace_back();
      for (int round = 0; round < 500; ++round) {
        const auto [cutter, from, to] = attempt_on(mesh, random);
        const Contact contact = index.drop(cutter, from.xy());
        answer.insert(answer.end(), {contact.point.x, contact.point.y, 1.0 * contact.triangle,
                                     index.sweep(cutter, from, to).along,
                                     index.escape(cutter, from, to.xy(), 1e-4).value_or(Vec2{}).x});
      }
    });
    for (const auto& answer : answers) EXPECT_EQ(answer, answers.front());
  }
}

TEST(Search, ATreeBuiltOnManyThreadsIsTheSame) {
  const Mesh mesh = test::sheet({30, 30}, 70, [](Vec2 p) { return std::floor(p.x / 9); });
  const ContactIndex one(mesh);
  const ContactIndex many(mesh, {.threads = 4});
  std::mt19937 random(6);
  for (int round = 0; round < 500; ++round) {
    const auto [cutter, from, to] = attempt_on(mesh, random);
    EXPECT_EQ(one.drop(cutter, from.xy()).triangle, many.drop(cutter, from.xy()).triangle);
  }
}

}  // namespace
}  // namespace kezuri
