#include "kezuri/contact.hpp"

#include <gtest/gtest.h>

#include <sstream>

#include "kezuri/passes.hpp"
#include "support/brute.hpp"
#include "support/files.hpp"
#include "support/plugins.hpp"
#include "support/shapes.hpp"
#include "surface/tip_surface.hpp"

namespace kezuri {
namespace {

constexpr std::array<Cutter, 5> cutters{{{3, 0}, {3, 3}, {3, 1}, {3, 0.01}, {3, 2.99}}};

Tool tool_of(Cutter cutter) { return test::end_mill(2 * cutter.radius, cutter.corner); }

Vec3 anywhere(std::mt19937& random, double extent) {
  std::uniform_real_distribution<double> range(-3, extent + 3);
  return {range(random), range(random), range(random)};
}

TEST(Contact, RestsOnASlopeAsTheClosedFormSays) {
  const double slope = radians(30);
  const ContactIndex index(test::sheet({40, 40}, 3, [&](Vec2 p) { return p.x * std::tan(slope); }));
  for (const Cutter cutter : cutters) {
    const Contact contact = index.drop(cutter, {20, 17});
    EXPECT_NEAR(
        contact.tip.z,
        (20 + cutter.flat_radius()) * std::tan(slope) + cutter.corner * (1 / std::cos(slope) - 1),
        1e-9);
    EXPECT_NEAR(contact.point.x, 20 + cutter.flat_radius() + cutter.corner * std::sin(slope), 1e-6);
  }
}

TEST(Contact, DropMatchesBruteForceOnRandomTriangles) {
  std::mt19937 random(1);
  for (int round = 0; round < 60; ++round) {
    const Mesh mesh = test::triangle_soup(random, 12, 12);
    const ContactIndex index(mesh);
    for (const Cutter cutter : cutters) {
      const Vec2 at = anywhere(random, 12).xy();
      EXPECT_NEAR(index.drop(cutter, at, -99).tip.z,
                  std::max(-99.0, test::brute_drop(mesh, tool_of(cutter), at)), 1e-5)
          << "round " << round << ", corner " << cutter.corner;
    }
  }
}

TEST(Contact, ASweepNeedsTheLiftOfItsWorstPoint) {
  std::mt19937 random(3);
  for (int round = 0; round < 200; ++round) {
    const ContactIndex index(test::triangle_soup(random, 5, 12));
    const Cutter cutter = cutters.at(round % cutters.size());
    const Vec3 from = anywhere(random, 12);
    const Vec3 to = anywhere(random, 12);
    const auto lift_at = [&](double t, double skin) {
      const Vec3 tip = mix(from, to, t);
      return std::max(0.0, index.drop(cutter.grown(skin), tip.xy()).tip.z - tip.z);
    };
    const Clash clash = index.sweep(cutter, from, to);
    double sampled = 0;
    for (int k = 0; k <= 500; ++k) sampled = std::max(sampled, lift_at(k / 500.0, 0));
    EXPECT_GE(clash.lift, sampled - 1e-7);
    EXPECT_LE(clash.lift, lift_at(clash.along, 1e-9) + 1e-6);
  }
}

TEST(Contact, EscapeStopsInTheFirstGap) {
  const ContactIndex index(
      test::joined({box_mesh({{0, 0, 0}, {10, 10, 5}}), box_mesh({{16.01, 0, 0}, {30, 10, 5}})}));
  EXPECT_NEAR(index.escape({3, 3}, {5, 5, 1}, {40, 5}, 1e-4).value().x, 13, 1e-4);
  EXPECT_FALSE(index.escape({3.1, 3.1}, {5, 5, 1}, {25, 5}, 1e-4));
}

TEST(Contact, MatchesOpenCamLibOnRealModels) {
  for (const std::string name : {"mount_rush", "wheel_in_box"}) {
    const auto table = test::shared_file("drop-cutter/" + name + ".csv");
    if (!table) GTEST_SKIP() << "the shared data is absent";
    Task task;
    task.file = test::shared_file("models/" + name + ".stl").value();
    const Mesh mesh = test::bundled("stl").read(task).mesh;
    const ContactIndex index(mesh);
    const double floor = mesh.bounds().min.z - 1;
    std::string text = test::contents_of(*table);
    std::ranges::replace(text, ',', ' ');
    std::istringstream rows(text.substr(text.find('\n')));
    int count = 0;
    for (double diameter = 0, corner = 0, x = 0, y = 0, z = 0;
         rows >> diameter >> corner >> x >> y >> z; ++count) {
      ASSERT_NEAR(index.drop({diameter / 2, corner}, {x, y}, floor).tip.z, z, 1e-4)
          << name << " row " << count;
    }
    EXPECT_GT(count, 1000);
  }
}

TEST(Surface, DrapingNeverClipsAThinRib) {
  const Mesh mesh =
      test::joined({box_mesh({{0, 0, -1}, {30, 10, 0}}), box_mesh({{14.3, 0, 0}, {14.31, 10, 8}})});
  for (const Cutter cutter : {Cutter{0.05, 0}, Cutter{3, 3}, Cutter{3, 1}}) {
    const Polyline line =
        TipSurface(ContactIndex(mesh), cutter, 0, 0.002).draped({{1, 2, -5}, {29, 8, -5}});
    std::vector<test::Stroke> strokes;
    for (std::size_t i = 1; i < line.size(); ++i) strokes.push_back({line[i - 1], line[i]});
    EXPECT_LE(test::Swept(strokes, tool_of(cutter)).deepest_cut(test::points_on(mesh, 0.1)), 0.002);
    EXPECT_NEAR(std::ranges::max(line, {}, &Vec3::z).z, 8, 0.002);
    EXPECT_NEAR(line.back().z, 0, 1e-9);
  }
}

TEST(Surface, FindsASlotThatTheToolBarelyFits) {
  const Mesh mesh =
      test::joined({box_mesh({{0, 0, 0}, {10, 30, 9}}), box_mesh({{16.05, 0, 0}, {26, 30, 9}})});
  for (const Cutter cutter : cutters) {
    const TipSurface surface(ContactIndex(mesh), cutter, 0, 0.005);
    EXPECT_EQ(std::ranges::min(surface.draped({{3, 9, 1}, {21, 9, 1}}), {}, &Vec3::z).z, 1);
    EXPECT_EQ(SurfaceGrid(surface, 0.75, {}).loops(1, {}).size(), 2);
  }
}

std::vector<Flat> flats_of(const Mesh& mesh) {
  return surface::find_flats({ContactIndex(mesh), {3, 3}, 0, 0.005}, 0.02);
}

TEST(Surface, ANoisyFlatIsOneFlat) {
  std::mt19937 random(6);
  std::map<std::pair<double, double>, double> noise;
  const auto rough = [&](Vec2 p) {
    return 4 +
           noise.emplace(std::pair{p.x, p.y}, std::uniform_real_distribution(-0.004, 0.004)(random))
               .first->second;
  };
  const std::vector<Flat> flats = flats_of(test::block_under({20, 20}, 30, rough, 0));
  ASSERT_EQ(flats.size(), 1) << "the underside is out of reach";
  EXPECT_NEAR(flats[0].high, 4.004, 2e-4);
  EXPECT_NEAR(flats[0].low, 3.996, 2e-4);
}

TEST(Surface, AFloorIsAFlatThoughItsMiddleIsUnderAnotherSolid) {
  const std::vector<Flat> flats = flats_of(
      test::joined({box_mesh({{0, 0, -5}, {90, 90, 0}}), box_mesh({{9, 9, 0}, {81, 81, 7}})}));
  ASSERT_EQ(flats.size(), 2);
  EXPECT_EQ(flats[1].high, 0);
}

TEST(Surface, CrownsAndGentleSlopesAreNoFlats) {
  for (const double radius : {20.0, 60.0, 400.0}) {
    EXPECT_TRUE(flats_of(test::sheet({20, 20}, 80, [&](Vec2 p) {
                  return -square(length(p - Vec2{10, 10})) / 2 / radius;
                })).empty());
  }
  EXPECT_TRUE(flats_of(test::sheet({20, 20}, 80, [](Vec2 p) { return p.x / 100; })).empty());
}

TEST(Surface, StepsForACuspFollowThePublishedRules) {
  // On a wall 15° from the axis: 2 √(D h) cos 15° for a ball, and h / sin 15° for a flat end mill.
  const double rise = std::sin(radians(75));
  EXPECT_NEAR(step_for_cusp({3, 3}, 0.002, radians(75)) * rise,
              2 * std::sqrt(6 * 0.002) * std::cos(radians(15)), 1e-4);
  EXPECT_NEAR(step_for_cusp({3, 0}, 0.2, radians(75)) * rise, 0.2 / std::sin(radians(15)), 1e-6);
}

TEST(Region, OffsetsAndClips) {
  const Region ring = Region::rectangle({0, 0}, {10, 10}) - Region::rectangle({4, 4}, {6, 6});
  EXPECT_FALSE(ring.contains({5, 5}));
  EXPECT_TRUE(ring.grown(1.1, 0.001).contains({5, 5}));
  EXPECT_TRUE(ring.grown(1, 0.001).contains({10.7, 10.7}));
  EXPECT_FALSE(ring.grown(1, 0.001).contains({10.72, 10.72}));
  EXPECT_EQ(ring.grown(-2.1, 0.001).pieces().size(), 4);
  const std::vector<Polyline> parts = inside({{-5, 5, 0}, {15, 5, 20}}, ring);
  ASSERT_EQ(parts.size(), 2);
  EXPECT_LT(length(parts[1].front() - Vec3{6, 5, 11}), 1e-9);
}

TEST(Order, FinishesOnePocketBeforeTheNextAndKeepsLevelsInOrder) {
  std::vector<Pass> passes;
  for (int level = 0; level < 4; ++level) {
    for (const double x : {0.0, 50.0})
      passes.push_back({loops_around(Region::rectangle({x, 0}, {x + 9, 9}), -level).at(0), level});
  }
  const std::vector<Pass> sequence = ordered(passes, 3, {});
  ASSERT_EQ(sequence.size(), 8);
  for (std::size_t i = 0; i < sequence.size(); ++i) {
    EXPECT_EQ(sequence[i].rank, i % 4);
    EXPECT_EQ(sequence[i].points[0].x > 25, i >= 4);
    EXPECT_TRUE(sequence[i].closed());
  }
}

TEST(Stock, ASlotTakesItsVolume) {
  Stock stock(box_mesh({{0, 0, 0}, {40, 20, 10}}), 0.05);
  const double half_round = pi * 9 / 2 * 40;
  EXPECT_NEAR(stock.cut({3, 3}, {-5, 10, 7}, {45, 10, 7}), half_round, half_round / 200);
  EXPECT_NEAR(stock.volume(), 8000 - half_round, half_round / 200);
}

TEST(Stock, ATiltedToolTakesWhatItOpensToTheSky) {
  const Box box{{0, 0, 0}, {40, 20, 10}};
  const auto pass = [&](Vec3 tip, Vec3 axis) {
    Stock stock(box_mesh(box), 0.05);
    stock.cut({5, 0}, std::vector<Move>{{.kind = MoveKind::rapid, .to = tip, .axis = axis},
                                        {.to = tip + Vec3{80, 0, 0}, .axis = axis}});
    return stock;
  };
  // Its side cuts a chamfer of 4 by 4 along the top edge at Y 0, but for the gaps between samples.
  const Vec3 axis = unit(Vec3{0, 1, 1});
  const Stock chamfered = pass(Vec3{-20, -2, 4} + unit(Vec3{0, -1, 1}) * 5, axis);
  EXPECT_NEAR(8000 - chamfered.volume(), 313, 7.5);
  EXPECT_NEAR(chamfered.clear_height({0.01, 0}, {20, 2}), 8.25, 0.25);
  // A slot in the side leaves its roof.
  EXPECT_NEAR(pass({-20, 8, 4}, {0, -1, 0}).volume(), 8000, 1e-6);
}

TEST(Stock, ItsTwoHeightsBracketTheTruth) {
  std::mt19937 random(7);
  const Box box{{0, 0, 0}, {20, 20, 20}};
  for (const Cutter cutter : cutters) {
    Stock stock(box_mesh(box), 0.25);
    std::vector<test::Stroke> strokes;
    for (int k = 0; k < 12; ++k) {
      strokes.push_back({anywhere(random, 20), anywhere(random, 20)});
      stock.cut(cutter, strokes.back().from, strokes.back().to);
    }
    const test::Swept swept(strokes, tool_of(cutter));
    for (int k = 0; k < 300; ++k) {
      const Vec2 at = mix(Vec2{10, 10}, anywhere(random, 20).xy(), 0.7);
      const double clear = std::max(0.0, stock.clear_height({0.01, 0}, at));
      EXPECT_TRUE(clear == 20 || clear == 0 || swept.distance(at_height(at, clear)) < 1e-3);
      EXPECT_LE(stock.cutting_height({1, 0}, at), stock.clear_height({1, 0}, at));
      EXPECT_LE(stock.clear_height({1, 0}, at), stock.top_over(at, at, 1.5));
    }
  }
}

}  // namespace
}  // namespace kezuri
