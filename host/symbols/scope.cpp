#include "host/symbols/scope.hpp"

namespace everett::symbols {

bool is_same_variable(const GlobalName& one, const GlobalName& other) {
  const auto expression = &Declaration::Location::expression;
  return std::ranges::equal(one.declaration().locations, other.declaration().locations, {},
                            expression, expression);
}

std::vector<const Declaration*> visible_variables(const Scope& frame, CodeOffset pc) {
  std::vector<const Scope*> scopes = {&frame};
  for (const Scope* inner = frame.child_at(pc);
       inner != nullptr && inner->kind == Scope::Kind::kBlock; inner = inner->child_at(pc)) {
    scopes.push_back(inner);
  }
  std::vector<const Declaration*> variables;
  std::for_each(scopes.rbegin(), scopes.rend(), [&](const Scope* scope) {
    for (const Declaration& variable : scope->variables()) variables.push_back(&variable);
  });
  return variables;
}

}  // namespace everett::symbols
