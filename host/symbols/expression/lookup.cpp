// What a name means: a primitive's parameter, a variable from the innermost scope outwards, a
// member of `this`, a global, or a part of the board, in that order.

#include <charconv>

#include "host/base/text.hpp"
#include "host/symbols/expression/node.hpp"

namespace everett::symbols {
namespace {

using Found = std::optional<ExpressionNode>;

// The 7 of "p7".
std::optional<uint32_t> number_after(std::string_view prefix, std::string_view name) {
  if (!name.starts_with(prefix)) return std::nullopt;
  uint32_t number = 0;
  const char* end = name.data() + name.size();
  const auto [stop, error] = std::from_chars(name.data() + prefix.size(), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

ExpressionNode variable_node(const Declaration& variable, const Scope* function) {
  return {.kind = ExpressionNode::Kind::kVariable,
          .type = variable.type,
          .variable = &variable,
          .function = function};
}

class Lookup {
 public:
  Lookup(const DebugInfo& info, const Site& site) : info_(info), site_(site) {
    if (!site.pc) return;
    function_ = info.module().function_at(*site.pc);
    if (!function_) return;
    scope_ = &info.scope(*function_);
    const Spot* spot = info.steps(*function_).spot_at(*site.pc);
    frame_ = site.frame != nullptr ? site.frame : spot != nullptr ? spot->scope : scope_;
    visible_ = visible_variables(*frame_, *site.pc);
  }

  Found find(const std::string& name) const {
    for (const auto finder : {&Lookup::parameter, &Lookup::local, &Lookup::own_member,
                              &Lookup::global, &Lookup::numbered, &Lookup::part}) {
      if (Found found = (this->*finder)(name)) return found;
    }
    return std::nullopt;
  }

  std::vector<std::string> known_names() const {
    std::vector<std::string> names = parameter_names();
    for (const Declaration* variable : visible_) names.push_back(variable->name);
    for (const GlobalName& global : info_.globals()) {
      if (!global.is_library) names.push_back(global.name.substr(global.name.rfind(':') + 1));
    }
    for (const environment::Part& part : environment().parts()) names.push_back(part.name);
    return names;
  }

 private:
  const environment::Environment& environment() const { return info_.program().environment(); }

  std::vector<std::string> parameter_names() const {
    if (!site_.import) return {};
    return environment()
        .primitive(info_.program().bindings()[*site_.import].primitive)
        .parameter_names;
  }

  Found parameter(const std::string& name) const {
    if (!site_.import) return std::nullopt;
    const std::vector<std::string> names = parameter_names();
    const auto named = std::ranges::find(names, name);
    const size_t index = named != names.end() ? named - names.begin()
                                              : number_after("arg", name).value_or(UINT32_MAX);
    const auto types = info_.module().function_type(*site_.import).parameters;
    if (index >= types.size()) return std::nullopt;
    return NodeBuilder::fixed(type_of(types[index]), Piece::Storage::kArgument, index);
  }

  Found local(const std::string& name) const {
    const auto found = std::ranges::find(visible_, name, &Declaration::name);
    return found == visible_.end() ? Found() : variable_node(**found, scope_);
  }

  Found own_member(const std::string& name) const {
    Found self = local("this");
    if (!self || self->type->kind != Type::Kind::kPointer ||
        !NodeBuilder::has_member(*self->type->target(), name))
      return std::nullopt;
    return NodeBuilder::member(std::move(*self), name);
  }

  // Whether the frame's function is inside this namespace or class, given with its separator.
  bool is_inside(std::string_view qualifier) const {
    const std::string function = frame_ != nullptr ? frame_->name() + "::" : "";
    return std::string_view(function)
        .substr(function.starts_with('<') ? 1 : 0)
        .starts_with(qualifier);
  }

  // As in the source, the innermost namespace around the frame comes first, and then its own file.
  Found global(const std::string& name) const {
    const bool is_absolute = name.starts_with("::");
    const std::string_view wanted = std::string_view(name).substr(is_absolute ? 2 : 0);
    using Rank = std::tuple<bool, size_t, bool>;
    Rank best_rank;
    const GlobalName* best = nullptr;
    const GlobalName* rival = nullptr;
    for (const GlobalName& each : info_.globals()) {
      if (!is_named_by(each.name, wanted)) continue;
      const std::string_view qualifier =
          std::string_view(each.name).substr(0, each.name.size() - wanted.size());
      const bool is_in_scope = qualifier.empty() || (!is_absolute && is_inside(qualifier));
      // In AssemblyScript, Colour is not short for Mode.Colour: it may begin Colour.Blue.
      if (qualifier.ends_with('.') && !is_in_scope) continue;
      const Rank rank(!each.is_library, is_in_scope ? qualifier.size() + 1 : 0,
                      scope_ != nullptr && each.unit == scope_->unit);
      if (best == nullptr || rank > best_rank) {
        best = &each, best_rank = rank, rival = nullptr;
      } else if (rank == best_rank && each.name != best->name && !is_same_variable(each, *best)) {
        rival = &each;
      }
    }
    // A library's internals do not hide the board.
    if (best == nullptr || (best->is_library && (numbered(name) || part(name))))
      return std::nullopt;
    if (rival != nullptr) fail("'{}' could be {} or {}", name, best->name, rival->name);
    return variable_node(best->declaration(), nullptr);
  }

  static ExpressionNode cell(io::Field field, uint32_t index, const std::string& name) {
    if (index >= field.count)
      fail("there is no {}: the numbers go from 0 to {}", name, field.count - 1);
    return NodeBuilder::fixed(integer_type(4, true), Piece::Storage::kCell, raw(field[index]));
  }

  Found numbered(const std::string& name) const {
    if (const auto pin = number_after("p", name)) return cell(io::kPinLevel, *pin, name);
    if (const auto motor = number_after("e", name)) return cell(io::kMotorAngle, *motor, name);
    const auto index = number_after("global", name);
    if (!index || *index >= info_.module().global_count()) return std::nullopt;
    return NodeBuilder::fixed(type_of(info_.module().global_type(*index)), Piece::Storage::kGlobal,
                              *index);
  }

  Found part(const std::string& name) const {
    using Kind = environment::Part::Kind;
    const auto& values = environment().own_values();
    if (const auto own = std::ranges::find(values, name, &environment::OwnValue::name);
        own != values.end()) {
      return NodeBuilder::fixed(type_of(own->type), Piece::Storage::kOwnValue,
                                own - values.begin());
    }
    for (const environment::Part& each : environment().parts()) {
      if (each.name != name) continue;
      if (each.kind == Kind::kLed) return cell(io::kPinLevel, each.index, name);
      if (each.kind == Kind::kMotor) return cell(io::kMotorAngle, each.index, name);
      if (each.kind == Kind::kBuzzer) return cell(io::kTone, 0, name);
    }
    return std::nullopt;
  }

  const DebugInfo& info_;
  const Site& site_;
  std::optional<uint32_t> function_;
  const Scope* scope_ = nullptr;
  const Scope* frame_ = nullptr;  // that, or a call inlined into it
  std::vector<const Declaration*> visible_;
};

}  // namespace

std::optional<ExpressionNode> look_up(const DebugInfo& info, const Site& site,
                                      const std::string& name) {
  const Lookup lookup(info, site);
  const Found found = lookup.find(name);
  // The text format writes $name.
  return found || !name.starts_with('$') ? found : lookup.find(name.substr(1));
}

void fail_to_look_up(const DebugInfo& info, const Site& site, const std::string& name) {
  for (const environment::Part& part : info.program().environment().parts()) {
    if (part.name == name && part.input) {
      fail("'{}' is an input, which has a value only when it is read; 'path' lists the readings",
           name);
    }
  }
  fail("there is no variable '{}' here.{}", name,
       did_you_mean(name, Lookup(info, site).known_names()));
}

}  // namespace everett::symbols
