#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "limits/limits.hpp"

namespace everett {

using Bytes = std::span<const uint8_t>;

// Steps from the start of the program: one for each of the module's own instructions.
enum class Depth : uint64_t {};
constexpr Depth kNoDepthLimit{UINT64_MAX};
constexpr uint64_t raw(Depth depth) { return static_cast<uint64_t>(depth); }
constexpr Depth operator+(Depth depth, uint64_t steps) { return Depth{raw(depth) + steps}; }
constexpr Depth operator-(Depth depth, uint64_t steps) { return Depth{raw(depth) - steps}; }
constexpr uint64_t operator-(Depth later, Depth earlier) { return raw(later) - raw(earlier); }

// An instruction's distance from the start of the code section's contents. DWARF counts the same
// way, and stripping custom sections does not change it.
enum class CodeOffset : uint32_t {};
constexpr uint32_t raw(CodeOffset offset) { return static_cast<uint32_t>(offset); }

namespace wasm {

enum class ValueType : uint8_t {
  kI32 = 0x7f,
  kI64 = 0x7e,
  kF32 = 0x7d,
  kF64 = 0x7c,
  kFuncRef = 0x70,
  kExternRef = 0x6f,
};

// A value's bits. 32-bit values are zero-extended. A reference is 0 for null, else the function's
// index plus one.
using Slot = uint64_t;

struct FunctionType {
  std::span<const ValueType> parameters;
  std::span<const ValueType> results;
};

// What decides memory.grow, table.grow and stack exhaustion. Twin and device must use the same.
struct Limits {
  uint32_t memory_pages = 0;
  uint32_t table_elements = 0;
  uint32_t stack_slots = 0;
  uint32_t call_depth = 0;
  bool operator==(const Limits&) const = default;
};

constexpr Limits kHostLimits{.memory_pages = limits::kMemoryPages,
                             .table_elements = limits::kTableElements,
                             .stack_slots = limits::kStackSlots,
                             .call_depth = limits::kCallDepth};

constexpr uint32_t kPageSize = 65536;

struct MemoryRange {
  uint32_t address = 0;
  uint32_t length = 0;
  bool operator==(const MemoryRange&) const = default;
};

}  // namespace wasm
}  // namespace everett
