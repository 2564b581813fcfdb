#pragma once

// What each numeric instruction means, written once for both interpreters.

#include <bit>
#include <limits>
#include <type_traits>

#include "device/wasm/opcode_info.hpp"
#include "device/wasm/trap.hpp"

namespace everett::wasm {

static_assert(std::endian::native == std::endian::little, "slots and memory are little-endian");

template <OperandType type>
using Native = std::conditional_t<
    type == OperandType::kF32, float,
    std::conditional_t<type == OperandType::kF64, double,
                       std::conditional_t<type == OperandType::kI64, uint64_t, uint32_t>>>;
template <Opcode opcode>
using OperandOf = Native<opcode_info(opcode).first>;
template <Opcode opcode>
using ResultOf = Native<opcode_info(opcode).result>;
template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;

template <class T>
constexpr T from_slot(Slot slot) {
  return std::bit_cast<T>(static_cast<BitsOf<T>>(slot));
}

template <class T>
constexpr Slot to_slot(T value) {
  return std::bit_cast<BitsOf<T>>(value);
}

// The value that a load gives for the zero-extended bytes that it read.
constexpr Slot extend_loaded(Opcode opcode, Slot bytes) {
  switch (opcode) {
    case Opcode::kI32Load8S:
      return static_cast<uint32_t>(static_cast<int8_t>(bytes));
    case Opcode::kI32Load16S:
      return static_cast<uint32_t>(static_cast<int16_t>(bytes));
    case Opcode::kI64Load8S:
      return static_cast<Slot>(static_cast<int8_t>(bytes));
    case Opcode::kI64Load16S:
      return static_cast<Slot>(static_cast<int16_t>(bytes));
    case Opcode::kI64Load32S:
      return static_cast<Slot>(static_cast<int32_t>(bytes));
    default:
      return bytes;
  }
}

namespace numeric {

template <class T>
constexpr unsigned kWidth = 8 * sizeof(T);
template <class T>
constexpr BitsOf<T> kSignBit = BitsOf<T>{1} << (kWidth<T> - 1);

template <class T>
constexpr auto as_signed(T value) {
  return static_cast<std::make_signed_t<T>>(value);
}

// Processors disagree on the sign and payload of the NaNs that they make.
template <class F>
[[gnu::always_inline]] inline F canonical(F value) {
  if (__builtin_expect_with_probability(__builtin_isnan(value), 0, 1.0)) {
    return from_slot<F>(sizeof(F) == 4 ? 0x7fc00000 : 0x7ff8000000000000);
  }
  return value;
}

template <class F>
F copy_sign(F value, F sign) {
  return from_slot<F>((to_slot(value) & ~kSignBit<F>) | (to_slot(sign) & kSignBit<F>));
}

// Adding the least power of two that has no fraction bits rounds to even, with no library.
template <class F>
F nearest(F value) {
  constexpr F kWhole = 1 / std::numeric_limits<F>::epsilon();
  const F magnitude = copy_sign(value, F{0});
  return magnitude < kWhole ? copy_sign((magnitude + kWhole) - kWhole, value) : canonical(value);
}

template <class F>
F floor(F value) {
  const F rounded = nearest(value);
  return rounded > value ? rounded - 1 : rounded;
}

template <class F>
F ceil(F value) {
  const F rounded = nearest(value);
  return rounded < value ? copy_sign(rounded + 1, value) : rounded;
}

inline float square_root(float value) { return __builtin_sqrtf(value); }
inline double square_root(double value) { return __builtin_sqrt(value); }

template <class F>
F minimum(F a, F b) {
  if (a == b) return from_slot<F>(to_slot(a) | to_slot(b));  // -0 is less than 0
  return a < b ? a : b < a ? b : canonical(a + b);
}

template <class F>
F maximum(F a, F b) {
  if (a == b) return from_slot<F>(to_slot(a) & to_slot(b));
  return a > b ? a : b > a ? b : canonical(a + b);
}

// Whether `value`, without its fraction, is an I.
template <class I, class F>
bool fits(F value) {
  constexpr auto kLowest = static_cast<F>(std::numeric_limits<I>::min());
  constexpr F kPastHighest = 2 * static_cast<F>(I{1} << (std::numeric_limits<I>::digits - 1));
  if constexpr (kLowest - 1 == kLowest) return value >= kLowest && value < kPastHighest;
  return value > kLowest - 1 && value < kPastHighest;
}

template <class I, class F>
Trap truncation_trap(F value) {
  if (fits<I>(value)) return Trap::kNone;
  return __builtin_isnan(value) ? Trap::kInvalidConversion : Trap::kIntegerOverflow;
}

template <class I, class F>
I saturate(F value) {
  if (fits<I>(value)) return static_cast<I>(value);
  return value < 0 ? std::numeric_limits<I>::min() : value > 0 ? std::numeric_limits<I>::max() : 0;
}

template <class T>
Trap division_trap(T divisor, bool overflows = false) {
  return divisor == 0 ? Trap::kDivideByZero : overflows ? Trap::kIntegerOverflow : Trap::kNone;
}

// Unary instructions ignore `b`. Precondition of compute(): trap_of() is kNone.
template <Opcode opcode>
ResultOf<opcode> compute(OperandOf<opcode> a, OperandOf<opcode> b);
template <Opcode opcode>
[[gnu::always_inline]] inline Trap trap_of(OperandOf<opcode> /*a*/, OperandOf<opcode> /*b*/) {
  return Trap::kNone;
}
template <Opcode opcode>
constexpr bool kCanTrap = false;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define EVERETT_OPERANDS(name) \
  [[maybe_unused]] OperandOf<Opcode::k##name> a, [[maybe_unused]] OperandOf<Opcode::k##name> b
#define EVERETT_MEANS(name, ...)                                                    \
  template <>                                                                       \
  [[gnu::always_inline]] inline ResultOf<Opcode::k##name> compute<Opcode::k##name>( \
      EVERETT_OPERANDS(name)) {                                                     \
    return static_cast<ResultOf<Opcode::k##name>>(__VA_ARGS__);                     \
  }
#define EVERETT_TRAPS(name, ...)                                                        \
  template <>                                                                           \
  inline constexpr bool kCanTrap<Opcode::k##name> = true;                               \
  template <>                                                                           \
  [[gnu::always_inline]] inline Trap trap_of<Opcode::k##name>(EVERETT_OPERANDS(name)) { \
    return __VA_ARGS__;                                                                 \
  }
#define EVERETT_INTEGER(name, ...) \
  EVERETT_MEANS(I32##name, __VA_ARGS__) EVERETT_MEANS(I64##name, __VA_ARGS__)
#define EVERETT_FLOAT(name, ...) \
  EVERETT_MEANS(F32##name, __VA_ARGS__) EVERETT_MEANS(F64##name, __VA_ARGS__)
#define EVERETT_NUMBER(name, ...) \
  EVERETT_INTEGER(name, __VA_ARGS__) EVERETT_FLOAT(name, __VA_ARGS__)
#define EVERETT_DIVISION(name, trap, ...) \
  EVERETT_INTEGER(name, __VA_ARGS__) EVERETT_TRAPS(I32##name, trap) EVERETT_TRAPS(I64##name, trap)
#define EVERETT_TRUNCATION(to, from, I)                 \
  EVERETT_MEANS(to##Trunc##from, static_cast<I>(a))     \
  EVERETT_TRAPS(to##Trunc##from, truncation_trap<I>(a)) \
  EVERETT_MEANS(to##TruncSat##from, saturate<I>(a))
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
EVERETT_NUMBER(Eq, a == b)
EVERETT_NUMBER(Ne, a != b)

EVERETT_INTEGER(Eqz, a == 0)
EVERETT_INTEGER(LtS, as_signed(a) < as_signed(b))
EVERETT_INTEGER(LtU, a < b)
EVERETT_INTEGER(GtS, as_signed(a) > as_signed(b))
EVERETT_INTEGER(GtU, a > b)
EVERETT_INTEGER(LeS, as_signed(a) <= as_signed(b))
EVERETT_INTEGER(LeU, a <= b)
EVERETT_INTEGER(GeS, as_signed(a) >= as_signed(b))
EVERETT_INTEGER(GeU, a >= b)
EVERETT_INTEGER(Clz, std::countl_zero(a))
EVERETT_INTEGER(Ctz, std::countr_zero(a))
EVERETT_INTEGER(Popcnt, std::popcount(a))
EVERETT_INTEGER(Add, a + b)
EVERETT_INTEGER(Sub, a - b)
EVERETT_INTEGER(Mul, a * b)
EVERETT_INTEGER(And, a & b)
EVERETT_INTEGER(Or, a | b)
EVERETT_INTEGER(Xor, a ^ b)
EVERETT_INTEGER(Shl, a << b % kWidth<decltype(a)>)
EVERETT_INTEGER(ShrS, as_signed(a) >> b % kWidth<decltype(a)>)
EVERETT_INTEGER(ShrU, a >> b % kWidth<decltype(a)>)
EVERETT_INTEGER(Rotl, std::rotl(a, static_cast<int>(b % kWidth<decltype(a)>)))
EVERETT_INTEGER(Rotr, std::rotr(a, static_cast<int>(b % kWidth<decltype(a)>)))
EVERETT_INTEGER(Extend8S, static_cast<int8_t>(a))
EVERETT_INTEGER(Extend16S, static_cast<int16_t>(a))
EVERETT_DIVISION(DivS, division_trap(b, as_signed(b) == -1 && a == kSignBit<decltype(a)>),
                 as_signed(a) / as_signed(b))
EVERETT_DIVISION(DivU, division_trap(b), a / b)
EVERETT_DIVISION(RemS, division_trap(b), as_signed(b) == -1 ? 0 : as_signed(a) % as_signed(b))
EVERETT_DIVISION(RemU, division_trap(b), a % b)

EVERETT_FLOAT(Lt, a < b)
EVERETT_FLOAT(Gt, a > b)
EVERETT_FLOAT(Le, a <= b)
EVERETT_FLOAT(Ge, a >= b)
EVERETT_FLOAT(Abs, copy_sign(a, decltype(a){0}))
EVERETT_FLOAT(Neg, from_slot<decltype(a)>(to_slot(a) ^ kSignBit<decltype(a)>))
EVERETT_FLOAT(Copysign, copy_sign(a, b))
EVERETT_FLOAT(Ceil, ceil(a))
EVERETT_FLOAT(Floor, floor(a))
EVERETT_FLOAT(Trunc, a < 0 ? ceil(a) : floor(a))
EVERETT_FLOAT(Nearest, nearest(a))
EVERETT_FLOAT(Sqrt, canonical(square_root(a)))
EVERETT_FLOAT(Add, canonical(a + b))
EVERETT_FLOAT(Sub, canonical(a - b))
EVERETT_FLOAT(Mul, canonical(a * b))
EVERETT_FLOAT(Div, canonical(a / b))
EVERETT_FLOAT(Min, minimum(a, b))
EVERETT_FLOAT(Max, maximum(a, b))
EVERETT_FLOAT(ConvertI32S, as_signed(a))
EVERETT_FLOAT(ConvertI32U, a)
EVERETT_FLOAT(ConvertI64S, as_signed(a))
EVERETT_FLOAT(ConvertI64U, a)

EVERETT_TRUNCATION(I32, F32S, int32_t)
EVERETT_TRUNCATION(I32, F32U, uint32_t)
EVERETT_TRUNCATION(I32, F64S, int32_t)
EVERETT_TRUNCATION(I32, F64U, uint32_t)
EVERETT_TRUNCATION(I64, F32S, int64_t)
EVERETT_TRUNCATION(I64, F32U, uint64_t)
EVERETT_TRUNCATION(I64, F64S, int64_t)
EVERETT_TRUNCATION(I64, F64U, uint64_t)
EVERETT_MEANS(I32WrapI64, a)
EVERETT_MEANS(I64ExtendI32S, as_signed(a))
EVERETT_MEANS(I64ExtendI32U, a)
EVERETT_MEANS(I64Extend32S, static_cast<int32_t>(a))
EVERETT_MEANS(F32DemoteF64, canonical(static_cast<float>(a)))
EVERETT_MEANS(F64PromoteF32, canonical(static_cast<double>(a)))
EVERETT_MEANS(I32ReinterpretF32, to_slot(a))
EVERETT_MEANS(I64ReinterpretF64, to_slot(a))
EVERETT_MEANS(F32ReinterpretI32, from_slot<float>(a))
EVERETT_MEANS(F64ReinterpretI64, from_slot<double>(a))
// clang-format on

#undef EVERETT_OPERANDS
#undef EVERETT_MEANS
#undef EVERETT_TRAPS
#undef EVERETT_INTEGER
#undef EVERETT_FLOAT
#undef EVERETT_NUMBER
#undef EVERETT_DIVISION
#undef EVERETT_TRUNCATION

}  // namespace numeric
}  // namespace everett::wasm
