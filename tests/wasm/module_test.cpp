#include <gmock/gmock.h>

#include <algorithm>

#include "device/wasm/instruction.hpp"
#include "host/base/files.hpp"
#include "tests/wasm/random_module.hpp"
#include "tests/wasm/subject.hpp"

namespace everett::wasm::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Loading, NamesTheProposalThatAModuleNeeds) {
  const std::pair<const char*, const char*> cases[] = {
      {"(func (drop (v128.const i64x2 0 0)))", "SIMD"},
      {"(func (param v128))", "SIMD"},
      {"(memory 1 1 shared)", "threads"},
      {"(func atomic.fence)", "threads"},
      {"(tag)", "exception"},
      {"(func try end)", "exception"},
      {"(type (struct))", "GC"},
      {"(memory i64 1)", "memory64"},
      {"(memory 1) (memory 1)", "multi-memory"}};
  for (const auto& [text, proposal] : cases) {
    const LoadedModule loaded(assemble(text));
    EXPECT_EQ(loaded.error.kind, LoadError::Kind::kUnsupported) << text;
    EXPECT_THAT(loaded.error.message, HasSubstr(proposal)) << text;
  }
}

TEST(Loading, RefusesTailCallsAndConstantsOfTheWrongType) {
  for (const char* text : {"(func $f (result i64) i64.const 0) (func (result i32) return_call $f)",
                           "(table 1 funcref) (func i32.const 0 return_call_indirect (result i32))",
                           "(global i32 (i32.and (i32.const 1) (i32.const 1)))",
                           "(global i32 (i32.add (i32.const 1) (i64.const 1)))"}) {
    EXPECT_EQ(LoadedModule(assemble(text)).error.kind, LoadError::Kind::kInvalid) << text;
  }
}

TEST(Loading, PointsJustPastTheInstructionAtFault) {
  const LoadedModule loaded(assemble("(func f32.const 0 i32.eqz drop)"));
  EXPECT_EQ(loaded.binary.at(loaded.error.file_offset - 1), 0x45);
}

TEST(Loading, AnyArenaEitherSufficesOrSaysSoAndItsRestStaysZero) {
  const std::string binary = assemble(random_module(1));
  LoadError error{LoadError::Kind::kNoMemory};
  for (size_t size = 1; error; size += 37) {
    ASSERT_EQ(error.kind, LoadError::Kind::kNoMemory) << error.message;
    ASSERT_LT(size, 3 * binary.size());
    std::vector<uint8_t> memory(size);
    Arena arena(memory);
    error = Module().load(as_bytes(binary), arena);
    if (error) continue;
    EXPECT_TRUE(std::ranges::all_of(arena.unused(), [](uint8_t byte) { return byte == 0; }));
  }
}

TEST(Loading, TellsTheTypesOfLocalsAndOperands) {
  const LoadedModule loaded(
      assemble("(func) (func (param f64) (local i32 i32 i64) "
               "local.get 3 block local.get 0 drop end drop)"));
  const Module& module = loaded.module;
  EXPECT_EQ(module.local_type(1, 0), ValueType::kF64);
  EXPECT_EQ(module.local_type(1, 2), ValueType::kI32);
  EXPECT_EQ(module.local_type(1, 3), ValueType::kI64);
  CodeOffset offset = module.function_code(1).begin;
  for (int i = 0; i < 3; ++i) offset = decode_instruction(module, offset).next;
  EXPECT_EQ(module.function_at(offset), 1U);
  std::vector<uint8_t> memory(module.scratch_size());
  Arena scratch(memory);
  EXPECT_THAT(operand_types(module, offset, scratch),
              ElementsAre(ValueType::kI64, ValueType::kF64));
}

}  // namespace
}  // namespace everett::wasm::testing
