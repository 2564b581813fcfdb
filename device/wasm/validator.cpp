// The validator's stacks, blocks and branches. typing.cpp has the other instructions.

#include "device/wasm/validator.hpp"

#include <algorithm>
#include <cstring>

#include "limits/limits.hpp"

namespace everett::wasm {
namespace {

constexpr int32_t kEmptyBlockType = 0x40 - 0x80;
constexpr ValueType kValueTypes[] = {ValueType::kI32, ValueType::kI64,     ValueType::kF32,
                                     ValueType::kF64, ValueType::kFuncRef, ValueType::kExternRef};

}  // namespace

Validator::Validator(const Module& module, Reader& reader, std::span<uint8_t> scratch)
    : module_(module), reader_(reader), types_(reinterpret_cast<ValueType*>(scratch.data())) {
  const size_t excess =
      reinterpret_cast<uintptr_t>(scratch.data() + scratch.size()) % alignof(Block);
  room_ = scratch.size() - std::min(excess, scratch.size());
  blocks_end_ = reinterpret_cast<Block*>(scratch.data() + room_);
}

size_t Validator::scratch_needed() const {
  return most_types_ + most_blocks_ * sizeof(Block) + alignof(Block);
}

void Validator::clear_scratch(std::span<const ValueType> kept) {
  std::copy(kept.begin(), kept.end(), types_);
  std::fill(types_ + kept.size(), types_ + most_types_, kAny);
  std::fill(blocks_end_ - most_blocks_, blocks_end_, Block{});
}

bool Validator::has_room(size_t types, size_t blocks) {
  types = std::max(types, most_types_);
  blocks = std::max(blocks, most_blocks_);
  if (types + blocks * sizeof(Block) > room_) {
    reader_.fail(LoadError::Kind::kNoMemory, kNoRoomForModule);
    return false;
  }
  most_types_ = types;
  most_blocks_ = blocks;
  return true;
}

void Validator::read_locals(uint32_t function) {
  const std::span<const ValueType> parameters = module_.function_type(function).parameters;
  height_ = block_count_ = max_operands_ = local_count_ = 0;
  if (!has_room(parameters.size(), 0)) return;
  std::copy(parameters.begin(), parameters.end(), types_);
  local_count_ = parameters.size();
  for (uint32_t runs = reader_.count(); runs > 0 && reader_.ok(); --runs) {
    const uint32_t count = reader_.u32();
    const ValueType type = reader_.value_type();
    if (count > limits::kLocals - local_count_) {
      return reader_.fail(LoadError::Kind::kLimit, "a function has over 50,000 locals");
    }
    if (!has_room(local_count_ + count, 0)) return;
    std::fill_n(types_ + local_count_, count, type);
    local_count_ += count;
  }
  open_block(Opcode::kEnd, module_.functions()[function].type);
}

void Validator::check_function(uint32_t index, Function& function) {
  read_locals(index);
  function.begin = reader_.position();
  function.first_branch = branch_count_;
  while (block_count_ != 0 && reader_.ok()) check(read_instruction(reader_));
  function.end = reader_.position();
  function.local_count = local_count_;
  function.max_operands = max_operands_;
}

bool Validator::advance_to(uint32_t index, CodeOffset offset) {
  reader_.select(module_.declarations_offset(index), module_.functions()[index].end);
  branch_count_ = module_.functions()[index].first_branch;
  read_locals(index);
  while (reader_.position() < raw(offset) && reader_.ok()) check(read_instruction(reader_));
  return reader_.ok() && reader_.position() == raw(offset);
}

bool Validator::is_live() const {
  return std::none_of(blocks_end_ - block_count_, blocks_end_,
                      [](const Block& open) { return open.unreachable; });
}

std::optional<uint32_t> Validator::check_constant(ValueType type, uint32_t visible_globals) {
  std::optional<uint32_t> function;
  open_block(Opcode::kEnd, static_cast<int>(type) - 0x80);
  while (block_count_ != 0 && reader_.ok()) {
    const Instruction instruction = read_instruction(reader_);
    const auto opcode = static_cast<Opcode>(instruction.opcode);
    if (opcode == Opcode::kRefFunc) {
      function = instruction.first;
      push(ValueType::kFuncRef);
      continue;
    }
    const bool is_constant = opcode == Opcode::kEnd || opcode == Opcode::kRefNull ||
                             (opcode >= Opcode::kI32Const && opcode <= Opcode::kF64Const) ||
                             (opcode >= Opcode::kI32Add && opcode <= Opcode::kI32Mul) ||
                             (opcode >= Opcode::kI64Add && opcode <= Opcode::kI64Mul) ||
                             (opcode == Opcode::kGlobalGet && instruction.first < visible_globals &&
                              !module_.globals()[instruction.first].is_mutable);
    reader_.require(is_constant, "constant expression required");
    check(instruction);
  }
  return function;
}

void Validator::push(ValueType type) {
  if (height_ == max_operands_) {
    if (height_ == limits::kOperands) {
      return reader_.fail(LoadError::Kind::kLimit, "a function has over 65,535 operands");
    }
    if (!has_room(local_count_ + height_ + 1, 0)) return;
    ++max_operands_;
  }
  types_[local_count_ + height_++] = type;
}

void Validator::push(std::span<const ValueType> types) {
  for (const ValueType type : types) push(type);
}

ValueType Validator::pop(ValueType expected) {
  if (height_ == block(0).height) {
    reader_.require(block(0).unreachable, "type mismatch: too few operands");
    return kAny;
  }
  const ValueType actual = types_[local_count_ + --height_];
  reader_.require(actual == expected || actual == kAny || expected == kAny, "type mismatch");
  return actual;
}

void Validator::pop(std::span<const ValueType> types) {
  for (size_t i = types.size(); i-- > 0;) pop(types[i]);
}

void Validator::pop_integers(unsigned count) {
  while (count-- > 0) pop(ValueType::kI32);
}

void Validator::mark_unreachable() {
  height_ = block(0).height;
  block(0).unreachable = true;
}

FunctionType Validator::signature(const Block& block) const {
  if (block.type >= 0) return module_.type(block.type);
  if (block.type == kEmptyBlockType) return {};
  const auto result = static_cast<ValueType>(block.type + 0x80);
  return {{}, {std::find(std::begin(kValueTypes), std::end(kValueTypes), result), 1}};
}

void Validator::open_block(Opcode opcode, int64_t type) {
  if (!reader_.require(type < module_.type_count(), "unknown type")) return;
  Block opened{static_cast<int32_t>(type), 0, kNoBranch, 0, static_cast<uint8_t>(opcode), false};
  if (opcode == Opcode::kIf) {
    pop(ValueType::kI32);
    opened.start = add_branch({kNoBranch, 0, 0, 0});
  } else if (opcode == Opcode::kLoop) {
    opened.start = reader_.position();
    opened.branch = branch_count_;
  }
  std::span<const ValueType> parameters;
  if (opcode != Opcode::kEnd) parameters = signature(opened).parameters;
  pop(parameters);
  if (!has_room(0, block_count_ + 1)) return;
  opened.height = height_;
  ++block_count_;
  block(0) = opened;
  push(parameters);
}

void Validator::finish_arm() {
  pop(signature(block(0)).results);
  reader_.require(height_ == block(0).height, "type mismatch: values left over");
}

void Validator::check_else() {
  Block& open = block(0);
  if (open.opcode != static_cast<uint8_t>(Opcode::kIf)) return reader_.malformed("else without if");
  finish_arm();
  open.branch = add_branch({open.branch, 0, 0, 0});
  land(open.start, reader_.position());
  open.opcode = static_cast<uint8_t>(Opcode::kElse);
  open.unreachable = false;
  push(signature(open).parameters);
}

void Validator::check_end() {
  finish_arm();
  const Block& open = block(0);
  const auto opcode = static_cast<Opcode>(open.opcode);
  const FunctionType type = signature(open);
  if (opcode == Opcode::kIf) {
    reader_.require(same_values(type.parameters, type.results), "type mismatch: if without else");
    land(open.start, reader_.position());
  }
  if (opcode != Opcode::kLoop) {
    land(open.branch, opcode == Opcode::kEnd ? Branch::kReturn : reader_.position());
  }
  --block_count_;
  push(type.results);
}

uint32_t Validator::add_branch(const Branch& branch) {
  if (recording_) {
    if (branch_count_ == branches_.size()) {
      reader_.fail(LoadError::Kind::kNoMemory, kNoRoomForModule);
      return kNoBranch;
    }
    branches_[branch_count_] = branch;
  }
  return branch_count_++;
}

// Until they land, the forward branches to one label are a list linked through their targets.
void Validator::land(uint32_t branches, uint32_t target) {
  while (recording_ && branches != kNoBranch) {
    Branch& branch = branches_[branches];
    branches = branch.target;
    branch.target = target;
    branch.next_branch = branch_count_;
  }
}

// Checks the values that a branch carries, and returns how many. For br_if they get the label's
// types; for br_table, whose labels may differ in dead code, they are left as they were.
size_t Validator::check_branch(uint32_t label, bool retype) {
  if (!reader_.require(label < block_count_, "unknown label")) return 0;
  Block& target = block(label);
  const bool is_loop = target.opcode == static_cast<uint8_t>(Opcode::kLoop);
  const FunctionType type = signature(target);
  const std::span<const ValueType> carried = is_loop ? type.parameters : type.results;
  const uint32_t height = height_;
  pop(carried);
  const auto keep = static_cast<uint16_t>(carried.size());
  const auto drop = static_cast<uint16_t>(height_ - target.height);
  if (is_loop) {
    add_branch({target.start, target.branch, keep, drop});
  } else {
    target.branch = add_branch({target.branch, 0, keep, drop});
  }
  if (retype) {
    push(carried);
  } else {
    height_ = height;
  }
  return keep;
}

void Validator::check_branch_table(const Instruction& instruction) {
  pop(ValueType::kI32);
  Reader labels(module_.code(), instruction.second);
  const size_t arity = check_branch(labels.u32(), false);
  for (uint32_t i = 0; i < instruction.first && reader_.ok(); ++i) {
    reader_.require(check_branch(labels.u32(), false) == arity, "type mismatch");
  }
  mark_unreachable();
}

}  // namespace everett::wasm
