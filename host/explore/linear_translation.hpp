#pragma once

#include <z3++.h>

#include <unordered_map>

#include "host/explore/term.hpp"

namespace everett::explore {

// Terms as linear arithmetic on whole numbers, with wrapping spelt out where it can happen. Most
// control code is sums and thresholds, which Z3 decides far sooner this way than bit by bit.
class LinearTranslation {
 public:
  // Thrown for floats, for products of two unknowns, and for most work on single bits.
  struct NotLinear {};

  explicit LinearTranslation(z3::context& context) : z3_(context), legal_(context) {}

  z3::expr holds(Term term);
  const z3::expr_vector& legal() const { return legal_; }
  const std::vector<std::pair<uint32_t, z3::expr>>& unknowns() const { return unknowns_; }

 private:
  z3::expr value(Term term);  // signed
  z3::expr unsigned_value(Term term);
  z3::expr make_value(Term term);
  z3::expr unknown(const Reading& reading);
  z3::expr comparison(Term term);
  z3::expr by_constant(Term term, io::Value constant);
  z3::expr power_of_two(unsigned bits);
  z3::expr wrapped(const z3::expr& exact, unsigned bits);
  z3::expr fitted(const z3::expr& exact, Term term);

  z3::context& z3_;
  z3::expr_vector legal_;
  std::vector<std::pair<uint32_t, z3::expr>> unknowns_;
  std::unordered_map<Term, z3::expr> values_;
};

}  // namespace everett::explore
