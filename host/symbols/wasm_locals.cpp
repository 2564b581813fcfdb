// Variables where there is no DWARF: the Wasm locals, under the names of the name section.

#include "host/symbols/code.hpp"
#include "host/symbols/debug_info.hpp"

namespace everett::symbols {
namespace {

// From a local's first use to its last, and on to the end of any loop that carries it around.
wasm::CodeRange live_range(const wasm::Module& module, uint32_t function, uint32_t local) {
  using enum wasm::Opcode;
  wasm::CodeRange range;
  std::vector<Located> open;
  for_each_instruction(module, function, [&](const Located& instruction) {
    if (instruction.is(kBlock, kLoop, kIf)) open.push_back(instruction);
    if (instruction.is(kLocalGet, kLocalSet, kLocalTee) && instruction.first == local) {
      if (range.end == CodeOffset{}) range.begin = instruction.offset;
      range.end = CodeOffset{raw(instruction.next) + 1};
    }
    if (!instruction.is(kEnd) || open.empty()) return;
    if (open.back().is(kLoop) && contains(range, open.back().offset)) range.end = instruction.next;
    open.pop_back();
  });
  return range;
}

}  // namespace

Scope scope_of_locals(const wasm::Module& module, const Names& names, uint32_t function) {
  Scope scope{.name = Lazy<std::string>::of(names.function(function)),
              .ranges = {module.function_code(function)}};
  const auto results = module.function_type(function).results;
  if (results.size() == 1) scope.result = Lazy<const Type*>::of(&type_of(results[0]));

  // AssemblyScript calls the second variable named i "i|4". It hides the first while it is in use.
  const auto is_namesake = [&names](const std::string& name) {
    return names.is_assemblyscript() && name.find('|') != std::string::npos;
  };
  std::vector<Scope> blocks;
  for (const auto& [index, name] : names.locals(function)) {
    if (index >= module.local_count(function) || !is_namesake(name)) continue;
    const Declaration variable =
        declare_local(name.substr(0, name.find('|')), module.local_type(function, index), index);
    blocks.push_back({.kind = Scope::Kind::kBlock,
                      .ranges = {live_range(module, function, index)},
                      .variables = Lazy<std::vector<Declaration>>::of({variable})});
  }
  std::ranges::stable_sort(blocks, {}, [](const Scope& block) { return block.ranges[0].begin; });
  for (Scope& block : blocks) {
    Scope* parent = &scope;
    while (!parent->children.empty() &&
           contains(parent->children.back().ranges[0], block.ranges[0].begin)) {
      parent = &parent->children.back();
      parent->ranges[0].end = std::max(parent->ranges[0].end, block.ranges[0].end);
    }
    parent->children.push_back(std::move(block));
  }

  scope.variables = Lazy<std::vector<Declaration>>([&module, &names, function, is_namesake] {
    const std::map<uint32_t, std::string> named = names.locals(function);
    std::vector<Declaration> variables;
    for (uint32_t index = 0; index < module.local_count(function); ++index) {
      const auto found = named.find(index);
      const bool has_name = found != named.end() && !is_namesake(found->second);
      variables.push_back(declare_local(has_name ? found->second : fmt::format("local{}", index),
                                        module.local_type(function, index), index));
      variables.back().is_temporary = !has_name && names.is_assemblyscript();
    }
    return variables;
  });
  return scope;
}

}  // namespace everett::symbols
