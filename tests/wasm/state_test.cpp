#include <gmock/gmock.h>

#include <cstring>

#include "tests/wasm/random_module.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

using ::testing::ElementsAre;

constexpr Limits kChipLimits{64, 256, 512, 64};
constexpr size_t kChipArena = size_t{24} * 1024;

std::vector<uint32_t> changed_blocks(const Machine& machine, Region region) {
  std::vector<uint32_t> blocks;
  for (auto block = machine.next_changed_block(region, 0); block;
       block = machine.next_changed_block(region, *block + 1)) {
    blocks.push_back(*block);
  }
  return blocks;
}

TEST(State, ChangedBlocksAloneKeepACopyUpToDate) {
  for (uint32_t seed = 0; seed < 10; ++seed) {
    const LoadedModule loaded(assemble(random_module(seed)));
    Subject source(loaded, seed % 2 == 0 ? Backing::kFlat : Backing::kSparse);
    Subject copy(loaded, Backing::kSparse);
    const Regions initial = source.capture();
    for (uint64_t move = 1; move <= 100; ++move) {
      source.forget_changes();
      if (source.advance(source.depth() + move * move) == Stop::kHalted || move % 30 == 0) {
        ASSERT_TRUE(source.restore(initial));
      }
      for (uint32_t i = 0; i < source.region_count(); ++i) {
        const uint64_t size = source.region_size(Region{i});
        ASSERT_TRUE(copy.resize_region(Region{i}, size));
        for (const uint64_t block : changed_blocks(source, Region{i})) {
          std::vector<uint8_t> bytes(std::min<uint64_t>(kBlockSize, size - block * kBlockSize));
          source.read_region(Region{i}, block * kBlockSize, bytes);
          ASSERT_TRUE(copy.write_region(Region{i}, block * kBlockSize, bytes));
        }
      }
      ASSERT_TRUE(copy.finish_restore());
      ASSERT_EQ(copy.digest(), source.digest()) << "seed " << seed << ", move " << move;
    }
    EXPECT_EQ(copy.capture(), source.capture());
  }
}

TEST(State, ChangesFollowWhatWasWrittenAndNotTheSize) {
  const LoadedModule loaded(assemble(R"((import "env" "pause" (func $pause))
    (memory 1024) (table 10000 funcref)
    (func $dive (param i32)
      (if (local.get 0) (then (call $dive (i32.sub (local.get 0) (i32.const 1)))))
      (call $pause) (i64.store (i32.const 0x2fffffc) (i64.const -1)) (call $pause))
    (func (export "main") (call $dive (i32.const 5000))))"));
  Subject subject(loaded, Backing::kFlat);
  subject.run(kNoDepthLimit);
  subject.return_from_import({});
  subject.forget_changes();
  subject.run(kNoDepthLimit);
  EXPECT_THAT(changed_blocks(subject, Region::kMemory), ElementsAre(0x2ffff, 0x30000));
  EXPECT_LT(subject.changed_bytes(), 3 * kBlockSize);
}

TEST(State, TheDigestSeesEveryRegion) {
  const LoadedModule loaded(assemble(R"((memory 1) (table 1 funcref) (data "x")
    (global (mut i32) (i32.const 0)) (func (export "main") (local i32) nop nop))"));
  Subject subject(loaded, Backing::kSparse);
  const Regions initial = subject.capture();
  const uint64_t digest = subject.digest();
  for (size_t region = 0; region < initial.size(); ++region) {
    Regions altered = initial;
    ++altered[region][0];
    ASSERT_TRUE(subject.restore(altered));
    EXPECT_NE(subject.digest(), digest) << "region " << region;
    ASSERT_TRUE(subject.restore(initial));
    EXPECT_EQ(subject.digest(), digest);
  }
}

TEST(State, RestoringRefusesWhatTheCodeCannotReach) {
  const LoadedModule loaded(assemble(R"((func $inner (result i32) i32.const 300 return nop)
    (func $other nop) (func (export "main") (result i32) call $inner))"));
  Subject subject(loaded, Backing::kFlat);
  subject.run(Depth{2});
  const Regions good = subject.capture();
  const auto with_pc = [&](size_t frame, uint32_t pc) {
    Regions regions = good;
    std::memcpy(&regions[static_cast<size_t>(Region::kFrames)][4 * frame], &pc, sizeof pc);
    return regions;
  };
  const uint32_t pc = raw(subject.pc());
  EXPECT_FALSE(subject.restore(with_pc(1, pc - 1))) << "inside an instruction";
  EXPECT_FALSE(subject.restore(with_pc(1, pc - 3))) << "another stack height";
  EXPECT_FALSE(subject.restore(with_pc(1, pc + 1))) << "dead code";
  EXPECT_FALSE(subject.restore(with_pc(1, raw(loaded.module.function_code(1).begin))));
  EXPECT_FALSE(subject.restore(with_pc(0, raw(loaded.module.function_code(2).end) - 1)));
  EXPECT_FALSE(subject.restore(with_pc(1, 1'000'000)));
  EXPECT_FALSE(subject.resize_region(Region::kMemory, kPageSize));
  EXPECT_EQ(subject.run(kNoDepthLimit), Stop::kHalted);
  EXPECT_EQ(subject.frame_count(), 0U);

  ASSERT_TRUE(subject.restore(good));
  subject.run(kNoDepthLimit);
  EXPECT_THAT(subject.results(), ElementsAre(300));
}

TEST(SparseMemory, SeventeenPagesRunInAFewKilobytes) {
  const LoadedModule loaded(assemble(R"((memory 17) (data (i32.const 0x100000) "\2a")
    (func (export "main") (result i32)
      (memory.fill (i32.const 0) (i32.const 0) (i32.const 0x100000))
      (memory.copy (i32.const 0x80000) (i32.const 0x80001) (i32.const 0x80000))
      (i32.load8_u (i32.const 0xfffff))))"));
  Subject subject(loaded, Backing::kSparse, kChipLimits, kChipArena);
  subject.run(kNoDepthLimit);
  EXPECT_THAT(subject.results(), ElementsAre(42));
  EXPECT_EQ(subject.backed_bytes(), 2 * kBlockSize);
}

TEST(SparseMemory, RunningOutChangesNothingAndGoingBackFreesBlocks) {
  const LoadedModule loaded(assemble(R"((memory 17) (func (export "main") (local i32)
    (loop (memory.fill (local.get 0) (i32.const 1) (i32.const 700))
      (local.set 0 (i32.add (local.get 0) (i32.const 700))) (br 0))))"));
  Subject chip(loaded, Backing::kSparse, kChipLimits, kChipArena);
  Subject twin(loaded, Backing::kFlat, kChipLimits);
  const Regions initial = chip.capture();
  ASSERT_EQ(chip.run(kNoDepthLimit), Stop::kNoMemory);
  const Depth wall = chip.depth();
  twin.run(wall);
  EXPECT_EQ(chip.digest(), twin.digest());
  EXPECT_EQ(chip.status(), Status::kRunning);
  EXPECT_FALSE(chip.reserve_memory(0x100000, 1000));

  ASSERT_TRUE(chip.restore(initial));
  EXPECT_EQ(chip.backed_bytes(), 0U);
  EXPECT_EQ(chip.run(kNoDepthLimit), Stop::kNoMemory);
  EXPECT_EQ(chip.depth(), wall);
}

}  // namespace
}  // namespace everett::wasm::testing
