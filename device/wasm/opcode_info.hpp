#pragma once

#include <array>
#include <cstddef>

#include "device/wasm/opcodes.hpp"
#include "device/wasm/types.hpp"

namespace everett::wasm {

enum class Immediate : uint8_t {
  kNone,
  kBlockType,
  kLabel,
  kLabels,
  kIndex,
  kTwoIndices,
  kTypes,
  kRefType,
  kMemory,  // alignment, then offset
  kI32,
  kI64,
  kF32,
  kF64,
};

// The number types have their ValueType's code.
enum class OperandType : uint8_t { kVoid = 0, kI32 = 0x7f, kI64 = 0x7e, kF32 = 0x7d, kF64 = 0x7c };

enum class OpcodeGroup : uint8_t { kUnknown, kOther, kLoad, kStore, kUnary, kBinary };

struct OpcodeInfo {
  OpcodeGroup group = OpcodeGroup::kUnknown;
  Immediate immediate = Immediate::kNone;
  OperandType first = OperandType::kVoid;
  OperandType second = OperandType::kVoid;
  OperandType result = OperandType::kVoid;
};

constexpr uint8_t kOpcodePrefix = 0xfc;
constexpr unsigned kPlainOpcodeCount = 0xd3;
constexpr unsigned kPrefixedOpcodeCount = 0x12;
constexpr unsigned kOpcodeIndexCount = kPlainOpcodeCount + kPrefixedOpcodeCount;

// A dense number for tables and switches: the prefixed opcodes follow the plain ones.
constexpr unsigned opcode_index(Opcode opcode) {
  const auto code = static_cast<unsigned>(opcode);
  return code > 0xff ? kPlainOpcodeCount + (code & 0xff) : code;
}

inline constexpr auto kOpcodeInfo = [] {
  std::array<OpcodeInfo, kOpcodeIndexCount> table{};
  OpcodeGroup group = OpcodeGroup::kOther;
#define EVERETT_INFO(name, code, text, immediate, first, second, result)                         \
  table[opcode_index(Opcode::k##name)] = {group, Immediate::k##immediate, OperandType::k##first, \
                                          OperandType::k##second, OperandType::k##result};
  EVERETT_OTHER_OPCODES(EVERETT_INFO)
  group = OpcodeGroup::kLoad;
  EVERETT_LOAD_OPCODES(EVERETT_INFO)
  group = OpcodeGroup::kStore;
  EVERETT_STORE_OPCODES(EVERETT_INFO)
  group = OpcodeGroup::kUnary;
  EVERETT_UNARY_OPCODES(EVERETT_INFO)
  group = OpcodeGroup::kBinary;
  EVERETT_BINARY_OPCODES(EVERETT_INFO)
#undef EVERETT_INFO
  return table;
}();

constexpr const OpcodeInfo& opcode_info(Opcode opcode) { return kOpcodeInfo[opcode_index(opcode)]; }

// Precondition: a load or a store. The bytes that it moves are 1 << this.
constexpr unsigned access_size_log2(Opcode opcode) {
  constexpr const char* kFromI32Load =
      "23230011001122"
      "232301012";
  return kFromI32Load[opcode_index(opcode) - opcode_index(Opcode::kI32Load)] - '0';
}

struct StackEffect {
  uint8_t pops;
  uint8_t pushes;
};

// Precondition: memory.grow, or an instruction on a table, a segment or a range of memory.
constexpr StackEffect bulk_stack_effect(Opcode opcode) {
  switch (opcode) {
    case Opcode::kDataDrop:
    case Opcode::kElemDrop:
      return {0, 0};
    case Opcode::kTableSize:
      return {0, 1};
    case Opcode::kMemoryGrow:
    case Opcode::kTableGet:
      return {1, 1};
    case Opcode::kTableSet:
      return {2, 0};
    case Opcode::kTableGrow:
      return {2, 1};
    default:
      return {3, 0};
  }
}

// Only a program that calls this carries the names.
constexpr const char* opcode_name(Opcode opcode) {
  switch (opcode) {
#define EVERETT_NAME(name, code, text, ...) \
  case Opcode::k##name:                     \
    return text;
    EVERETT_OPCODES(EVERETT_NAME)  // NOLINT(bugprone-branch-clone): both selects are "select"
#undef EVERETT_NAME
  }
  return "";
}

}  // namespace everett::wasm
