#include <gmock/gmock.h>

#include "device/wasm/instruction.hpp"
#include "device/wasm/opcodes.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

using ::testing::ElementsAre;

class Running : public ::testing::TestWithParam<Backing> {
 protected:
  Subject& start(const std::string& text, const Limits& limits = kHostLimits) {
    loaded_ = std::make_unique<LoadedModule>(assemble(text));
    subject_ = std::make_unique<Subject>(*loaded_, GetParam(), limits);
    return *subject_;
  }

 private:
  std::unique_ptr<LoadedModule> loaded_;
  std::unique_ptr<Subject> subject_;
};
INSTANTIATE_TEST_SUITE_P(BothTiers, Running, ::testing::Values(Backing::kFlat, Backing::kSparse));

Opcode next_opcode(const Machine& machine) {
  return static_cast<Opcode>(decode_instruction(machine.module(), machine.pc()).opcode);
}

constexpr const char* kCounter = R"((memory 1) (func (export "main") (local i32)
  loop  i32.const 300  local.get 0  i32.const 1  i32.add  local.tee 0  i32.store  br 0  end))";

TEST_P(Running, EachExecutedOpcodeIsOneStep) {
  Subject& subject = start(R"((func (export "main")
    block  br 0  end  i32.const 1  if  nop  else  nop  end  i32.const 0  if  else  nop  end  loop  end))");
  std::vector<Opcode> executed;
  while (subject.status() == Status::kRunning) {
    executed.push_back(next_opcode(subject));
    subject.run(subject.depth() + 1);
  }
  using enum Opcode;
  EXPECT_THAT(executed, ElementsAre(kBlock, kBr, kI32Const, kIf, kNop, kElse, kI32Const, kIf, kNop,
                                    kEnd, kLoop, kEnd, kEnd));
  subject.begin(0, {});
  subject.run(kNoDepthLimit);
  EXPECT_EQ(raw(subject.depth()), executed.size());
}

TEST_P(Running, StopsAtExactlyTheDepthAskedFor) {
  Subject& subject = start(kCounter);
  for (const uint64_t turns : {1, 2, 1000, 1'000'000}) {
    const Depth before_the_store{1 + 7 * turns + 5};
    ASSERT_EQ(subject.run(before_the_store), Stop::kDepth);
    EXPECT_EQ(subject.depth(), before_the_store);
    EXPECT_THAT(subject.frame(0).operands, ElementsAre(300, turns + 1));
  }
}

TEST_P(Running, ATrapIsAStepThatLeavesTheOperands) {
  Subject& subject =
      start(R"((func $divide (param i32) (result i32) i32.const 7 local.get 0 i32.div_u)
    (func (export "main") (result i32 i32) i32.const 5 i32.const 0 call $divide))");
  EXPECT_EQ(subject.run(kNoDepthLimit), Stop::kHalted);
  EXPECT_EQ(subject.trap(), Trap::kDivideByZero);
  EXPECT_EQ(raw(subject.depth()), 6U);
  EXPECT_THAT(subject.frame(0).operands, ElementsAre(5));
  EXPECT_THAT(subject.frame(1).operands, ElementsAre(7, 0));
}

TEST_P(Running, TheStartFunctionLeadsToTheEntryWithoutAStep) {
  Subject& subject = start(R"((global $g (mut i32) (i32.const 0)) (start $start)
    (func $start i32.const 2 global.set $g)
    (func (export "main") (param i32) (result i32) local.get 0 global.get $g i32.mul))");
  const Slot argument = 21;
  subject.begin(1, {&argument, 1});
  subject.run(Depth{3});
  EXPECT_EQ(subject.pc(), subject.module().function_code(1).begin);
  subject.run(kNoDepthLimit);
  EXPECT_THAT(subject.results(), ElementsAre(42));
}

TEST_P(Running, StopsBeforeAnImportHoweverItIsReached) {
  Subject& subject = start(R"((import "env" "setup" (func $setup))
    (import "env" "read" (func $read (param i32) (result i32))) (start $setup)
    (table funcref (elem $read))
    (func $tail (param i32) (result i32) local.get 0 return_call $read)
    (func (export "main") (result i32) i32.const 1 call $read
      i32.const 0 call_indirect (param i32) (result i32) call $tail))");
  ASSERT_EQ(subject.run(kNoDepthLimit), Stop::kImport);
  EXPECT_EQ(subject.frame_count(), 0U);
  subject.return_from_import({});
  for (Slot expected = 1; expected <= 3; ++expected) {
    ASSERT_EQ(subject.run(kNoDepthLimit), Stop::kImport);
    EXPECT_THAT(subject.pending_import().value_or(ImportCall{}).arguments, ElementsAre(expected));
    const Slot answer = expected + 1;
    subject.return_from_import({&answer, 1});
  }
  subject.run(kNoDepthLimit);
  EXPECT_THAT(subject.results(), ElementsAre(4));
  EXPECT_EQ(raw(subject.depth()), 9U);
}

TEST_P(Running, TailCallsUseNoStack) {
  Subject& subject = start(R"((table funcref (elem $even))
    (func $even (param i64) (result i32) (if (i64.eqz (local.get 0)) (then (return (i32.const 1))))
      (return_call $odd (i32.const 0) (i64.sub (local.get 0) (i64.const 1))))
    (func $odd (param i32 i64) (result i32) (if (i64.eqz (local.get 1)) (then (return (i32.const 0))))
      (return_call_indirect (param i64) (result i32) (i64.sub (local.get 1) (i64.const 1)) (local.get 0)))
    (func (export "main") (result i32) (call $even (i64.const 100000))))",
                           {0, 1, 16, 2});
  subject.run(kNoDepthLimit);
  EXPECT_THAT(subject.results(), ElementsAre(1));
}

TEST_P(Running, ExtendedConstantsSetGlobalsAndPlaceSegments) {
  Subject& subject = start(R"((memory 1)
    (global i64 (i64.mul (i64.const 0x100000000) (i64.sub (i64.const 1) (i64.const 4))))
    (global i32 (i32.add (i32.const -1) (i32.const 3)))
    (data (offset (i32.mul (i32.const 6) (i32.const 7))) "x")
    (func (export "main") (result i32) (i32.load (i32.const 42))))");
  subject.run(kNoDepthLimit);
  EXPECT_EQ(subject.global(0), static_cast<Slot>(-3 * 0x100000000));
  EXPECT_EQ(subject.global(1), 2U);
  EXPECT_THAT(subject.results(), ElementsAre('x'));
}

TEST_P(Running, TheLimitsDecideGrowthAndExhaustion) {
  Subject& subject = start(R"((memory 1) (table 1 funcref)
    (func $again (call $again))
    (func (export "main") (memory.grow (i32.const 1)) (memory.grow (i32.const 1))
      (table.grow 0 (ref.null func) (i32.const 3)) (table.grow 0 (ref.null func) (i32.const 1))
      (call $again) unreachable))",
                           {2, 4, 100, 10});
  subject.run(kNoDepthLimit);
  EXPECT_EQ(subject.trap(), Trap::kStackExhausted);
  EXPECT_EQ(subject.frame_count(), 10U);
  EXPECT_THAT(subject.frame(0).operands, ElementsAre(1, UINT32_MAX, 1, UINT32_MAX));
}

TEST_P(Running, ResumingFromABreakpointMakesProgress) {
  Subject& subject = start(kCounter);
  subject.run(Depth{4});
  const CodeOffset add = subject.pc();
  subject.set_breakpoints({&add, 1});
  EXPECT_EQ(subject.run(kNoDepthLimit), Stop::kBreakpoint);
  EXPECT_EQ(raw(subject.depth()), 11U);
  EXPECT_EQ(subject.run(Depth{18}), Stop::kBreakpoint);
  subject.set_breakpoints({});
  EXPECT_EQ(subject.run(Depth{1000}), Stop::kDepth);
}

TEST_P(Running, AWatchStopsAfterAWriteThatOverlapsIt) {
  Subject& subject = start(kCounter);
  const MemoryRange beside{304, 4};
  subject.set_watches({&beside, 1});
  EXPECT_EQ(subject.run(Depth{701}), Stop::kDepth);
  const MemoryRange overlapping{303, 4};
  subject.set_watches({&overlapping, 1});
  EXPECT_EQ(subject.run(kNoDepthLimit), Stop::kWatch);
  EXPECT_EQ(raw(subject.depth()), 707U);
}

TEST_P(Running, AHandlerRunsBetweenAnyTwoInstructions) {
  Subject& subject = start(R"((global $g (mut i32) (i32.const 1))
    (func $handler (param i32 i32) (global.set $g (i32.add (local.get 1) (i32.const 10))))
    (func $get (result i32) global.get $g)
    (func (export "main") (result i32) call $get call $get i32.add))");
  const Regions initial = subject.capture();
  std::vector<Slot> sums;
  for (uint64_t depth = 0; depth < 8; ++depth) {
    ASSERT_TRUE(subject.restore(initial));
    subject.run(Depth{depth});
    subject.interrupt(0);
    ASSERT_TRUE(subject.restore(subject.capture()));
    EXPECT_TRUE(subject.frame(subject.frame_count() - 1).is_handler);
    subject.run(kNoDepthLimit);
    EXPECT_EQ(raw(subject.depth()), 8U + 6U);
    sums.push_back(subject.results()[0]);
  }
  EXPECT_THAT(sums, ElementsAre(20, 20, 11, 11, 11, 2, 2, 2));
}

}  // namespace
}  // namespace everett::wasm::testing
