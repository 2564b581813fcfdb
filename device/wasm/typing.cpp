// The typing rule of each instruction.

#include "device/wasm/validator.hpp"

namespace everett::wasm {

void Validator::require_memory() {
  reader_.require(module_.memory().has_value(), "unknown memory");
}

ValueType Validator::table_element(uint32_t table) {
  if (!reader_.require(table < module_.table_count(), "unknown table")) return kAny;
  return module_.tables()[table].element;
}

void Validator::check_simple(const OpcodeInfo& info) {
  if (info.second != OperandType::kVoid) pop(static_cast<ValueType>(info.second));
  if (info.first != OperandType::kVoid) pop(static_cast<ValueType>(info.first));
  if (info.result != OperandType::kVoid) push(static_cast<ValueType>(info.result));
}

void Validator::check_call(const Instruction& instruction) {
  const auto opcode = static_cast<Opcode>(instruction.opcode);
  FunctionType type;
  if (opcode == Opcode::kCall || opcode == Opcode::kReturnCall) {
    if (!reader_.require(instruction.first < module_.function_count(), "unknown function")) return;
    type = module_.function_type(instruction.first);
  } else {
    reader_.require(table_element(instruction.second) == ValueType::kFuncRef, "type mismatch");
    if (!reader_.require(instruction.first < module_.type_count(), "unknown type")) return;
    type = module_.type(instruction.first);
    pop(ValueType::kI32);
  }
  pop(type.parameters);
  // Also for a tail call: an import's results pass through this frame.
  push(type.results);
  if (opcode >= Opcode::kReturnCall) {
    reader_.require(same_values(type.results, signature(block(block_count_ - 1)).results),
                    "type mismatch");
    mark_unreachable();
  }
}

void Validator::check_select(const Instruction& instruction) {
  const auto declared = static_cast<ValueType>(instruction.first);
  pop(ValueType::kI32);
  const ValueType second = pop(declared);
  const ValueType first = pop(declared == kAny ? second : declared);
  if (declared != kAny) return push(declared);
  reader_.require(!is_reference(first) && !is_reference(second), "type mismatch");
  push(first == kAny ? second : first);
}

void Validator::check_variable(Opcode opcode, uint32_t index) {
  ValueType type = kAny;
  if (opcode <= Opcode::kLocalTee) {
    if (!reader_.require(index < local_count_, "unknown local")) return;
    type = types_[index];
  } else {
    if (!reader_.require(index < module_.global_count(), "unknown global")) return;
    type = module_.global_type(index);
    reader_.require(opcode == Opcode::kGlobalGet || module_.globals()[index].is_mutable,
                    "global is immutable");
  }
  if (opcode != Opcode::kLocalGet && opcode != Opcode::kGlobalGet) pop(type);
  if (opcode != Opcode::kLocalSet && opcode != Opcode::kGlobalSet) push(type);
}

void Validator::check_bulk(Opcode opcode, uint32_t first, uint32_t second) {
  if (opcode == Opcode::kMemoryInit || opcode == Opcode::kDataDrop) {
    if (!module_.has_data_count()) reader_.malformed("data count section required");
    reader_.require(first < module_.data_segments().size(), "unknown data segment");
  } else if (opcode == Opcode::kTableInit || opcode == Opcode::kElemDrop) {
    if (!reader_.require(first < module_.element_segments().size(), "unknown element segment")) {
      return;
    }
  }
  switch (opcode) {
    case Opcode::kMemoryInit:
    case Opcode::kMemoryCopy:
    case Opcode::kMemoryFill:
      require_memory();
      return pop_integers(3);
    case Opcode::kTableInit:
    case Opcode::kTableCopy: {
      const ValueType element = opcode == Opcode::kTableInit
                                    ? module_.element_segments()[first].element
                                    : table_element(first);
      reader_.require(element == table_element(second), "type mismatch");
      return pop_integers(3);
    }
    case Opcode::kTableGet:
      pop_integers(1);
      return push(table_element(first));
    case Opcode::kTableFill:
      pop_integers(1);
      [[fallthrough]];
    case Opcode::kTableSet:
      pop(table_element(first));
      return pop_integers(1);
    case Opcode::kTableGrow:
      pop_integers(1);
      pop(table_element(first));
      return push(ValueType::kI32);
    case Opcode::kTableSize:
      table_element(first);
      return push(ValueType::kI32);
    default:
      return;
  }
}

void Validator::check(const Instruction& instruction) {
  if (!reader_.ok()) return;
  const auto opcode = static_cast<Opcode>(instruction.opcode);
  const OpcodeInfo& info = opcode_info(opcode);
  const auto index = static_cast<uint32_t>(instruction.first);
  if (info.immediate == Immediate::kMemory) {
    require_memory();
    reader_.require(index <= access_size_log2(opcode), "alignment is larger than the access");
  }
  if (info.group != OpcodeGroup::kOther) return check_simple(info);
  switch (opcode) {
    case Opcode::kUnreachable:
      return mark_unreachable();
    case Opcode::kBlock:
    case Opcode::kLoop:
    case Opcode::kIf:
      return open_block(opcode, static_cast<int64_t>(instruction.first));
    case Opcode::kElse:
      return check_else();
    case Opcode::kEnd:
      return check_end();
    case Opcode::kBr:
      check_branch(index, false);
      return mark_unreachable();
    case Opcode::kBrIf:
      pop(ValueType::kI32);
      check_branch(index, true);
      return;
    case Opcode::kBrTable:
      return check_branch_table(instruction);
    case Opcode::kReturn:
      pop(signature(block(block_count_ - 1)).results);
      return mark_unreachable();
    case Opcode::kCall:
    case Opcode::kCallIndirect:
    case Opcode::kReturnCall:
    case Opcode::kReturnCallIndirect:
      return check_call(instruction);
    case Opcode::kDrop:
      pop();
      return;
    case Opcode::kSelect:
    case Opcode::kSelectTyped:
      return check_select(instruction);
    case Opcode::kLocalGet:
    case Opcode::kLocalSet:
    case Opcode::kLocalTee:
    case Opcode::kGlobalGet:
    case Opcode::kGlobalSet:
      return check_variable(opcode, index);
    case Opcode::kMemorySize:
    case Opcode::kMemoryGrow:
      require_memory();
      [[fallthrough]];
    case Opcode::kNop:
    case Opcode::kI32Const:
    case Opcode::kI64Const:
    case Opcode::kF32Const:
    case Opcode::kF64Const:
      return check_simple(info);
    case Opcode::kRefNull:
      return push(static_cast<ValueType>(index));
    case Opcode::kRefIsNull: {
      const ValueType type = pop();
      reader_.require(type == kAny || is_reference(type), "type mismatch");
      return push(ValueType::kI32);
    }
    case Opcode::kRefFunc:
      reader_.require(index < module_.function_count() && module_.functions()[index].is_declared,
                      "undeclared function reference");
      return push(ValueType::kFuncRef);
    default:
      return check_bulk(opcode, index, instruction.second);
  }
}

}  // namespace everett::wasm
