#include "device/wasm/instruction.hpp"

#include "device/wasm/opcode_info.hpp"
#include "device/wasm/reader.hpp"
#include "device/wasm/validator.hpp"

namespace everett::wasm {
namespace {

void refuse_opcode(Reader& reader, unsigned code) {
  if (code == 0xfd) reader.unsupported(proposal::kSimd);
  if (code == 0xfe) reader.unsupported(proposal::kThreads);
  if ((code >= 0x06 && code <= 0x0a) || code == 0x18 || code == 0x19 || code == 0x1f) {
    reader.unsupported(proposal::kExceptions);
  }
  if (code == 0xfb || code == 0x14 || code == 0x15 || (code >= 0xd3 && code <= 0xd6)) {
    reader.unsupported(proposal::kGc);
  }
  reader.malformed("unknown opcode");
}

Opcode read_opcode(Reader& reader) {
  const uint8_t code = reader.byte();
  if (code < kPlainOpcodeCount && kOpcodeInfo[code].group != OpcodeGroup::kUnknown) {
    return static_cast<Opcode>(code);
  }
  if (code == kOpcodePrefix) {
    const uint32_t suffix = reader.u32();
    if (suffix < kPrefixedOpcodeCount) return static_cast<Opcode>(code << 8 | suffix);
  }
  refuse_opcode(reader, code);
  return Opcode::kUnreachable;
}

int64_t read_block_type(Reader& reader) {
  const uint8_t code = reader.peek();
  if (code == 0x40) return reader.byte() - 0x80;
  if (code > 0x40 && code < 0x80) return static_cast<int>(reader.value_type()) - 0x80;
  const int64_t index = reader.signed_integer(33);
  if (index < 0) reader.malformed("unknown block type");
  return index;
}

// Where multi-memory has a memory's index, WebAssembly 2.0 has one zero byte.
uint32_t read_index(Reader& reader, bool of_memory) {
  if (!of_memory) return reader.u32();
  if (reader.byte() != 0) reader.unsupported(proposal::kMultiMemory);
  return 0;
}

}  // namespace

Instruction read_instruction(Reader& reader) {
  const Opcode opcode = read_opcode(reader);
  uint64_t first = 0;
  uint64_t second = 0;
  switch (opcode_info(opcode).immediate) {
    case Immediate::kNone:
      break;
    case Immediate::kBlockType:
      first = read_block_type(reader);
      break;
    case Immediate::kLabels:
      first = reader.count();
      second = reader.position();
      for (uint32_t i = 0; i <= first; ++i) reader.u32();
      break;
    case Immediate::kLabel:
    case Immediate::kIndex:
      first = read_index(reader, opcode == Opcode::kMemorySize || opcode == Opcode::kMemoryGrow ||
                                     opcode == Opcode::kMemoryFill);
      break;
    case Immediate::kTwoIndices:
      first = read_index(reader, opcode == Opcode::kMemoryCopy);
      second = read_index(reader, opcode == Opcode::kMemoryCopy || opcode == Opcode::kMemoryInit);
      break;
    case Immediate::kTypes:
      reader.require(reader.u32() == 1, "select takes one type");
      first = static_cast<uint8_t>(reader.value_type());
      break;
    case Immediate::kRefType:
      first = static_cast<uint8_t>(reader.reference_type());
      break;
    case Immediate::kMemory:
      first = reader.u32();
      if (first >> 6 == 1) reader.unsupported(proposal::kMultiMemory);
      second = reader.u32();
      break;
    case Immediate::kI32:
      first = static_cast<uint32_t>(reader.signed_integer(32));
      break;
    case Immediate::kI64:
      first = reader.signed_integer(64);
      break;
    case Immediate::kF32:
      first = reader.little_endian(4);
      break;
    case Immediate::kF64:
      first = reader.little_endian(8);
      break;
  }
  return {static_cast<uint16_t>(opcode), first, second, CodeOffset{reader.position()}};
}

Instruction decode_instruction(const Module& module, CodeOffset offset) {
  Reader reader(module.code(), raw(offset));
  return read_instruction(reader);
}

std::span<const ValueType> operand_types(const Module& module, CodeOffset offset, Arena& scratch) {
  const std::optional<uint32_t> function = module.function_at(offset);
  if (!function) return {};
  Reader reader(module.code());
  Validator validator(module, reader, scratch.unused());
  std::span<const ValueType> types;
  if (validator.advance_to(*function, offset)) types = validator.operands();
  validator.clear_scratch(types);
  return {scratch.allocate<ValueType>(types.size()), types.size()};
}

}  // namespace everett::wasm
