#include "host/base/text.hpp"
#include "host/symbols/expression/node.hpp"
#include "host/symbols/expression/tokens.hpp"

namespace everett::symbols {
namespace {

struct BinaryOperator {
  std::string_view text;
  Operator op;
  int precedence;
};

// C's order.
constexpr BinaryOperator kBinaryOperators[] = {
    {"||", Operator::kOr, 1},
    {"&&", Operator::kAnd, 2},
    {"|", Operator::kBitOr, 3},
    {"^", Operator::kBitXor, 4},
    {"&", Operator::kBitAnd, 5},
    {"==", Operator::kEqual, 6},
    {"===", Operator::kEqual, 6},
    {"!=", Operator::kNotEqual, 6},
    {"!==", Operator::kNotEqual, 6},
    {"<", Operator::kLess, 7},
    {"<=", Operator::kLessOrEqual, 7},
    {">", Operator::kGreater, 7},
    {">=", Operator::kGreaterOrEqual, 7},
    {"<<", Operator::kShiftLeft, 8},
    {">>", Operator::kShiftRight, 8},
    {"+", Operator::kAdd, 9},
    {"-", Operator::kSubtract, 9},
    {"*", Operator::kMultiply, 10},
    {"/", Operator::kDivide, 10},
    {"%", Operator::kRemainder, 10},
};

class ExpressionParser {
 public:
  using Node = ExpressionNode;

  ExpressionParser(const DebugInfo& info, std::string_view text, const Site& site)
      : info_(info), site_(site), build_(info.types()), tokens_(split_tokens(to_utf8(text))) {}

  Node parse() {
    if (peek().kind == Token::Kind::kEnd) fail("the expression is empty");
    Node node = whole();
    if (peek().kind != Token::Kind::kEnd) fail_at("an operator");
    return node;
  }

 private:
  const Token& peek(size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }

  bool accept(std::string_view text) {
    if (peek().text != text) return false;
    ++next_;
    return true;
  }

  [[noreturn]] void fail_at(std::string_view expected) const {
    if (peek().kind == Token::Kind::kEnd)
      fail("expected {} at the end of the expression", expected);
    fail("expected {} before '{}'", expected, peek().text);
  }

  void expect(std::string_view text) {
    if (!accept(text)) fail_at(fmt::format("'{}'", text));
  }

  Node whole() {
    Node node = binary(1);
    if (!accept("@")) return node;
    const Token& count = peek();
    if (count.kind != Token::Kind::kLiteral || !count.type->is_integral() || count.bits == 0 ||
        count.bits > UINT32_MAX)
      fail("'@' takes a number of elements, as in *buffer@8");
    ++next_;
    return build_.repeated(std::move(node), count.bits);
  }

  // The rest of `mode == Mode::Idle`.
  Node variant_test(Operator op, Node value) {
    if (peek().kind != Token::Kind::kName) fail_at("the name of a variant");
    Node test = build_.is_variant(std::move(value), tokens_[next_++].text);
    if (peek().text == "(")
      fail("only the variant can be compared; for its data, add && and a test of its fields");
    return op == Operator::kEqual ? test : build_.unary(Operator::kNot, std::move(test));
  }

  Node binary(int lowest) {
    Node left = unary();
    while (accept("as")) {
      const Type* type = type_name();
      if (type == nullptr) fail_at("a type");
      left = build_.cast(std::move(left), *type);
    }
    for (;;) {
      const auto* found = std::ranges::find(kBinaryOperators, peek().text, &BinaryOperator::text);
      if (found == std::end(kBinaryOperators) || found->precedence < lowest) return left;
      ++next_;
      const bool is_equality = found->op == Operator::kEqual || found->op == Operator::kNotEqual;
      left = is_equality && NodeBuilder::has_variants(left)
                 ? variant_test(found->op, std::move(left))
                 : build_.binary(found->op, std::move(left), binary(found->precedence + 1));
    }
  }

  void skip_qualifiers() {
    while (accept("const") || accept("volatile")) continue;
  }

  const Type* type_name() {
    skip_qualifiers();
    const bool is_script = info_.names().is_assemblyscript();
    const Type* type =
        is_script && accept("string") ? &info_.types().script_string() : plain_type();
    while (type != nullptr && is_script && peek(1).text == "]" && accept("[") && accept("]"))
      type = &info_.types().script_array_of(*type);
    skip_qualifiers();
    return type;
  }

  // The longest run of words that names a basic type, or else one of the program's own types.
  const Type* plain_type() {
    const bool is_tagged = accept("struct") || accept("union") || accept("enum") || accept("class");
    constexpr size_t kMostWords = 4;
    const Type* type = nullptr;
    std::string words;
    const size_t start = next_;
    for (size_t i = start; i < start + kMostWords && tokens_[i].kind == Token::Kind::kName; ++i) {
      words += (i == start ? "" : " ") + tokens_[i].text;
      if (const Type* named = basic_type(words)) type = named, next_ = i + 1;
    }
    const std::string& name = peek().text;
    if (type != nullptr || peek().kind != Token::Kind::kName) return type;
    // A variable hides a type of its name, except in "Name*)", which can be no product.
    const bool is_pointer = peek(1).text == "*" && peek(2).text == ")";
    if (!is_tagged && !is_pointer && look_up(info_, site_, name)) return nullptr;
    type = info_.find_type(name);
    if (type == nullptr && is_tagged) fail("the program has no type '{}'", name);
    if (type != nullptr) ++next_;
    return type;
  }

  // "(unsigned char *)", if that comes next.
  const Type* cast_type() {
    const size_t start = next_;
    const Type* type = accept("(") ? type_name() : nullptr;
    while (type != nullptr && accept("*")) type = &info_.types().pointer_to(*type);
    if (type != nullptr && accept(")")) return type;
    next_ = start;
    return nullptr;
  }

  Node unary() {
    constexpr std::pair<std::string_view, Operator> kUnary[] = {
        {"-", Operator::kNegate}, {"~", Operator::kComplement}, {"!", Operator::kNot}};
    for (const auto& [text, op] : kUnary) {
      if (accept(text)) return build_.unary(op, unary());
    }
    if (accept("+")) return unary();
    if (accept("*")) return build_.target(unary());
    if (accept("&")) return build_.address(unary());
    const bool wants_size = accept("sizeof");
    const Type* type = cast_type();
    if (wants_size)
      return NodeBuilder::constant(integer_type(4, false),
                                   (type != nullptr ? type : unary().type)->size);
    return type != nullptr ? build_.cast(unary(), *type) : postfix(primary());
  }

  Node postfix(Node node) {
    const bool goes_inside = peek().text == "." || peek().text == "[";
    if (goes_inside && info_.names().is_assemblyscript() && node.type->is_integral()) {
      fail(
          "AssemblyScript records no types, so an object is only its address. Say what it is, as "
          "in 'name as string' or '(list as i32[])[0]', or read a field by its offset, as in "
          "*(i32*)(object + 4)");
    }
    for (;;) {
      if (accept(".") || accept("->")) {
        if (peek().kind != Token::Kind::kName) fail_at("a member's name");
        const std::string& name = tokens_[next_++].text;
        node = NodeBuilder::member(std::move(node), name);
        if (node.kind == Node::Kind::kLength && accept("(")) expect(")");
        if (peek().text == "(") fail("expressions only read, so they cannot call '{}'", name);
      } else if (accept("[")) {
        node = build_.element(std::move(node), binary(1));
        expect("]");
      } else {
        return node;
      }
    }
  }

  Node primary() {
    if (accept("(")) {
      Node node = whole();
      expect(")");
      return node;
    }
    const Token& token = peek();
    if (token.kind != Token::Kind::kName && token.kind != Token::Kind::kLiteral) fail_at("a value");
    ++next_;
    return token.kind == Token::Kind::kName ? named(token.text)
                                            : NodeBuilder::constant(*token.type, token.bits);
  }

  Node named(const std::string& name) {
    if (peek().text == "(") fail("expressions only read, so they cannot call '{}'", name);
    if (name == "true" || name == "false")
      return NodeBuilder::constant(*basic_type("bool"), name == "true");
    if (auto found = look_up(info_, site_, name)) return std::move(*found);
    if (name == "null" || name == "NULL" || name == "nullptr") {
      return NodeBuilder::constant(info_.types().pointer_to(*basic_type("void")), 0);
    }
    // Names with punctuation in them: AssemblyScript's Colour.Red, and an own value's servo[2].
    for (const size_t length : {2, 3}) {
      std::string longer = name;
      for (size_t i = 0; i < length; ++i) longer += peek(i).text;
      if (auto found = look_up(info_, site_, longer)) {
        next_ = std::min(next_ + length, tokens_.size() - 1);
        return std::move(*found);
      }
    }
    fail_to_look_up(info_, site_, name);
  }

  const DebugInfo& info_;
  const Site& site_;
  NodeBuilder build_;
  std::vector<Token> tokens_;
  size_t next_ = 0;
};

}  // namespace

ExpressionNode parse_expression(const DebugInfo& info, std::string_view text, const Site& site) {
  return ExpressionParser(info, text, site).parse();
}

}  // namespace everett::symbols
