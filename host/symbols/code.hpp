#pragma once

#include "device/wasm/instruction.hpp"
#include "device/wasm/opcodes.hpp"

namespace everett::symbols {

// An instruction of a valid module, with its place.
struct Located : wasm::Instruction {
  CodeOffset offset{};

  template <class... Opcodes>
  bool is(Opcodes... any) const {
    return ((opcode == static_cast<uint16_t>(any)) || ...);
  }
  bool is_returning_call() const { return is(wasm::Opcode::kCall, wasm::Opcode::kCallIndirect); }
};

inline Located instruction_at(const wasm::Module& module, CodeOffset offset) {
  return {wasm::decode_instruction(module, offset), offset};
}

template <class Visit>
void for_each_instruction(const wasm::Module& module, uint32_t function, const Visit& visit) {
  const wasm::CodeRange code = module.function_code(function);
  for (CodeOffset offset = code.begin; offset < code.end;) {
    const Located instruction = instruction_at(module, offset);
    visit(instruction);
    offset = instruction.next;
  }
}

}  // namespace everett::symbols
