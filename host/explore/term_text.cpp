// Terms as text, for the labels of suggestions.

#include <fmt/core.h>

#include <map>

#include "host/environment/environment.hpp"
#include "host/explore/term.hpp"

namespace everett::explore {
namespace {

struct Symbol {
  std::string_view text;
  int binds = 0;              // more binds tighter
  std::string_view opposite;  // of a comparison
};
constexpr int kTightest = 9;

// Bitwise operators get parentheses in a comparison, as they need in C.
const std::map<std::string_view, Symbol> kSymbols = {
    {"or", {"|", 1}},        {"xor", {"^", 1}},       {"and", {"&", 1}},
    {"eq", {"==", 2, "!="}}, {"ne", {"!=", 2, "=="}}, {"lt", {"<", 2, ">="}},
    {"le", {"<=", 2, ">"}},  {"gt", {">", 2, "<="}},  {"ge", {">=", 2, "<"}},
    {"shl", {"<<", 3}},      {"shr", {">>", 3}},      {"add", {"+", 4}},
    {"sub", {"-", 4}},       {"mul", {"*", 5}},       {"div", {"/", 5}},
    {"rem", {"%", 5}}};

class Printer {
 public:
  Printer(Term subject, const std::function<std::string(const Reading&)>& name, size_t most_terms)
      : subject_(subject), name_(name), terms_left_(most_terms) {}

  bool gave_up() const { return terms_left_ == 0; }

  std::string print(Term term, int context, bool negated = false) {
    if (gave_up() || --terms_left_ == 0) return "";
    const auto [first, second, third] = term->operands;
    if (term->is(Opcode::kI32Eqz) && first->is_comparison()) return print(first, context, !negated);
    if (term == subject_) return "x";
    switch (term->kind) {
      case TermNode::Kind::kConstant:
        return environment::format_typed(term->range.low, term->type);
      case TermNode::Kind::kReading:
        return name_(*term->reading);
      case TermNode::Kind::kSelect:
        return fmt::format("({} ? {} : {})", print(first, 1), print(second, 1), print(third, 1));
      case TermNode::Kind::kOperation:
        break;
    }
    const std::string_view word = Mnemonic(term->opcode).word;
    if (word == "eqz") return infix(print(first, 3), negated ? "!=" : "==", "0", 2, context);
    if (const auto symbol = kSymbols.find(word); symbol != kSymbols.end()) {
      return binary(term, symbol->second, context, negated);
    }
    if (word == "wrap" || word == "extend" || word == "convert" || word == "promote" ||
        word == "demote") {
      return print(first, context);
    }
    if (second == nullptr) return fmt::format("{}({})", word, print(first, 0));
    return fmt::format("{}({}, {})", word, print(first, 0), print(second, 0));
  }

 private:
  static std::string infix(const std::string& left, std::string_view symbol,
                           const std::string& right, int binds, int context) {
    const std::string text = fmt::format("{} {} {}", left, symbol, right);
    return binds < context ? "(" + text + ")" : text;
  }

  std::string binary(Term term, const Symbol& symbol, int context, bool negated) {
    const auto [first, second, third] = term->operands;
    const int tighter = symbol.binds == 1 ? kTightest : symbol.binds + 1;
    std::string left = print(first, symbol.binds <= 2 ? tighter : symbol.binds);
    std::string right = print(second, tighter);
    const bool is_unsigned = Mnemonic(term->opcode).is_unsigned;
    if (is_unsigned && first->range.low < 0) left = fmt::format("unsigned({})", print(first, 0));
    std::string_view text = negated ? symbol.opposite : symbol.text;
    if (text == "+" && second->is_constant() && right.starts_with('-')) {
      text = "-";
      right.erase(0, 1);
    }
    return infix(left, text, right, symbol.binds, context);
  }

  Term subject_;
  const std::function<std::string(const Reading&)>& name_;
  size_t terms_left_;
};

}  // namespace

std::string describe(Term term, Term subject,
                     const std::function<std::string(const Reading&)>& name, size_t most_letters) {
  Printer printer(subject, name, most_letters);
  const std::string text = printer.print(term, 0);
  return printer.gave_up() || text.size() > most_letters ? "" : text;
}

}  // namespace everett::explore
