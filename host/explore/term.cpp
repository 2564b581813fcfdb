#include "host/explore/term.hpp"

#include <bit>
#include <utility>

#include "device/wasm/hash.hpp"
#include "device/wasm/numeric.hpp"

namespace everett::explore {
namespace {

using enum wasm::Opcode;
using TermKind = TermNode::Kind;

template <Opcode opcode>
bool traps_on(Slot first, Slot second) {
  using Operand = wasm::OperandOf<opcode>;
  return wasm::numeric::trap_of<opcode>(wasm::from_slot<Operand>(first),
                                        wasm::from_slot<Operand>(second)) != wasm::Trap::kNone;
}

template <Opcode opcode>
Slot result_of(Slot first, Slot second) {
  using Operand = wasm::OperandOf<opcode>;
  if (traps_on<opcode>(first, second)) return 0;
  return wasm::to_slot(wasm::numeric::compute<opcode>(wasm::from_slot<Operand>(first),
                                                      wasm::from_slot<Operand>(second)));
}

uint8_t fixed_bits_of(const TermNode& node) {
  const auto [first, second, third] = node.operands;
  const auto zeros = [](Term term) {
    return term->is_constant() ? std::countr_zero(term->constant) : 0;
  };
  switch (node.opcode) {
    case kI32Add:
    case kI32Sub:
    case kI32Or:
    case kI64Add:
      return std::min(first->fixed_bits, second->fixed_bits);
    case kI32Mul:
      return second->is_constant() ? std::min(first->fixed_bits + zeros(second), 32) : 0;
    case kI32Shl:
      return second->is_constant() ? std::min<Slot>(first->fixed_bits + second->constant % 32, 32)
                                   : 0;
    case kI32And:
      return zeros(second);
    case kI32WrapI64:
    case kI64ExtendI32U:
      return first->fixed_bits;
    default:
      return 0;
  }
}

bool commutes(Opcode opcode) {
  constexpr Opcode kCommuting[] = {kI32Add, kI32Mul, kI32And, kI32Or, kI32Xor, kI32Eq, kI32Ne,
                                   kI64Add, kI64Mul, kI64And, kI64Or, kI64Xor, kI64Eq, kI64Ne};
  return std::ranges::count(kCommuting, opcode) != 0;
}

}  // namespace

Mnemonic::Mnemonic(Opcode opcode) {
  const std::string_view name = std::string_view(wasm::opcode_name(opcode)).substr(4);
  word = name.substr(0, name.find('_'));
  is_unsigned = name.ends_with("_u");
}

#define EVERETT_FOR_NUMERIC_OPCODES(X) EVERETT_UNARY_OPCODES(X) EVERETT_BINARY_OPCODES(X)

Slot calculate(Opcode opcode, Slot first, Slot second) {
  switch (opcode) {
#define EVERETT_RESULT(name, ...) \
  case k##name:                   \
    return result_of<k##name>(first, second);
    EVERETT_FOR_NUMERIC_OPCODES(EVERETT_RESULT)
#undef EVERETT_RESULT
    default:
      return 0;
  }
}

bool would_trap(Opcode opcode, Slot first, Slot second) {
  switch (opcode) {
#define EVERETT_TRAP(name, ...) \
  case k##name:                 \
    return traps_on<k##name>(first, second);
    EVERETT_FOR_NUMERIC_OPCODES(EVERETT_TRAP)
#undef EVERETT_TRAP
    default:
      return false;
  }
}

#undef EVERETT_FOR_NUMERIC_OPCODES

bool Terms::Identity::operator()(Term first, Term second) const {
  if (first->kind != second->kind || first->type != second->type) return false;
  if (first->kind == TermKind::kReading) {
    const Reading& one = *first->reading;
    const Reading& other = *second->reading;
    return one.index == other.index && one.legal.ranges() == other.legal.ranges() &&
           io::same_call(one.call, other.call);
  }
  return first->opcode == second->opcode && first->operands == second->operands &&
         first->constant == second->constant;
}

Term Terms::intern(TermNode node) {
  using wasm::mix_hash;
  node.hash = mix_hash(static_cast<uint64_t>(node.opcode) << 16 |
                           static_cast<uint64_t>(node.type) << 8 | static_cast<uint64_t>(node.kind),
                       0);
  node.hash = mix_hash(node.hash, node.constant);
  if (node.reading != nullptr) {
    node.hash = mix_hash(node.hash, node.reading->index);
    for (const auto& [low, high] : node.reading->legal.ranges()) {
      node.hash = mix_hash(mix_hash(node.hash, low), high);
    }
  }
  for (const Term operand : node.operands) {
    if (operand == nullptr) break;
    node.hash = mix_hash(mix_hash(node.hash, 0), operand->hash);
    node.readings |= operand->readings;
    node.height = std::max(node.height, operand->height + 1);
  }
  if (const auto found = known_.find(&node); found != known_.end()) return *found;

  if (node.kind == TermKind::kOperation) {
    node.range = range_of(node);
    node.fixed_bits = fixed_bits_of(node);
  }
  if (!node.is_constant() && node.range.low == node.range.high) {
    return number(node.range.low, node.type);
  }
  if (node.reading != nullptr) node.reading = &readings_.emplace_back(*node.reading);
  return *known_.insert(&nodes_.emplace_back(node)).first;
}

Term Terms::constant(Slot bits, ValueType type) {
  const io::Value value = io::to_value(bits, type);
  return intern({.type = type,
                 .constant = io::to_slot(value, type),
                 .range = {value, value},
                 .fixed_bits = 64});
}

Term Terms::reading(const Reading& reading, ValueType type) {
  const auto& ranges = reading.legal.ranges();
  return intern({.kind = TermKind::kReading,
                 .type = type,
                 .reading = &reading,
                 .readings = uint64_t{1} << reading.index % 64,
                 .range = {ranges.front().low, ranges.back().high}});
}

// A short or a char that went to memory and back is often just what it was.
Term Terms::sign_extension_shortcut(Opcode opcode, Term value) {
  const io::Value highest = opcode == kI32Extend8S ? INT8_MAX : INT16_MAX;
  if (value->range.low >= -1 - highest && value->range.high <= highest) return value;
  const bool only_cuts_above = value->is(kI32And) && value->operands[1] == i32(2 * highest + 1);
  return only_cuts_above ? apply(opcode, value->operands[0]) : nullptr;
}

// Only rewrites that keep terms short where compiled code would let them grow.
Term Terms::shortcut(Opcode opcode, Term first, Term second) {
  const Term inner = first->operands[0];
  if (second == nullptr) {
    if (opcode == kI32Eqz && first->is(kI32Eqz) && inner->is_zero_or_one()) return inner;
    if (opcode == kI32Extend8S || opcode == kI32Extend16S) {
      return sign_extension_shortcut(opcode, first);
    }
    if (opcode == kI32WrapI64 && (first->is(kI64ExtendI32U) || first->is(kI64ExtendI32S))) {
      return inner;
    }
    const auto reinterprets = [](Opcode code) {
      return code >= kI32ReinterpretF32 && code <= kF64ReinterpretI64;
    };
    return reinterprets(opcode) && reinterprets(first->opcode) ? inner : nullptr;
  }
  if (!second->is_constant()) return nullptr;
  const Slot known = second->constant;
  switch (opcode) {
    case kI32Sub:
    case kI64Sub:
      return apply(opcode == kI32Sub ? kI32Add : kI64Add, first, constant(0 - known, first->type));
    case kI32Add:
    case kI64Add:
      if (first->is(opcode) && first->operands[1]->is_constant()) {
        return apply(opcode, inner, apply(opcode, first->operands[1], second));
      }
      [[fallthrough]];
    case kI32Or:
    case kI64Or:
    case kI32Shl:
    case kI64Shl:
    case kI32ShrU:
    case kI64ShrU:
      return known == 0 ? first : nullptr;
    case kI32ShrS:
      if (!first->is(kI32Shl) || first->operands[1] != second || (known != 16 && known != 24)) {
        return nullptr;
      }
      return apply(known == 16 ? kI32Extend16S : kI32Extend8S, inner);
    case kI32Mul:
    case kI64Mul:
      return known == 1 ? first : nullptr;
    case kI32And:
    case kI64And: {
      const bool keeps_all = (known & (known + 1)) == 0 && first->range.low >= 0 &&
                             static_cast<Slot>(first->range.high) <= known;
      return keeps_all ? first : nullptr;
    }
    case kI32Ne:
      return known == 0 && first->is_zero_or_one() ? first : nullptr;
    default:
      return nullptr;
  }
}

Term Terms::apply(Opcode opcode, Term first, Term second) {
  const auto type = static_cast<ValueType>(wasm::opcode_info(opcode).result);
  if (first->is_constant() && (second == nullptr || second->is_constant())) {
    return constant(calculate(opcode, first->constant, second != nullptr ? second->constant : 0),
                    type);
  }
  if (first->is_constant() && commutes(opcode)) std::swap(first, second);
  if (const Term shorter = shortcut(opcode, first, second)) return shorter;
  return intern(
      {.kind = TermKind::kOperation, .type = type, .opcode = opcode, .operands = {first, second}});
}

Term Terms::select(Term condition, Term if_true, Term if_false) {
  condition = truth(condition);
  if (condition->is_constant()) return condition->constant != 0 ? if_true : if_false;
  if (if_true == if_false) return if_true;
  return intern({.kind = TermKind::kSelect,
                 .type = if_true->type,
                 .operands = {condition, if_true, if_false},
                 .range = {std::min(if_true->range.low, if_false->range.low),
                           std::max(if_true->range.high, if_false->range.high)}});
}

Term Terms::truth(Term condition) {
  return condition->is_zero_or_one() ? condition : apply(kI32Ne, condition, i32(0));
}

// Halving keeps the term low.
Term Terms::joined(Opcode opcode, std::span<const Term> conditions) {
  if (conditions.size() == 1) return truth(conditions[0]);
  const size_t half = conditions.size() / 2;
  const Term first = joined(opcode, conditions.first(half));
  return apply(opcode, first, joined(opcode, conditions.subspan(half)));
}

Term Terms::all_of(std::span<const Term> conditions) {
  return conditions.empty() ? i32(1) : joined(kI32And, conditions);
}

Term Terms::any_of(std::span<const Term> conditions) {
  return conditions.empty() ? i32(0) : joined(kI32Or, conditions);
}

Term Terms::within(Term term, io::Range range) {
  if (term->type != ValueType::kI32 || !std::in_range<int32_t>(range.low) ||
      !std::in_range<int32_t>(range.high)) {
    const Term value = widened(term);
    const Term from = apply(kI64GeS, value, i64(range.low));
    return both(from, apply(kI64LeS, value, i64(range.high)));
  }
  if (range.low == range.high) return apply(kI32Eq, term, i32(range.low));
  const Term from = apply(kI32GeS, term, i32(range.low));
  return both(from, apply(kI32LeS, term, i32(range.high)));
}

Term Terms::recast(Term term, ValueType type) {
  if (term->type == type) return term;
  if (is_float(term->type)) {
    term = apply(is_wide(term->type) ? kI64ReinterpretF64 : kI32ReinterpretF32, term);
  }
  if (is_wide(term->type) != is_wide(type)) {
    term = apply(is_wide(type) ? kI64ExtendI32U : kI32WrapI64, term);
  }
  if (is_float(type)) term = apply(is_wide(type) ? kF64ReinterpretI64 : kF32ReinterpretI32, term);
  return term;
}

Term Terms::widened(Term term) {
  const ValueType type = term->type;
  const Term bits = is_wide(type) ? recast(term, ValueType::kI64)
                                  : apply(kI64ExtendI32S, recast(term, ValueType::kI32));
  if (!is_float(type)) return bits;
  const Term flipped = apply(kI64Xor, bits, i64(is_wide(type) ? INT64_MAX : INT32_MAX));
  return select(apply(kI64LtS, bits, i64(0)), flipped, bits);
}

}  // namespace everett::explore
