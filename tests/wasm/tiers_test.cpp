// The fast tier with flat memory against the in-place interpreter with sparse memory.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "device/wasm/instruction.hpp"
#include "tests/wasm/random_module.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

std::vector<CodeOffset> instruction_offsets(const Module& module) {
  std::vector<CodeOffset> offsets;
  for (uint32_t i = module.imported_function_count(); i < module.function_count(); ++i) {
    const CodeRange code = module.function_code(i);
    for (CodeOffset at = code.begin; at != code.end; at = decode_instruction(module, at).next) {
      offsets.push_back(at);
    }
  }
  return offsets;
}

// Stops both at random depths, breakpoints and watches, and now and then takes both back to a state
// that the other one captured.
void walk_both_tiers(uint32_t seed, std::map<Stop, unsigned>& stops) {
  const LoadedModule loaded(assemble(random_module(seed)));
  ASSERT_FALSE(loaded.error) << loaded.error.message;
  // Now and then so little stack that calls exhaust it.
  const Limits limits{3, 12, seed % 8 == 0 ? 60U : 4096U, seed % 8 == 1 ? 3U : 64U};
  Subject fast(loaded, Backing::kFlat, limits);
  Subject plain(loaded, Backing::kSparse, limits);
  const std::vector<CodeOffset> offsets = instruction_offsets(loaded.module);
  std::mt19937 random(seed);
  std::vector<CodeOffset> breakpoints;
  std::vector<MemoryRange> watches;
  Regions saved = fast.capture();
  for (unsigned move = 0; move < 300; ++move) {
    breakpoints.clear();
    std::ranges::sample(offsets, std::back_inserter(breakpoints), random() % 3 * 2, random);
    watches.assign(random() % 4 == 0 ? 1 : 0, {static_cast<uint32_t>(random() % 1024), 4});
    const Depth limit = fast.depth() + random() % (move % 4 == 0 ? 10 : 5000);
    for (Subject* subject : {&fast, &plain}) {
      subject->set_breakpoints(breakpoints);
      subject->set_watches(watches);
    }
    const Stop stop = fast.advance(limit);
    ++stops[stop];
    ASSERT_EQ(stop, plain.advance(limit)) << "move " << move;
    ASSERT_EQ(fast.depth(), plain.depth()) << "move " << move;
    ASSERT_EQ(fast.digest(), plain.digest()) << "move " << move;
    if (stop == Stop::kHalted || move % 50 == 49) {
      const Regions reached = plain.capture();
      ASSERT_TRUE(fast.restore(reached) && fast.digest() == plain.digest());
      ASSERT_TRUE(plain.restore(saved) && fast.restore(saved));
    } else if (move % 50 == 10) {
      saved = fast.capture();
    }
  }
}

TEST(Tiers, AgreeAtEveryStop) {
  const char* wanted = std::getenv("EVERETT_SEEDS");
  std::map<Stop, unsigned> stops;
  for (uint32_t seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 40); ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    ASSERT_NO_FATAL_FAILURE(walk_both_tiers(seed, stops));
  }
  for (const Stop stop : {Stop::kDepth, Stop::kBreakpoint, Stop::kWatch, Stop::kHalted}) {
    EXPECT_GT(stops[stop], 100U) << "too few stops of kind " << static_cast<int>(stop);
  }
}

TEST(Tiers, ManyChangesOfBreakpointsRefillTheCodeCache) {
  std::string body;
  for (int i = 0; i < 500; ++i) body += "local.get 0 i32.const 3 i32.add local.set 0 ";
  const LoadedModule loaded(
      assemble("(func (export \"main\") (local i32) loop " + body + "br 0 end)"));
  Subject subject(loaded, Backing::kFlat);
  const std::vector<CodeOffset> offsets = instruction_offsets(loaded.module);
  for (unsigned turn = 1; turn <= 400; ++turn) {
    subject.set_breakpoints({&offsets[1], 1});
    ASSERT_EQ(subject.run(kNoDepthLimit), Stop::kBreakpoint);
    ASSERT_EQ(subject.frame(0).locals[0], (turn - 1) * 1500U);
  }
}

}  // namespace
}  // namespace everett::wasm::testing
