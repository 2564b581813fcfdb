#include "device/wasm/fast/emitter.hpp"

#include <algorithm>

#include "device/wasm/fast/handlers.hpp"

namespace everett::wasm::fast {
namespace {

unsigned register_for(OperandType type) {
  return type == OperandType::kF32 ? 1 : type == OperandType::kF64 ? 2 : 0;
}

}  // namespace

Op& Emitter::emit(Handler handler) {
  Op& op = cache_.ops[cache_.op_count++];
  op = {};
  op.handler = handler;
  return op;
}

Exit Emitter::capture(Exit place) {
  place.slots = slot_at(height_);
  place.first_deferred = cache_.deferred_count;
  for (uint32_t height = settled_; height < height_; ++height) {
    const Operand& operand = cache_.operands[height];
    if (operand.slot == slot_at(height)) continue;
    cache_.deferred[cache_.deferred_count++] = {slot_at(height), operand};
  }
  place.deferred_count = cache_.deferred_count - place.first_deferred;
  return place;
}

void Emitter::push(const Operand& operand) {
  if (height_ - settled_ == kMaxDeferred) settle_at(settled_++);
  cache_.operands[height_++] = operand;
}

Operand Emitter::pop() {
  const Operand operand = top();
  settled_ = std::min(settled_, --height_);
  return operand;
}

Operand Emitter::pop_from_slot() {
  if (top().is_constant()) settle_at(height_ - 1);
  return pop();
}

void Emitter::reset(uint32_t height) {
  height_ = settled_ = height;
  forget_registers();
}

void Emitter::settle_at(uint32_t height) {
  move(slot_at(height), cache_.operands[height]);
  cache_.operands[height] = {slot_at(height)};
}

void Emitter::settle() {
  while (settled_ < height_) settle_at(settled_++);
}

void Emitter::protect(uint32_t local) {
  for (uint32_t height = settled_; height < height_; ++height) {
    if (cache_.operands[height].slot == local) settle_at(height);
  }
}

void Emitter::move(uint32_t slot, const Operand& value) {
  if (value.slot == slot) return;
  Op& op = emit(move_handler(source_of(value)));
  op.result = slot;
  op.first = value.slot;
  op.constant = value.constant;
  written(slot, OperandType::kVoid);
}

Source Emitter::source_of(const Operand& operand, OperandType type) const {
  if (operand.is_constant()) return Source::kConstant;
  return cached_[register_for(type)] == operand.slot ? Source::kRegister : Source::kSlot;
}

void Emitter::written(uint32_t slot, OperandType register_type) {
  std::replace(cached_.begin(), cached_.end(), slot, Operand::kConstant);
  if (register_type != OperandType::kVoid) cached_[register_for(register_type)] = slot;
}

}  // namespace everett::wasm::fast
