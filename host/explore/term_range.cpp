// Bounds on what an operation can give. They settle most checks for traps without a solver.

#include <bit>
#include <optional>

#include "host/explore/term.hpp"

namespace everett::explore {
namespace {

using enum wasm::Opcode;
using io::Range;
using io::Value;
using MaybeRange = std::optional<Range>;
__extension__ using Huge = __int128;

bool is_natural(Term term) { return term->range.low >= 0; }

bool is_finite(Term term) {
  const Value infinity = is_wide(term->type) ? 0x7ff0000000000000 : 0x7f800000;
  return term->range.low > -1 - infinity && term->range.high < infinity;
}

// For an operation that is monotonic in each operand over their ranges.
MaybeRange by_corners(const TermNode& node) {
  const Term first = node.operands[0];
  const Term second = node.operands[1] != nullptr ? node.operands[1] : first;
  Range result{INT64_MAX, INT64_MIN};
  for (const Value one : {first->range.low, first->range.high}) {
    for (const Value other : {second->range.low, second->range.high}) {
      const Slot left = io::to_slot(one, first->type);
      const Slot right = io::to_slot(other, second->type);
      if (would_trap(node.opcode, left, right)) return std::nullopt;
      const Value value = io::to_value(calculate(node.opcode, left, right), node.type);
      result = {std::min(result.low, value), std::max(result.high, value)};
    }
  }
  if (is_float(node.type)) {  // the sign of a zero does not follow the order
    if (result.low == 0) result.low = -1;
    if (result.high == -1) result.high = 0;
  }
  return result;
}

template <class Exact>
MaybeRange unless_wrapping(const TermNode& node, const Exact& exact) {
  const Range first = node.operands[0]->range;
  const Range second = node.operands[1]->range;
  const Range full = full_range(node.type);
  for (const Huge one : {first.low, first.high}) {
    for (const Huge other : {second.low, second.high}) {
      if (exact(one, other) < full.low || exact(one, other) > full.high) return std::nullopt;
    }
  }
  return by_corners(node);
}

Range cut_to(Range range, Range narrow) {
  return narrow.contains(range.low) && narrow.contains(range.high) ? range : narrow;
}

MaybeRange comparison_range(const TermNode& node) {
  const Term first = node.operands[0];
  const Term second = node.operands[1];
  const auto keeps_sign = [](Term term) { return is_natural(term) || term->range.high < 0; };
  const auto always = [](bool holds) { return Range{holds, holds}; };
  switch (node.opcode) {
    case kI32Eqz:
    case kI64Eqz:
      return first->range.contains(0) ? MaybeRange() : always(false);
    case kI32Eq:
    case kI64Eq:
    case kI32Ne:
    case kI64Ne: {
      const bool apart =
          first->range.high < second->range.low || second->range.high < first->range.low;
      if (!apart && first != second) return std::nullopt;
      return always(apart == (node.is(kI32Ne) || node.is(kI64Ne)));
    }
    case kF32Eq:
    case kF64Eq:
    case kF32Ne:
    case kF64Ne:
      if (first != second || !is_finite(first)) return std::nullopt;
      return always(node.is(kF32Eq) || node.is(kF64Eq));
    default:
      const bool is_ordered =
          is_float(first->type)
              ? is_finite(first) && is_finite(second)
              : std::string_view(wasm::opcode_name(node.opcode)).ends_with("_s") ||
                    (keeps_sign(first) && keeps_sign(second));
      return is_ordered ? by_corners(node) : std::nullopt;
  }
}

// Of any instruction that takes or gives a float.
MaybeRange float_range(const TermNode& node) {
  const Term first = node.operands[0];
  const Term second = node.operands[1];
  const bool is_unsigned = std::string_view(wasm::opcode_name(node.opcode)).ends_with("_u");
  if (node.opcode >= kI32ReinterpretF32 && node.opcode <= kF64ReinterpretI64) return std::nullopt;
  if (!is_float(first->type)) {
    return !is_unsigned || is_natural(first) ? by_corners(node) : std::nullopt;
  }
  if (!is_finite(first) || (second != nullptr && !is_finite(second))) return std::nullopt;
  switch (node.opcode) {
    case kF32Abs:
    case kF64Abs:
      return Range{0, std::max(first->range.high, -1 - first->range.low)};
    case kF32Copysign:
    case kF64Copysign:
      return std::nullopt;
    case kF32Sqrt:
    case kF64Sqrt:
      return first->range.low >= -1 ? by_corners(node) : std::nullopt;
    case kF32Div:
    case kF64Div:
      return second->range.low > 0 || second->range.high < -1 ? by_corners(node) : std::nullopt;
    default:
      const MaybeRange corners = by_corners(node);
      return corners && is_unsigned && corners->low < 0 ? std::nullopt : corners;
  }
}

MaybeRange integer_range(const TermNode& node) {
  const Term first = node.operands[0];
  const Term second = node.operands[1];
  const Value width = is_wide(node.type) ? 64 : 32;
  const auto is_plain_shift = [&] { return is_natural(second) && second->range.high < width; };
  switch (node.opcode) {
    case kI32Add:
    case kI64Add:
      return unless_wrapping(node, std::plus());
    case kI32Sub:
    case kI64Sub:
      return unless_wrapping(node, std::minus());
    case kI32Mul:
    case kI64Mul:
      return unless_wrapping(node, std::multiplies());
    case kI32Shl:
    case kI64Shl:
      if (!is_plain_shift()) return std::nullopt;
      return unless_wrapping(node, [](Huge value, Huge by) { return value * (Huge{1} << by); });
    case kI32ShrS:
    case kI64ShrS:
      return is_plain_shift() ? by_corners(node) : std::nullopt;
    case kI32ShrU:
    case kI64ShrU:
      if (!is_plain_shift()) return std::nullopt;
      if (is_natural(first)) return by_corners(node);
      if (second->range.low == 0) return std::nullopt;
      return Range{0, full_range(node.type).high >> (second->range.low - 1)};
    case kI32And:
    case kI64And:
      if (!is_natural(first) && !is_natural(second)) return std::nullopt;
      return Range{0, std::min(is_natural(first) ? first->range.high : INT64_MAX,
                               is_natural(second) ? second->range.high : INT64_MAX)};
    case kI32Or:
    case kI64Or:
    case kI32Xor:
    case kI64Xor: {
      if (!is_natural(first) || !is_natural(second)) return std::nullopt;
      const auto any = static_cast<uint64_t>(first->range.high | second->range.high);
      const bool only_sets = node.is(kI32Or) || node.is(kI64Or);
      return Range{only_sets ? std::max(first->range.low, second->range.low) : 0,
                   static_cast<Value>(std::bit_ceil(any + 1) - 1)};
    }
    case kI32DivU:
    case kI64DivU:
      if (!is_natural(first)) return std::nullopt;
      return second->range.low > 0 ? by_corners(node) : Range{0, first->range.high};
    case kI32DivS:
    case kI64DivS:
      return second->range.low > 0 ? by_corners(node) : std::nullopt;
    case kI32RemU:
    case kI64RemU:
      return second->range.low > 0 ? MaybeRange(Range{0, second->range.high - 1}) : std::nullopt;
    case kI32RemS:
    case kI64RemS:
      if (second->range.low <= 0) return std::nullopt;
      return Range{is_natural(first) ? 0 : 1 - second->range.high, second->range.high - 1};
    case kI32Clz:
    case kI32Ctz:
    case kI32Popcnt:
    case kI64Clz:
    case kI64Ctz:
    case kI64Popcnt:
      return Range{0, width};
    case kI32Extend8S:
    case kI64Extend8S:
      return cut_to(first->range, {INT8_MIN, INT8_MAX});
    case kI32Extend16S:
    case kI64Extend16S:
      return cut_to(first->range, {INT16_MIN, INT16_MAX});
    case kI32WrapI64:
    case kI64Extend32S:
    case kI64ExtendI32S:
      return cut_to(first->range, {INT32_MIN, INT32_MAX});
    case kI64ExtendI32U:
      return cut_to(first->range, {0, UINT32_MAX});
    default:
      return std::nullopt;
  }
}

}  // namespace

Range full_range(ValueType type) {
  return is_wide(type) ? Range{INT64_MIN, INT64_MAX} : Range{INT32_MIN, INT32_MAX};
}

Range range_of(const TermNode& operation) {
  if (operation.is_comparison()) return comparison_range(operation).value_or(Range{0, 1});
  const bool has_floats = is_float(operation.type) || is_float(operation.operands[0]->type);
  return (has_floats ? float_range(operation) : integer_range(operation))
      .value_or(full_range(operation.type));
}

}  // namespace everett::explore
