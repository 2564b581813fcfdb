#pragma once

#include "device/wasm/fast/code_cache.hpp"

namespace everett::wasm::fast {

// Appends operations, and tracks where each operand's value is: in its own slot, in a local, in a
// constant, and perhaps also in a register.
class Emitter {
 public:
  Emitter(CodeCache& cache, uint32_t locals) : cache_(cache), locals_(locals) {
    forget_registers();
  }

  Op& emit(Handler handler);
  uint32_t index_of(const Op& op) const { return &op - cache_.ops; }
  // Adds the operands as they are now to `place`.
  Exit capture(Exit place);
  void set_exit(const Op& op, const Exit& exit) { cache_.exits[index_of(op)] = exit; }

  uint32_t height() const { return height_; }
  uint32_t slot_at(uint32_t height) const { return locals_ + height; }
  void push(const Operand& operand);
  Operand top() const {
    return height_ > settled_ ? cache_.operands[height_ - 1] : Operand{slot_at(height_ - 1)};
  }
  Operand pop();
  // Pops an operand that must be read from some slot.
  Operand pop_from_slot();
  // Starts afresh with this many operands, each in its own slot.
  void reset(uint32_t height);

  // Puts every operand in its own slot.
  void settle();
  // Before a local is written: copies it for the operands that still stand for its old value.
  void protect(uint32_t local);
  void move(uint32_t slot, const Operand& value);

  // The quickest place to read an operand of this type from.
  Source source_of(const Operand& operand, OperandType type = OperandType::kI64) const;
  // Notes an operation that writes the slot, and the register of this type unless it is kVoid.
  void written(uint32_t slot, OperandType register_type);
  void forget_registers() { cached_.fill(Operand::kConstant); }

 private:
  void settle_at(uint32_t height);

  CodeCache& cache_;
  uint32_t locals_;
  uint32_t height_ = 0;
  uint32_t settled_ = 0;  // operands below this are in their slots, whatever the array says
  std::array<uint32_t, 3> cached_{};  // the slot that each register holds
};

}  // namespace everett::wasm::fast
