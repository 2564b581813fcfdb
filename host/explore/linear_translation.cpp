#include "host/explore/linear_translation.hpp"

#include <bit>

namespace everett::explore {
namespace {

bool joins_conditions(Term term) {
  const std::string_view word = Mnemonic(term->opcode).word;
  return (word == "and" || word == "or" || word == "xor") && term->operands[0]->is_zero_or_one() &&
         term->operands[1]->is_zero_or_one();
}

}  // namespace

z3::expr LinearTranslation::holds(Term term) {
  if (term->is_comparison()) return comparison(term);
  return value(term) != 0;
}

z3::expr LinearTranslation::value(Term term) {
  if (const auto known = values_.find(term); known != values_.end()) return known->second;
  return values_.emplace(term, make_value(term)).first->second;
}

z3::expr LinearTranslation::unsigned_value(Term term) {
  z3::expr number = value(term);
  if (term->range.low >= 0) return number;
  return z3::ite(number < 0, number + power_of_two(width_of(term->type)), number);
}

z3::expr LinearTranslation::power_of_two(unsigned bits) {
  return bits < 64 ? z3_.int_val(uint64_t{1} << bits) : z3_.int_val("18446744073709551616");
}

z3::expr LinearTranslation::wrapped(const z3::expr& exact, unsigned bits) {
  return z3::mod(exact + power_of_two(bits - 1), power_of_two(bits)) - power_of_two(bits - 1);
}

// An operation that may wrap is given its type's whole range.
z3::expr LinearTranslation::fitted(const z3::expr& exact, Term term) {
  return term->range == full_range(term->type) ? wrapped(exact, width_of(term->type)) : exact;
}

z3::expr LinearTranslation::unknown(const Reading& reading) {
  z3::expr free = z3_.constant(z3_.int_symbol(static_cast<int>(reading.index)), z3_.int_sort());
  z3::expr_vector ranges(z3_);
  for (const auto& [low, high] : reading.legal.ranges()) {
    ranges.push_back(free >= z3_.int_val(low) && free <= z3_.int_val(high));
  }
  legal_.push_back(z3::mk_or(ranges));
  unknowns_.emplace_back(reading.index, free);
  return free;
}

z3::expr LinearTranslation::comparison(Term term) {
  const Mnemonic name(term->opcode);
  if (name.word == "eqz") return !holds(term->operands[0]);
  const auto side = [&](size_t index) {
    return name.is_unsigned ? unsigned_value(term->operands[index]) : value(term->operands[index]);
  };
  const z3::expr left = side(0);
  const z3::expr right = side(1);
  if (name.word == "eq") return left == right;
  if (name.word == "ne") return left != right;
  if (name.word == "lt") return left < right;
  if (name.word == "le") return left <= right;
  return name.word == "gt" ? left > right : left >= right;
}

// Z3's division by a positive number rounds down.
z3::expr LinearTranslation::by_constant(Term term, io::Value constant) {
  const Term first = term->operands[0];
  const Mnemonic name(term->opcode);
  const z3::expr left = name.is_unsigned ? unsigned_value(first) : value(first);
  const z3::expr right = z3_.int_val(constant);
  const z3::expr shift = power_of_two(constant & (width_of(term->type) - 1));
  if (name.word == "mul") return fitted(left * right, term);
  if (name.word == "shl") return fitted(left * shift, term);
  if (name.word == "shr") return fitted(left / shift, term);
  if (constant <= 0) throw NotLinear();
  if (name.word == "and" && std::has_single_bit(static_cast<uint64_t>(constant) + 1)) {
    return z3::mod(left, power_of_two(std::bit_width(static_cast<uint64_t>(constant))));
  }
  if (name.word != "div" && name.word != "rem") throw NotLinear();
  const z3::expr quotient = name.is_unsigned || first->range.low >= 0
                                ? left / right
                                : z3::ite(left >= 0, left / right, -(-left / right));
  return name.word == "div" ? fitted(quotient, term) : left - quotient * right;
}

z3::expr LinearTranslation::make_value(Term term) {
  const auto [first, second, third] = term->operands;
  if (is_float(term->type) || (first != nullptr && is_float(first->type))) throw NotLinear();
  if (term->is_constant()) return z3_.int_val(term->range.low);
  if (term->reading != nullptr) return unknown(*term->reading);
  if (third != nullptr) return z3::ite(holds(first), value(second), value(third));

  const auto one_if = [&](const z3::expr& condition) {
    return z3::ite(condition, z3_.int_val(1), z3_.int_val(0));
  };
  const auto [word, is_unsigned] = Mnemonic(term->opcode);
  if (term->is_comparison()) return one_if(comparison(term));
  if (joins_conditions(term)) {
    if (word == "xor") return one_if(holds(first) != holds(second));
    return one_if(word == "and" ? holds(first) && holds(second) : holds(first) || holds(second));
  }
  if (word == "add") return fitted(value(first) + value(second), term);
  if (word == "sub") return fitted(value(first) - value(second), term);
  if (word == "extend") return is_unsigned ? unsigned_value(first) : value(first);
  if (word == "wrap" || word == "extend32") {
    const bool fits = first->range.low >= INT32_MIN && first->range.high <= INT32_MAX;
    return fits ? value(first) : wrapped(value(first), 32);
  }
  if (word.starts_with("extend")) return wrapped(value(first), word == "extend8" ? 8 : 16);
  if (second == nullptr || !second->is_constant()) throw NotLinear();
  return by_constant(term, second->range.low);
}

}  // namespace everett::explore
