#include "device/wasm/module.hpp"

#include <algorithm>

#include "device/wasm/reader.hpp"

namespace everett::wasm {

bool same_values(std::span<const ValueType> first, std::span<const ValueType> second) {
  return std::equal(first.begin(), first.end(), second.begin(), second.end());
}

bool Module::same_type(uint32_t first_index, uint32_t second_index) const {
  const FunctionType& first = types_[first_index];
  const FunctionType& second = types_[second_index];
  return first_index == second_index || (same_values(first.parameters, second.parameters) &&
                                         same_values(first.results, second.results));
}

uint32_t Module::declarations_offset(uint32_t function) const {
  const bool is_first = function == imported_functions_;
  Reader reader(code_, is_first ? 0 : functions_[function - 1].end);
  if (is_first) reader.u32();  // the number of bodies
  reader.u32();                // this body's size
  return reader.position();
}

ValueType Module::local_type(uint32_t function, uint32_t local) const {
  const std::span<const ValueType> parameters = function_type(function).parameters;
  if (local < parameters.size()) return parameters[local];
  Reader reader(code_, declarations_offset(function));
  ValueType type = ValueType::kI32;
  for (uint32_t runs = reader.u32(), declared = parameters.size(); runs > 0 && declared <= local;
       --runs) {
    declared += reader.u32();
    type = reader.value_type();
  }
  return type;
}

std::optional<uint32_t> Module::function_at(CodeOffset offset) const {
  const auto found =
      std::partition_point(functions_.begin() + imported_functions_, functions_.end(),
                           [&](const Function& function) { return function.end <= raw(offset); });
  if (found == functions_.end() || raw(offset) == 0) return std::nullopt;
  return found - functions_.begin();
}

}  // namespace everett::wasm
