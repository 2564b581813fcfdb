#include <bit>
#include <cmath>

#include "host/symbols/expression/node.hpp"

namespace everett::symbols {
namespace {

double as_double(uint64_t bits, const Type& type) {
  if (type.kind != Type::Kind::kFloat) {
    return type.is_signed ? static_cast<double>(static_cast<int64_t>(bits))
                          : static_cast<double>(bits);
  }
  return type.size == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                        : std::bit_cast<double>(bits);
}

uint64_t float_bits(double value, const Type& type) {
  return type.size == 4 ? std::bit_cast<uint32_t>(static_cast<float>(value))
                        : std::bit_cast<uint64_t>(value);
}

uint64_t saturate(double value, const Type& type) {
  const int bits = static_cast<int>(8 * type.size) - (type.is_signed ? 1 : 0);
  const uint64_t largest = extend(UINT64_MAX, bits, false);
  if (std::isnan(value)) return 0;
  if (value >= std::ldexp(1, bits)) return largest;
  if (value >= 0) return static_cast<uint64_t>(value);
  if (!type.is_signed) return 0;
  return value <= -std::ldexp(1, bits) ? ~largest : static_cast<int64_t>(value);
}

uint64_t convert_scalar(const Type& from, const Type& to, uint64_t bits) {
  if (to.kind == Type::Kind::kBool) return as_double(bits, from) != 0;
  if (to.kind == Type::Kind::kFloat) return float_bits(as_double(bits, from), to);
  if (from.kind == Type::Kind::kFloat) return saturate(as_double(bits, from), to);
  return extend(bits, 8 * to.size, to.is_signed);
}

// clang-format off
template <class T>
bool compare_scalars(Operator op, T left, T right) {
  switch (op) {
    case Operator::kEqual: return left == right;
    case Operator::kNotEqual: return left != right;
    case Operator::kLess: return left < right;
    case Operator::kLessOrEqual: return left <= right;
    case Operator::kGreater: return left > right;
    default: return left >= right;
  }
}

double compute_float(Operator op, double left, double right) {
  switch (op) {
    case Operator::kNegate: return -left;
    case Operator::kAdd: return left + right;
    case Operator::kSubtract: return left - right;
    case Operator::kMultiply: return left * right;
    default: return left / right;
  }
}

uint64_t compute_integer(Operator op, const Type& type, uint64_t left, uint64_t right) {
  const auto signed_left = static_cast<int64_t>(left);
  const auto signed_right = static_cast<int64_t>(right);
  const unsigned count = right % (8 * type.size);
  if (op == Operator::kDivide || op == Operator::kRemainder) {
    if (right == 0) fail("division by zero");
    if (type.is_signed && signed_right == -1) return op == Operator::kDivide ? 0 - left : 0;
  }
  switch (op) {
    case Operator::kNegate: return 0 - left;
    case Operator::kComplement: return ~left;
    case Operator::kNot: return left == 0;
    case Operator::kAdd: return left + right;
    case Operator::kSubtract: return left - right;
    case Operator::kMultiply: return left * right;
    case Operator::kDivide: return type.is_signed ? signed_left / signed_right : left / right;
    case Operator::kRemainder: return type.is_signed ? signed_left % signed_right : left % right;
    case Operator::kBitAnd: return left & right;
    case Operator::kBitOr: return left | right;
    case Operator::kBitXor: return left ^ right;
    case Operator::kShiftLeft: return left << count;
    default: return type.is_signed ? signed_left >> count : left >> count;
  }
}
// clang-format on

}  // namespace

uint64_t compute(Operator op, const Type& from, const Type& to, uint64_t left, uint64_t right) {
  const bool is_float = from.kind == Type::Kind::kFloat;
  if (op == Operator::kConvert) return convert_scalar(from, to, left);
  if (op >= Operator::kEqual) {
    if (is_float) return compare_scalars(op, as_double(left, from), as_double(right, from));
    return from.is_signed ? compare_scalars<int64_t>(op, left, right)
                          : compare_scalars(op, left, right);
  }
  if (is_float)
    return float_bits(compute_float(op, as_double(left, from), as_double(right, from)), to);
  return extend(compute_integer(op, from, left, right), 8 * to.size, to.is_signed);
}

}  // namespace everett::symbols
