#include "host/explore/path.hpp"

#include <numeric>

namespace everett::explore {

std::vector<const Constraint*> related(const Constraint* newest, uint64_t readings) {
  for (uint64_t before = 0; before != readings;) {
    before = readings;
    for (const Constraint* link = newest; link != nullptr; link = link->before) {
      if ((link->condition->readings & readings) != 0) readings |= link->condition->readings;
    }
  }
  std::vector<const Constraint*> found;
  for (const Constraint* link = newest; link != nullptr; link = link->before) {
    if ((link->condition->readings & readings) != 0) found.push_back(link);
  }
  return found;
}

void Path::restart(Values values, const Constraint* constraints, bool parts_at_newest) {
  ++number_;
  values_ = std::move(values);
  newest_ = constraints;
  parting_ = parts_at_newest ? constraints->condition : nullptr;
  replaying_ = true;
  tested_ = {};
}

Slot Path::value(Term term) const {
  if (term->is_constant()) return term->constant;
  if (term->evaluated_on == number_) return term->value;
  const auto [first, second, third] = term->operands;
  if (term->kind == TermNode::Kind::kReading) {
    term->value = io::to_slot(values_[term->reading->index], term->type);
  } else if (term->kind == TermNode::Kind::kSelect) {
    term->value = value(value(first) != 0 ? second : third);
  } else {
    term->value = calculate(term->opcode, value(first), second != nullptr ? value(second) : 0);
  }
  term->evaluated_on = number_;
  return term->value;
}

bool Path::decide(Term condition, Purpose purpose) {
  condition = terms_.truth(condition);
  const bool holds = value(condition) != 0;
  if (condition->is_constant()) return holds;
  tested_[static_cast<size_t>(purpose)] |= condition->readings;
  if (condition->decided_on == number_) return holds;
  condition->decided_on = number_;

  const Term opposite = terms_.negation(condition);
  const Term taken = holds ? condition : opposite;
  if (replaying_) {
    replaying_ = taken != parting_;
    return holds;
  }
  if (purpose != Purpose::kFact) {
    fork_(&kept_.emplace_back(Constraint{holds ? opposite : condition, newest_, purpose}), holds);
  }
  newest_ = &kept_.emplace_back(Constraint{taken, newest_, purpose});
  return holds;
}

io::Range Path::narrow(Term term, io::Range range, uint64_t most, Purpose purpose) {
  const Opcode at_most = is_wide(term->type) ? Opcode::kI64LeS : Opcode::kI32LeS;
  range = {std::max(range.low, term->range.low), std::min(range.high, term->range.high)};
  while (static_cast<uint64_t>(range.high) - static_cast<uint64_t>(range.low) >= most) {
    const io::Value middle = std::midpoint(range.low, range.high);
    if (decide(terms_.apply(at_most, term, terms_.number(middle, term->type)), purpose)) {
      range.high = middle;
    } else {
      range.low = middle + 1;
    }
  }
  return range;
}

Term Path::fix(Term term) {
  const Term bits = terms_.recast(term, is_wide(term->type) ? ValueType::kI64 : ValueType::kI32);
  narrow(bits, bits->range, 1);
  return terms_.constant(value(term), term->type);
}

}  // namespace everett::explore
