// What a batch runs, skips and leaves behind.
#include <fmt/core.h>

#include <random>

#include "kernel/family/family_shop.hpp"

namespace kezuri::test {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;

using Batch = FamilyShop;

TEST_F(Batch, CarriesOnPastEveryKindOfFailure) {
  table(
      "name,act,depth\ncrash,crash\nexit,exit\nbad,complain\nunsafe,refuse\ndeep,,20\ngood,warn,"
      "4\n");
  const Outcome outcome = batch();
  EXPECT_TRUE(ends(outcome, 3, {"member 'crash': plugin 'probe'", "5 of 6"}));
  EXPECT_THAT(outcome.out, HasSubstr("1 ok, 5 failed"));
  // Round a 40 × 20 box at 1200 mm/min, after going down 5 + 4 mm at 400.
  EXPECT_THAT(
      output("summary.csv"),
      AllOf(HasSubstr("\ngood,ok,7.35,,,,1,good/program.nc,,4,warn\n"),
            testing::ContainsRegex("\ncrash,failed,[^\n]*segmentation fault[^\n]*parts.csv:2"),
            testing::ContainsRegex("\nexit,failed,[^\n]*ended the process"),
            testing::ContainsRegex("\ndeep,failed,[^\n]*below the floor")));
  EXPECT_THAT(compact(output("summary.json")),
              AllOf(HasSubstr(R"("ok":false)"), HasSubstr(R"("total_s":7.35)"),
                    HasSubstr(R"("name":"bad","status":"failed","program":null)")));
  EXPECT_TRUE(has("deep/rejected/program.nc"));
  EXPECT_FALSE(has("deep/program.nc"));
  EXPECT_EQ(ran(batch()), "crash exit bad unsafe deep");
  EXPECT_TRUE(ends(batch({"--shard", "3/6"}), 2));
  EXPECT_TRUE(ends(batch({"--shard", "5/6"}), 1));
  EXPECT_TRUE(ends(batch({"--shard", "6/6"}), 0));
}

TEST_F(Batch, AFolderThatCannotBeWrittenFailsOnlyItsMember) {
  table("name\na\nb\n");
  folder.write("out/a", "the user's own");
  EXPECT_TRUE(ends(batch(), 2, {"member 'a'", "cannot write"}));
  EXPECT_THAT(output("summary.csv"), AllOf(HasSubstr("\na,failed"), HasSubstr("\nb,ok")));
  EXPECT_EQ(output("a"), "the user's own");
}

TEST_F(Batch, RunsJustTheMembersWhoseInputsOrOutputsChanged) {
  folder.write("own.stl", wedge);
  folder.write("shop/mill", "use: vertical-mill\ndialect: control.yaml\n");
  folder.write("shop/control.yaml", "extends: fanuc\ndecimals: 3\n");
  folder.write("parts.csv", "name,depth,model,machine.extends\na,1\nb,2,own.stl\nc,3,,shop/mill\n");
  family("parts.csv");
  EXPECT_EQ(ran(batch()), "a b c");
  const std::string summary = output("summary.json");
  const std::vector<std::pair<const char*, const char*>> steps{
      {"touch *.stl *.yaml *.csv; echo '# a remark' | tee -a family.yaml shop/control.yaml", ""},
      {"cp -p own.stl was; sed -i s/40/41/ own.stl; touch -r was own.stl", "b"},
      {"cp was own.stl", "b"},
      {"sed -i 's/ 3/ 4/' shop/control.yaml", "c"},
      {"sed -i 's/ 4/ 3/' shop/control.yaml", "c"},
      {"sed -i s/a,1/a,1.5/ parts.csv", "a"},
      {"sed -i s/a,1.5/a,1/ parts.csv", "a"},
      {"truncate -s -1 out/a/program.nc; rm out/c/report.html", "a c"},
      {"echo '{\"fingerprint\": [' >out/b/.kezuri-made.json; rm out/summary.json", "b"}};
  for (const auto& [change, members] : steps) {
    ASSERT_TRUE(ends(shell(change), 0));
    const Outcome outcome = batch();
    EXPECT_TRUE(ends(outcome, 0));
    EXPECT_EQ(ran(outcome), members) << change;
  }
  EXPECT_EQ(output("summary.json"), summary);
}

TEST_F(Batch, FollowsWhatAJsonFileExtends) {
  folder.write("mill.json", R"({"extends": "mill.yaml"})");
  family("[{name: a, machine.extends: ./mill.json}]");
  for (const std::string feed : {"500", "100"}) {
    folder.write("mill.yaml", "max_feed: " + feed);
    EXPECT_EQ(ran(batch()), "a");
  }
}

TEST_F(Batch, KnowsKezuriItsPluginsAndConfigsByContentAndNotByPlace) {
  table("name\na\n");
  ASSERT_EQ(ran(batch()), "a");
  ASSERT_TRUE(ends(shell(R"(mkdir -p k/bin k/share/kezuri moved; cp "$0"/kezuri k/bin
                            cp -r "$0"/../lib k; cp -rL "$0"/../share/kezuri/configs k/share/kezuri
                            cp -r "$KEZURI_PLUGIN_PATH" probes; mv out family.yaml *.csv *.stl moved)"),
                   0));
  for (const auto& [change, members] :
       {std::pair{"true", ""},
        {"echo >>probes/probes.so", "a"},
        {"echo >>k/bin/kezuri", "a"},
        {"echo 'max_arc_radius: 7' >>k/share/kezuri/configs/machines/default.yaml", "a"}}) {
    const Outcome outcome = shell(fmt::format(
        "{}; KEZURI_PLUGIN_PATH=probes k/bin/kezuri batch moved/family.yaml -o moved/out", change));
    EXPECT_TRUE(ends(outcome, 0));
    EXPECT_EQ(ran(outcome), members) << change;
  }
}

TEST_F(Batch, AFailingMemberKeepsNoProgramThatLooksCurrent) {
  table("name\na\n");
  ASSERT_TRUE(ends(batch(), 0));
  const std::string good = output("a/program.nc");
  for (const char* row : {"a,crash,1", "a,work,20", "a,work,deep"}) {
    table(std::string("name,act,depth\n") + row);
    EXPECT_NE(batch().status, 0);
    EXPECT_FALSE(has("a/program.nc") || has("a/report.html")) << row;
    EXPECT_EQ(output("a/outdated/program.nc"), good);
  }
  table("name\na\n");
  const Outcome mended = batch();
  EXPECT_TRUE(ends(mended, 0));
  EXPECT_EQ(ran(mended), "");
  EXPECT_EQ(output("a/program.nc"), good);
  EXPECT_FALSE(has("a/outdated") || has("a/rejected"));
}

TEST_F(Batch, ResumesAfterAKill) {
  for (const auto& [signal, status] : {std::pair{"KILL", 137}, {"TERM", 143}}) {
    fs::remove_all(folder / "out");
    table("name\na\nb\nc\n");
    ASSERT_TRUE(ends(batch(), 0));
    table("name,depth,act,operations.0.beacon\na,2\nb,2,hang,beacon\nc,2\n");
    // The pipe ends only when the member's process has gone too.
    const Outcome killed = shell(fmt::format(R"(
        {{ kezuri batch family.yaml -o out & until [ -e beacon ]; do sleep 0.02; done
           kill -{} $!; wait $! || echo "status $?"; }} | timeout 20 cat; rm beacon)",
                                             signal));
    EXPECT_TRUE(ends(killed, 0));
    EXPECT_THAT(killed.out, HasSubstr(fmt::format("status {}", status)));
    EXPECT_FALSE(has("b/program.nc") || has("c/program.nc"));
    EXPECT_THAT(output("summary.csv"), HasSubstr("\nc,pending"));
    table("name,depth\na,2\nb,2\nc,2\n");
    EXPECT_EQ(ran(batch()), "b c");
  }
}

TEST_F(Batch, AnInputThatChangesDuringTheRunGivesNoProgram) {
  folder.write("own.stl", wedge);
  family("[{model: own.stl, operations.0.beacon: own.stl}]");
  EXPECT_TRUE(ends(batch(), 1, {"changed while it ran"}));
  EXPECT_FALSE(has("own/program.nc"));
}

TEST_F(Batch, ShardsUnderGnuParallelMergeIntoTheSummaryOfOneRun) {
  if (run_command({"sh", "-c", "command -v parallel"}).status != 0)
    GTEST_SKIP() << "GNU parallel is not installed";
  table("name,depth,act\na,1\nb,2\nc,3,crash\nd,4\ne,20\nf,6\ng,7\n");
  ASSERT_TRUE(ends(batch(), 3));
  const Outcome outcome = shell(R"(export HOME=$PWD
      parallel -j3 kezuri batch family.yaml -o shared --shard {}/3 ::: 1 2 3 || echo "failed $?"
      parallel -j3 kezuri batch family.yaml -o own{} --shard {}/3 ::: 1 2 3 >/dev/null || true
      mkdir all; cp -r own?/*/ all; ls own2
      kezuri batch family.yaml -o all --summary-only >/dev/null)");
  EXPECT_TRUE(ends(outcome, 3));
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("failed 2"), HasSubstr("\nb\ne\nsummary.csv")));
  EXPECT_EQ(ran(outcome).size(), std::string("a b c d e f g").size());
  for (const char* name : {"summary.csv", "summary.json", "g/program.nc"}) {
    EXPECT_EQ(contents_of(folder / "shared" / name), output(name));
    EXPECT_EQ(contents_of(folder / "all" / name), output(name));
  }
}

TEST_F(Batch, TwoBatchesIntoOneFolderRunEachMemberOnce) {
  table("name\na\nb\nc\nd\n");
  const Outcome both =
      shell("kezuri batch family.yaml -o out & kezuri batch family.yaml -o out; wait $!");
  EXPECT_TRUE(ends(both, 0));
  EXPECT_EQ(ran(both).size(), std::string("a b c d").size());
}

TEST_F(Batch, AShardCopiedOverOlderResultsHidesNoFailure) {
  table("name\na\nb\n");
  ASSERT_TRUE(ends(batch(), 0));
  table("name,act\na,refuse\nb,warn\n");
  EXPECT_TRUE(ends(shell("kezuri batch family.yaml -o far --shard 1/2 || cp -r far/* out"), 0));
  const Outcome merged = batch({"--summary-only"});
  EXPECT_TRUE(ends(merged, 1));
  EXPECT_THAT(merged.out, HasSubstr("1 failed, 1 pending"));
  EXPECT_FALSE(has("a/program.nc"));
  for (const char* shard : {"0/2", "3/2", "1", "1/0", "1/2x", "/", "", "1/99999999999"})
    EXPECT_TRUE(ends(batch({"--shard", shard}), 2, {"--shard"})) << shard;
}

TEST_F(Batch, AnyHistoryEndsWithTheFilesOfAFreshRun) {
  std::mt19937 random(9);
  for (int round = 0; round < 6; ++round) {
    std::string csv = "name,depth\n";
    for (const char* name : {"a", "b", "c"})
      csv += fmt::format("{},{}\n", name, std::array{"1", "2", "20", "deep"}.at(random() % 4));
    table(csv);
    batch({"--shard", fmt::format("{}/2", 1 + random() % 2)});
  }
  batch();
  EXPECT_TRUE(ends(shell(R"(kezuri batch family.yaml -o fresh || true
                            diff -r -x outdated -x '.*' out fresh >&2)"),
                   0));
}

TEST_F(Batch, NoTextBecomesAFormula) {
  family("[{name: '=1+2', depth: '@SUM(A1)'}, {name: '-x,y', depth: -0}]");
  EXPECT_TRUE(ends(batch(), 2));
  EXPECT_THAT(output("summary.csv"),
              AllOf(HasSubstr("\n\"'=1+2\",failed"), HasSubstr(",\"'@SUM(A1)\","),
                    HasSubstr(",\"'-x,y/program.nc\",,-0,")));
}

}  // namespace
}  // namespace kezuri::test
