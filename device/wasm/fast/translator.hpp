#pragma once

#include "device/wasm/fast/emitter.hpp"
#include "device/wasm/instruction.hpp"
#include "device/wasm/reader.hpp"

namespace everett::wasm::fast {

// Translates one function in one pass. The side table gives each branch's target and stack effect,
// so it needs neither types nor a stack of blocks.
class Translator {
 public:
  // Precondition: the cache has room for the function.
  Translator(const Module& module, uint32_t function, std::span<const CodeOffset> breakpoints,
             CodeCache& cache);
  void translate();

 private:
  // The operands of a binary operation. The first is not a constant.
  struct Pair {
    Operand first;
    Operand second;
  };

  // translator.cpp: straight-line code
  void advance();
  bool breakpoint_is_next() const;
  Opcode peek() const;
  Exit capture() { return emitter_.capture(place_); }
  void translate_instruction();
  uint32_t choose_result();
  void finish(Op& op, uint32_t result, OperandType type);
  Pair pop_pair();
  template <class Choose>
  Op& emit_pair(const Pair& pair, OperandType type, Choose choose);
  void translate_unary(Opcode opcode);
  void translate_binary(Opcode opcode);
  void translate_load(Opcode opcode);
  void translate_store(Opcode opcode);
  void translate_select();
  void translate_set_local(uint32_t local, bool keeps_value);
  void translate_bulk(Opcode opcode);

  // branches.cpp: control
  void translate_control(Opcode opcode);
  void add_entry();
  void bind_label();
  void leave_to_machine(uint32_t pops, uint32_t pushes);
  bool branch_follows() const;
  void translate_test(Opcode test);
  void translate_conditional(Opcode test, const Pair& pair, bool when, const Exit& before);
  void translate_branch_table();
  void translate_call(Opcode opcode);
  void emit_jump(const Branch& branch, const Exit& before);
  void emit_return(const Exit& before);
  void link(Op& op, const Branch& branch);

  const Module& module_;
  const Function& function_;
  std::span<const CodeOffset> breakpoints_;  // those that are still ahead
  CodeCache& cache_;
  Emitter emitter_;
  Reader reader_;
  Instruction instruction_;
  Exit place_{};     // of the current instruction
  uint32_t branch_;  // the side table entry, and
  uint32_t rest_;    // the rest, after it
  bool reachable_ = true;
};

template <class Choose>
Op& Translator::emit_pair(const Pair& pair, OperandType type, Choose choose) {
  const Source first = emitter_.source_of(pair.first, type);
  Source second = emitter_.source_of(pair.second, type);
  if (first == Source::kRegister && second == Source::kRegister) second = Source::kSlot;
  Op& op = emitter_.emit(choose(first, second));
  op.first = pair.first.slot;
  op.second = pair.second.slot;
  op.constant = pair.second.constant;
  return op;
}

}  // namespace everett::wasm::fast
