#pragma once

#include "device/wasm/module.hpp"

namespace everett::wasm {

// One decoded instruction, for tools that read code. The interpreters do not use it.
struct Instruction {
  uint16_t opcode = 0;  // 0xfcNN for the prefixed ones
  // Immediates in their binary order: indices, alignment then offset, a block type, or the bits of
  // a constant as a Slot. For br_table, `first` counts the labels before the default, and `second`
  // is the offset of the first label. A block type is sign-extended: a type index if not negative,
  // else its low seven bits are a ValueType, or 0x40 for none.
  uint64_t first = 0;
  uint64_t second = 0;
  CodeOffset next{};
};

class Reader;
// Fails the reader on anything malformed. Offsets in the result are the reader's positions.
Instruction read_instruction(Reader& reader);

// Precondition: an instruction starts at `offset`.
Instruction decode_instruction(const Module& module, CodeOffset offset);

// The types on the operand stack, bottom first, before the instruction at `offset` runs. Validates
// that one function again, in `scratch`. Empty if `scratch` is too small; Module::scratch_size() is
// enough.
std::span<const ValueType> operand_types(const Module& module, CodeOffset offset, Arena& scratch);

}  // namespace everett::wasm
