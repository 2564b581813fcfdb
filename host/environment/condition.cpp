#include "host/environment/condition.hpp"

#include "host/base/error.hpp"
#include "host/base/text.hpp"
#include "host/environment/model.hpp"
#include "limits/limits.hpp"

namespace everett::environment {
namespace {

Operand cell_operand(io::Cell cell) { return {Operand::Kind::kCell, raw(cell)}; }

Condition negated(Condition term) {
  Condition opposite{Condition::Kind::kNot};
  opposite.terms.push_back(std::move(term));
  return opposite;
}

// 0.1 is another number as an f32 than as an f64, and the user means the one that they can set.
Condition compared(Condition::Kind kind, Operand left, Operand right) {
  if (left.type == wasm::ValueType::kF32) right.constant = static_cast<float>(right.constant);
  if (right.type == wasm::ValueType::kF32) left.constant = static_cast<float>(left.constant);
  return {kind, {}, left, right};
}

class ConditionParser {
 public:
  ConditionParser(Scanner& scanner, const Model& model) : scanner_(scanner), model_(model) {}

  Condition any(int nesting) {
    Condition either{Condition::Kind::kAny};
    do {
      Condition& all = either.terms.emplace_back();
      do all.terms.push_back(term(nesting));
      while (scanner_.accept("&&"));
    } while (scanner_.accept("||"));
    return either;
  }

 private:
  Condition term(int nesting) {
    if (nesting > limits::kRuleNesting) {
      scanner_.fail_at(scanner_.position(),
                       fmt::format("the condition nests more than {} deep", limits::kRuleNesting));
    }
    if (scanner_.accept("!")) return negated(term(nesting + 1));
    if (!scanner_.accept("(")) return comparison();
    Condition inner = any(nesting + 1);
    scanner_.expect(")");
    return inner;
  }

  Condition comparison() {
    using enum Condition::Kind;
    const Operand left = operand();
    if (scanner_.accept("==")) return compared(kEqual, left, operand());
    if (scanner_.accept("!=")) return negated(compared(kEqual, left, operand()));
    if (scanner_.accept("<=")) return compared(kLessOrEqual, left, operand());
    if (scanner_.accept(">=")) return compared(kLessOrEqual, operand(), left);
    if (scanner_.accept("<")) return compared(kLess, left, operand());
    if (scanner_.accept(">")) return compared(kLess, operand(), left);
    if (left.kind != Operand::Kind::kConstant && scanner_.accept_word("in")) {
      return {kIn, {}, left, {}, scanner_.value_set(left.type)};
    }
    const size_t start = scanner_.position();
    if (scanner_.accept("=")) scanner_.fail_at(start, "a condition compares with '==', not '='");
    return negated(compared(kEqual, left, {}));
  }

  Operand operand() {
    const size_t start = scanner_.position();
    if (scanner_.at_number()) return constant(start);
    std::string name(scanner_.name());
    if (name.empty()) scanner_.fail_expecting("a pin such as p7, a motor such as e0, or a number");
    if (name == "true" || name == "false") return {.constant = name == "true" ? 1.0L : 0.0L};
    if (is_reserved_name(name)) return numbered(name, start);
    if (scanner_.accept("[")) {
      name += fmt::format("[{}]", scanner_.value(wasm::ValueType::kI32));
      scanner_.expect("]");
    }
    return named(name, start);
  }

  Operand constant(size_t start) {
    const std::string_view text = scanner_.number_text();
    for (const auto type : {wasm::ValueType::kI64, wasm::ValueType::kF64}) {
      if (const auto value = parse_number(text, type)) return {.constant = to_number(*value, type)};
    }
    scanner_.fail_at(start, fmt::format("'{}' is not a number", text));
  }

  Operand numbered(std::string_view name, size_t start) {
    const bool is_pin = name[0] == 'p';
    const io::Field field = is_pin ? io::kPinLevel : io::kMotorAngle;
    const auto index = parse_number(name.substr(1), wasm::ValueType::kI64);
    if (!index || *index >= field.count) {
      scanner_.fail_at(
          start, fmt::format("there is no {} {}: they are numbered 0..{}", is_pin ? "pin" : "motor",
                             name.substr(1), field.count - 1));
    }
    return cell_operand(field[*index]);
  }

  Operand named(const std::string& name, size_t start) {
    const Part* part = model_.find_part(name);
    if (part != nullptr) {
      switch (part->kind) {
        case Part::Kind::kLed:
          return cell_operand(io::kPinLevel[part->index]);
        case Part::Kind::kMotor:
          return cell_operand(io::kMotorAngle[part->index]);
        case Part::Kind::kBuzzer:
          return cell_operand(io::kTone[0]);
        case Part::Kind::kOwnOutput:
          return {Operand::Kind::kOwnValue, part->index, model_.own_values[part->index].type};
        case Part::Kind::kPixels:
          scanner_.fail_at(start, fmt::format("the strip '{}' has no one value to compare", name));
        default:
          break;
      }
    }
    if (part != nullptr || model_.find_named(name)) {
      scanner_.fail_at(start, fmt::format("'{}' cannot stand in a condition, which looks only at "
                                          "pins, motors and the values that outputs set",
                                          name));
    }
    std::vector<std::string> names;
    for (const Part& other : model_.parts) {
      if (!other.input) names.push_back(other.name);
    }
    scanner_.fail_at(start, fmt::format("'{}' is not a pin (pN), a motor (eN) or a part of the "
                                        "board file.{}",
                                        name, did_you_mean(name, names)));
  }

  Scanner& scanner_;
  const Model& model_;
};

}  // namespace

bool is_reserved_name(std::string_view name) {
  return name.size() > 1 && (name[0] == 'p' || name[0] == 'e') &&
         name.find_first_not_of("0123456789", 1) == std::string_view::npos;
}

Number Operand::in(const io::World& world) const {
  if (kind == Kind::kCell) return world[static_cast<io::Cell>(index)];
  return kind == Kind::kOwnValue ? to_number(world.own_value(index), type) : constant;
}

bool Condition::holds(const io::World& world) const {
  const auto term_holds = [&](const Condition& term) { return term.holds(world); };
  switch (kind) {
    case Kind::kAll:
      return std::ranges::all_of(terms, term_holds);
    case Kind::kAny:
      return std::ranges::any_of(terms, term_holds);
    case Kind::kNot:
      return !terms[0].holds(world);
    case Kind::kIn:
      return values.contains(left.kind == Operand::Kind::kOwnValue
                                 ? world.own_value(left.index)
                                 : world[static_cast<io::Cell>(left.index)]);
    case Kind::kEqual:
      return left.in(world) == right.in(world);
    case Kind::kLess:
      return left.in(world) < right.in(world);
    case Kind::kLessOrEqual:
      return left.in(world) <= right.in(world);
  }
  return false;
}

Condition parse_condition(Scanner& scanner, const Model& model) {
  return ConditionParser(scanner, model).any(0);
}

}  // namespace everett::environment
