// The instructions on tables, segments and ranges of memory.

#include <algorithm>
#include <cstring>

#include "device/wasm/instruction.hpp"
#include "device/wasm/machine.hpp"
#include "device/wasm/opcode_info.hpp"
#include "device/wasm/reader.hpp"

namespace everett::wasm {
namespace {

constexpr Slot kGrowFailed = UINT32_MAX;

bool within(uint32_t first, uint32_t count, uint32_t size) {
  return first <= size && count <= size - first;
}

}  // namespace

bool Machine::resize_table(Table& table, uint32_t size) {
  if (size > table.capacity) {
    const uint32_t capacity = std::clamp(2 * table.capacity, size, table.maximum);
    auto* larger = arena_->allocate<uint32_t>(capacity);
    if (larger == nullptr) return false;
    std::copy_n(table.elements, table.size, larger);
    table.elements = larger;
    table.capacity = capacity;
  }
  if (size < table.size) std::fill(table.elements + size, table.elements + table.size, 0);
  table.size = size;
  table.touch();
  return true;
}

bool Machine::copy_elements(const Segment& segment, uint32_t first, uint32_t count, Table& table,
                            uint32_t destination) {
  if (!within(destination, count, table.size)) return false;
  Reader reader(module_->binary(), segment.contents);
  for (uint32_t i = 0; i < first + count; ++i) {
    const uint32_t reference =
        segment.has_expressions ? evaluate_constant(reader) : reader.u32() + 1;
    if (i >= first) table.elements[destination + i - first] = reference;
  }
  table.touch();
  return true;
}

Machine::Outcome Machine::execute_memory(const Instruction& instruction, Slot* operands) {
  const auto opcode = static_cast<Opcode>(instruction.opcode);
  const auto address = static_cast<uint32_t>(operands[0]);
  if (opcode == Opcode::kMemoryGrow) {
    const uint32_t pages = memory_.pages();
    const bool allowed = within(pages, address, memory_.max_pages());
    if (allowed && !memory_.resize(pages + address)) return Outcome::kNoMemory;
    operands[0] = allowed ? pages : kGrowFailed;
    return Outcome::kStepped;
  }
  const auto source = static_cast<uint32_t>(operands[1]);
  const auto length = static_cast<uint32_t>(operands[2]);
  if (!memory_.contains(address, length)) return raise(Trap::kMemoryOutOfBounds);
  bool written = false;
  if (opcode == Opcode::kMemoryFill) {
    written = memory_.fill(address, source, length);
  } else if (opcode == Opcode::kMemoryCopy) {
    if (!memory_.contains(source, length)) return raise(Trap::kMemoryOutOfBounds);
    written = memory_.copy(address, source, length);
  } else {
    const Segment& segment = module_->data_segments()[instruction.first];
    const bool dropped = dropped_[module_->element_segments().size() + instruction.first] != 0;
    if (!within(source, length, dropped ? 0 : segment.length)) {
      return raise(Trap::kMemoryOutOfBounds);
    }
    written = memory_.write(address, module_->binary().subspan(segment.contents + source, length));
  }
  return written ? Outcome::kStepped : Outcome::kNoMemory;
}

Machine::Outcome Machine::execute_table(const Instruction& instruction, Slot* operands) {
  const auto opcode = static_cast<Opcode>(instruction.opcode);
  const auto operand = [&](unsigned index) { return static_cast<uint32_t>(operands[index]); };
  Table& table = tables_[opcode == Opcode::kTableInit ? instruction.second : instruction.first];
  const uint32_t size = table.size;
  switch (opcode) {
    case Opcode::kTableSize:
      operands[0] = size;
      return Outcome::kStepped;
    case Opcode::kTableGet:
      if (operand(0) >= size) break;
      operands[0] = table.elements[operand(0)];
      return Outcome::kStepped;
    case Opcode::kTableGrow: {
      const bool allowed = within(size, operand(1), table.maximum);
      if (allowed && !resize_table(table, size + operand(1))) return Outcome::kNoMemory;
      std::fill(table.elements + size, table.elements + table.size, operand(0));
      operands[0] = allowed ? size : kGrowFailed;
      return Outcome::kStepped;
    }
    case Opcode::kTableInit: {
      const Segment& segment = module_->element_segments()[instruction.first];
      const uint32_t length = dropped_[instruction.first] != 0 ? 0 : segment.length;
      if (!within(operand(1), operand(2), length) ||
          !copy_elements(segment, operand(1), operand(2), table, operand(0))) {
        break;
      }
      return Outcome::kStepped;
    }
    case Opcode::kTableCopy: {
      const Table& source = tables_[instruction.second];
      const uint32_t count = operand(2);
      if (!within(operand(0), count, size) || !within(operand(1), count, source.size)) break;
      std::memmove(table.elements + operand(0), source.elements + operand(1),
                   count * sizeof(uint32_t));
      table.touch();
      return Outcome::kStepped;
    }
    default: {
      const uint32_t count = opcode == Opcode::kTableSet ? 1 : operand(2);
      if (!within(operand(0), count, size)) break;
      std::fill_n(table.elements + operand(0), count, operand(1));
      table.touch();
      return Outcome::kStepped;
    }
  }
  return raise(Trap::kTableOutOfBounds);
}

Machine::Outcome Machine::execute_bulk(const Instruction& instruction) {
  const auto opcode = static_cast<Opcode>(instruction.opcode);
  const StackEffect effect = bulk_stack_effect(opcode);
  Slot* operands = stack_ + stack_size_ - effect.pops;
  Outcome outcome = Outcome::kStepped;
  if (opcode == Opcode::kElemDrop) {
    dropped_[instruction.first] = 1;
  } else if (opcode == Opcode::kDataDrop) {
    dropped_[module_->element_segments().size() + instruction.first] = 1;
  } else if (opcode >= Opcode::kMemoryGrow && opcode <= Opcode::kMemoryFill) {
    outcome = execute_memory(instruction, operands);
  } else {
    outcome = execute_table(instruction, operands);
  }
  if (outcome == Outcome::kStepped && control_.status == Status::kRunning) {
    stack_size_ += effect.pushes - effect.pops;
    top().pc = raw(instruction.next);
    ++control_.depth;
  }
  return outcome;
}

}  // namespace everett::wasm
