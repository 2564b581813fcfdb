#include "host/base/text.hpp"
#include "host/symbols/expression/node.hpp"

namespace everett::symbols {
namespace {

using NodeKind = ExpressionNode::Kind;

ExpressionNode node_over(NodeKind kind, const Type& type, ExpressionNode operand) {
  ExpressionNode node{kind, &type};
  node.operands.push_back(std::move(operand));
  return node;
}

ExpressionNode operation(Operator op, const Type& type, ExpressionNode left,
                         std::optional<ExpressionNode> right = std::nullopt) {
  ExpressionNode node = node_over(NodeKind::kOperation, type, std::move(left));
  node.op = op;
  if (right) node.operands.push_back(std::move(*right));
  return node;
}

ExpressionNode converted(ExpressionNode value, const Type& type) {
  return value.type == &type ? std::move(value)
                             : operation(Operator::kConvert, type, std::move(value));
}

ExpressionNode followed(ExpressionNode value, bool pointers_too = false) {
  // Damaged debug information can have a reference to itself.
  constexpr int kLongestChain = 16;
  for (int i = 0; i < kLongestChain; ++i) {
    const Type& type = *value.type;
    if (type.kind != Type::Kind::kReference && !(pointers_too && type.kind == Type::Kind::kPointer))
      break;
    value = node_over(NodeKind::kTarget, *type.target(), std::move(value));
  }
  return value;
}

const Type& promoted(const Type& type) {
  if (type.kind == Type::Kind::kFloat) return *basic_type(type.size == 4 ? "f32" : "f64");
  return integer_type(type.size, type.is_signed || type.size < 4);
}

const Type& common_type(const Type& left, const Type& right) {
  const auto rank = [](const Type& type) {
    return std::tuple(type.kind == Type::Kind::kFloat, type.size, !type.is_signed);
  };
  return rank(promoted(left)) > rank(promoted(right)) ? promoted(left) : promoted(right);
}

std::vector<std::string> member_names(const Type& type) {
  std::vector<std::string> names;
  names.reserve(type.members.size());
  for (const Member& each : type.members) names.push_back(each.name);
  return names;
}

// The members that lead to `name`, through base classes, anonymous members and variants.
std::vector<const Member*> path_to(const Type& type, std::string_view name) {
  for (const Member& member : type.members) {
    if (member.name == name) return {&member};
  }
  for (const Member& member : type.members) {
    if (!member.is_base && !member.name.empty() && type.kind != Type::Kind::kVariants) continue;
    if (std::vector<const Member*> path = path_to(*member.type, name); !path.empty()) {
      path.insert(path.begin(), &member);
      return path;
    }
  }
  return {};
}

// Where a base class lies in a class; empty if it is none of its bases.
std::optional<uint64_t> offset_of_base(const Type& whole, const Type& base) {
  for (const Member& each : whole.bases) {
    const std::optional<uint64_t> inner =
        each.type->class_name == base.class_name ? 0 : offset_of_base(*each.type, base);
    if (!inner || base.class_name.empty()) continue;
    if (each.offset_in_table) fail("cannot cast to or from the virtual base {}", base.class_name);
    return each.offset + *inner;
  }
  return std::nullopt;
}

}  // namespace

ExpressionNode NodeBuilder::fixed(const Type& type, Piece::Storage storage, uint64_t where) {
  return {.type = &type, .piece = {storage, where}};
}

bool NodeBuilder::has_member(const Type& type, std::string_view name) {
  return !path_to(type, name).empty();
}

bool NodeBuilder::has_truth(const Type& type) {
  const Type& value = type.kind == Type::Kind::kReference ? *type.target() : type;
  return value.is_scalar() && value.size <= 8;
}

ExpressionNode NodeBuilder::member(Node object, std::string_view name) {
  object = followed(std::move(object), true);
  const Type& type = *object.type;
  const bool is_sequence = type.kind == Type::Kind::kArray || type.kind == Type::Kind::kSlice;
  if (is_sequence && (name == "len" || name == "size"))
    return node_over(NodeKind::kLength, integer_type(4, false), std::move(object));
  const std::vector<const Member*> path = path_to(type, name);
  if (path.empty())
    fail("{} has no member '{}'.{}", type.name, name, did_you_mean(name, member_names(type)));
  for (const Member* step : path) {
    const bool is_variant = object.type->kind == Type::Kind::kVariants;
    object = node_over(is_variant ? NodeKind::kVariant : NodeKind::kMember, *step->type,
                       std::move(object));
    object.member = step;
  }
  return object;
}

ExpressionNode NodeBuilder::element(Node sequence, Node index) {
  sequence = followed(std::move(sequence));
  index = scalar(std::move(index));
  const Type& type = *sequence.type;
  if (!index.type->is_integral()) fail("an index must be an integer, not {}", index.type->name);
  if (type.kind == Type::Kind::kPointer)
    return target(binary(Operator::kAdd, std::move(sequence), std::move(index)));
  if (type.kind != Type::Kind::kArray && type.kind != Type::Kind::kSlice)
    fail("cannot index a value of type {}", type.name);
  Node node = node_over(NodeKind::kElement, *type.target(), std::move(sequence));
  node.operands.push_back(std::move(index));
  return node;
}

ExpressionNode NodeBuilder::target(Node pointer) {
  const Type& type = *pointer.type;
  if (type.kind == Type::Kind::kArray)
    return element(std::move(pointer), constant(integer_type(4, true), 0));
  if (type.kind != Type::Kind::kPointer && type.kind != Type::Kind::kReference) {
    fail("cannot dereference a value of type {}; cast it to a pointer, as in *(i32*)address",
         type.name);
  }
  if (type.target()->kind == Type::Kind::kOpaque)
    fail("cannot dereference {}; cast it to another pointer", type.name);
  return node_over(NodeKind::kTarget, *type.target(), std::move(pointer));
}

ExpressionNode NodeBuilder::address(Node object) {
  if (!object.type->is_rust) object = followed(std::move(object));
  const Type& pointer = types_.pointer_to(*object.type);
  return node_over(NodeKind::kAddress, pointer, std::move(object));
}

ExpressionNode NodeBuilder::scalar(Node value) {
  value = followed(std::move(value));
  const Type& type = *value.type;
  if (type.kind == Type::Kind::kArray)
    return node_over(NodeKind::kAddress, types_.pointer_to(*type.target()), std::move(value));
  if (!has_truth(type)) fail("cannot compute with a value of type {}", type.name);
  return value;
}

ExpressionNode NodeBuilder::cast(Node value, const Type& type) {
  const bool is_address =
      type.kind == Type::Kind::kScriptString || type.kind == Type::Kind::kReference;
  if (!type.is_scalar() && !is_address) fail("cannot cast to {}", type.name);
  value = scalar(std::move(value));
  if (type.kind == Type::Kind::kPointer && value.type->kind == Type::Kind::kPointer)
    return cast_pointer(std::move(value), type);
  return converted(std::move(value), type);
}

// Between a C++ class and one of its bases, the address may change.
ExpressionNode NodeBuilder::cast_pointer(Node pointer, const Type& type) {
  const Type& from = *pointer.type->target();
  const uint64_t shift = offset_of_base(from, *type.target()).value_or(0) -
                         offset_of_base(*type.target(), from).value_or(0);
  if (shift == 0) return converted(std::move(pointer), type);
  Node node = node_over(NodeKind::kShifted, type, std::move(pointer));
  node.piece.where = shift;
  return node;
}

ExpressionNode NodeBuilder::repeated(Node first, uint64_t count) {
  first = followed(std::move(first));
  const Type& array = types_.array_of(*first.type, count);
  return node_over(NodeKind::kTarget, array, address(std::move(first)));
}

bool NodeBuilder::has_variants(const Node& value) {
  return followed(value).type->kind == Type::Kind::kVariants;
}

ExpressionNode NodeBuilder::is_variant(Node value, std::string_view name) {
  value = followed(std::move(value));
  const Type& type = *value.type;
  name = name.substr(name.rfind(':') + 1);
  const auto wanted = std::ranges::find(type.members, name, &Member::name);
  if (wanted == type.members.end())
    fail("{} has no variant '{}'.{}", type.name, name, did_you_mean(name, member_names(type)));
  std::vector<uint64_t> tags;
  for (const Member& each : type.members) {
    if (each.tag) tags.push_back(*each.tag);
  }
  if (!type.discriminant || tags.empty()) return constant(*basic_type("bool"), 1);

  // The variant without a tag is present when the tag is outside the run that the others have.
  const Type& wide = integer_type(8, false);
  const uint64_t mask = extend(UINT64_MAX, 8 * type.discriminant->type->size, false);
  Node tag = node_over(NodeKind::kMember, *type.discriminant->type, std::move(value));
  tag.member = &*type.discriminant;
  Node distance = binary(Operator::kSubtract, std::move(tag),
                         constant(wide, wanted->tag.value_or(tags.front())));
  distance = binary(Operator::kBitAnd, std::move(distance), constant(wide, mask));
  return wanted->tag ? binary(Operator::kEqual, std::move(distance), constant(wide, 0))
                     : binary(Operator::kGreater, std::move(distance),
                              constant(wide, (tags.back() - tags.front()) & mask));
}

ExpressionNode NodeBuilder::truth(Node value) {
  return cast(std::move(value), *basic_type("bool"));
}

ExpressionNode NodeBuilder::unary(Operator op, Node value) {
  if (op == Operator::kNot) return operation(op, *basic_type("bool"), truth(std::move(value)));
  value = scalar(std::move(value));
  if (op == Operator::kComplement ? !value.type->is_integral() : !value.type->is_number()) {
    fail("that operator does not take a value of type {}", value.type->name);
  }
  const Type& type = promoted(*value.type);
  return operation(op, type, converted(std::move(value), type));
}

ExpressionNode NodeBuilder::pointer_arithmetic(Operator op, Node pointer, Node other) {
  const Type& type = *pointer.type;
  const Type& distance = integer_type(kPointerSize, true);
  Node stride = constant(distance, std::max<uint64_t>(type.target()->size, 1));
  if (op == Operator::kSubtract && other.type->kind == Type::Kind::kPointer) {
    Node bytes =
        binary(op, converted(std::move(pointer), distance), converted(std::move(other), distance));
    return binary(Operator::kDivide, std::move(bytes), std::move(stride));
  }
  if (!other.type->is_integral()) fail("cannot add {} to a pointer", other.type->name);
  Node bytes = binary(Operator::kMultiply, std::move(other), std::move(stride));
  return converted(binary(op, converted(std::move(pointer), distance), std::move(bytes)), type);
}

ExpressionNode NodeBuilder::binary(Operator op, Node left, Node right) {
  using enum Operator;
  const Type& boolean = *basic_type("bool");
  if (op == kAnd || op == kOr)
    return operation(op, boolean, truth(std::move(left)), truth(std::move(right)));
  left = scalar(std::move(left));
  right = scalar(std::move(right));
  if (op == kAdd && right.type->kind == Type::Kind::kPointer) std::swap(left, right);
  if ((op == kAdd || op == kSubtract) && left.type->kind == Type::Kind::kPointer) {
    return pointer_arithmetic(op, std::move(left), std::move(right));
  }
  const bool is_shift = op == kShiftLeft || op == kShiftRight;
  const Type& type = is_shift && right.type->is_integral() ? promoted(*left.type)
                                                           : common_type(*left.type, *right.type);
  if (type.kind == Type::Kind::kFloat && op >= kRemainder && op <= kShiftRight)
    fail("that operator takes integers, not {}", type.name);
  return operation(op, op >= kEqual ? boolean : type, converted(std::move(left), type),
                   converted(std::move(right), type));
}

}  // namespace everett::symbols
