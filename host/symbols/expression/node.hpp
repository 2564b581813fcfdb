#pragma once

#include "host/symbols/expression.hpp"

namespace everett::symbols {

// A node of a typed syntax tree.
struct ExpressionNode {
  enum class Kind : uint8_t {
    kFixed,  // a literal, a part of the board, or a primitive's argument
    kVariable,
    kMember,
    kVariant,  // a member of a Rust enum, which must be its present variant
    kElement,  // of an array or a slice
    kLength,
    kTarget,
    kAddress,
    kShifted,  // a pointer plus `piece.where` bytes, unless it is null
    kOperation,
  };

  Kind kind = Kind::kFixed;
  const Type* type = nullptr;
  std::vector<ExpressionNode> operands;
  Operator op = Operator::kConstant;
  Piece piece;
  const Declaration* variable = nullptr;
  const Scope* function = nullptr;
  const Member* member = nullptr;
};

// Builds nodes by C's rules for types and conversions. Each throws if the operands do not fit.
class NodeBuilder {
 public:
  using Node = ExpressionNode;

  explicit NodeBuilder(TypeStore& types) : types_(types) {}

  static Node fixed(const Type& type, Piece::Storage storage, uint64_t where);
  static Node constant(const Type& type, uint64_t bits) {
    return fixed(type, Piece::Storage::kConstant, bits);
  }
  static bool has_member(const Type& type, std::string_view name);
  static bool has_truth(const Type& type);

  // Goes through pointers and references, as Rust's `.` does.
  static Node member(Node object, std::string_view name);
  Node element(Node sequence, Node index);
  Node target(Node pointer);
  Node address(Node object);
  Node cast(Node value, const Type& type);
  // The array of `count` elements that starts with this one.
  Node repeated(Node first, uint64_t count);
  // Whether a Rust enum with data is the variant of this name, which may be qualified.
  Node is_variant(Node value, std::string_view name);
  static bool has_variants(const Node& value);
  Node truth(Node value);
  Node unary(Operator op, Node value);
  Node binary(Operator op, Node left, Node right);

 private:
  Node scalar(Node value);
  Node cast_pointer(Node pointer, const Type& type);
  Node pointer_arithmetic(Operator op, Node pointer, Node other);

  TypeStore& types_;
};

// The variable, constant or part of the board with this name.
std::optional<ExpressionNode> look_up(const DebugInfo& info, const Site& site,
                                      const std::string& name);
[[noreturn]] void fail_to_look_up(const DebugInfo& info, const Site& site, const std::string& name);

ExpressionNode parse_expression(const DebugInfo& info, std::string_view text, const Site& site);

// One operator's result. `from` is the operands' type.
uint64_t compute(Operator op, const Type& from, const Type& to, uint64_t left, uint64_t right);

}  // namespace everett::symbols
