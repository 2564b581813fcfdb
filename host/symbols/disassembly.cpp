#include "host/symbols/disassembly.hpp"

#include <fmt/core.h>

#include "device/wasm/opcode_info.hpp"
#include "device/wasm/reader.hpp"
#include "host/program/program.hpp"
#include "host/symbols/values/type.hpp"

namespace everett::symbols {
namespace {

std::string value_type_name(uint64_t code) {
  return type_of(static_cast<wasm::ValueType>(code & 0x7f)).name;
}

std::string format_index(const Names& names, const std::map<uint32_t, std::string>& locals,
                         const Located& instruction) {
  using enum wasm::Opcode;
  const auto index = static_cast<uint32_t>(instruction.first);
  if (instruction.is(kMemorySize, kMemoryGrow, kMemoryFill)) return "";
  if (instruction.is(kCall, kReturnCall, kRefFunc)) return "$" + names.function(index);
  if (instruction.is(kGlobalGet, kGlobalSet)) return "$" + names.global(index);
  const bool is_named = instruction.is(kLocalGet, kLocalSet, kLocalTee) && locals.contains(index);
  return is_named ? "$" + locals.at(index) : std::to_string(index);
}

std::string format_immediates(const wasm::Module& module, const Located& instruction) {
  using wasm::Immediate;
  using wasm::ValueType;
  const auto opcode = static_cast<wasm::Opcode>(instruction.opcode);
  const uint64_t first = instruction.first;
  const uint64_t second = instruction.second;
  std::string text;
  switch (wasm::opcode_info(opcode).immediate) {
    case Immediate::kBlockType:
      if (static_cast<int64_t>(first) >= 0) return fmt::format("(type {})", first);
      return (first & 0x7f) == 0x40 ? "" : fmt::format("(result {})", value_type_name(first));
    case Immediate::kLabel:
      return std::to_string(first);
    case Immediate::kLabels: {
      wasm::Reader reader(module.code(), second);
      for (uint64_t i = 0; i <= first; ++i)
        text += fmt::format("{}{}", i == 0 ? "" : " ", reader.u32());
      return text;
    }
    case Immediate::kTwoIndices:
      if (instruction.is(wasm::Opcode::kMemoryCopy)) return "";
      if (instruction.is(wasm::Opcode::kMemoryInit)) return std::to_string(first);
      if (instruction.is(wasm::Opcode::kTableCopy)) return fmt::format("{} {}", first, second);
      if (instruction.is(wasm::Opcode::kTableInit)) return fmt::format("{} {}", second, first);
      return fmt::format("{}(type {})", second == 0 ? "" : fmt::format("{} ", second), first);
    case Immediate::kTypes:
      return fmt::format("(result {})", value_type_name(first));
    case Immediate::kRefType:
      return static_cast<ValueType>(first) == ValueType::kFuncRef ? "func" : "extern";
    case Immediate::kMemory:
      if (second != 0) text = fmt::format("offset={}", second);
      if (first == wasm::access_size_log2(opcode)) return text;
      return fmt::format("{}{}align={}", text, text.empty() ? "" : " ", 1U << first);
    case Immediate::kI32:
      return program::format_slot(first, ValueType::kI32);
    case Immediate::kI64:
      return program::format_slot(first, ValueType::kI64);
    case Immediate::kF32:
      return program::format_slot(first, ValueType::kF32);
    case Immediate::kF64:
      return program::format_slot(first, ValueType::kF64);
    default:
      return "";
  }
}

}  // namespace

std::string format_instruction(const wasm::Module& module, const Names& names,
                               const std::map<uint32_t, std::string>& locals,
                               const Located& instruction) {
  const auto opcode = static_cast<wasm::Opcode>(instruction.opcode);
  const std::string immediates = wasm::opcode_info(opcode).immediate == wasm::Immediate::kIndex
                                     ? format_index(names, locals, instruction)
                                     : format_immediates(module, instruction);
  return wasm::opcode_name(opcode) + (immediates.empty() ? "" : " " + immediates);
}

std::vector<CodeOffset> instructions_around(const wasm::Module& module, CodeOffset offset,
                                            uint32_t before, uint32_t count) {
  const uint32_t first_body = module.imported_function_count();
  const uint32_t home =
      raw(offset) == 0 ? first_body : module.function_at(offset).value_or(module.function_count());
  std::vector<CodeOffset> offsets;
  for (uint32_t function = std::min(home + 1, module.function_count());
       function > first_body && offsets.size() < before;) {
    std::vector<CodeOffset> earlier;
    for_each_instruction(module, --function, [&](const Located& instruction) {
      if (instruction.offset < offset) earlier.push_back(instruction.offset);
    });
    offsets.insert(offsets.end(), earlier.rbegin(), earlier.rend());
  }
  offsets.resize(std::min<size_t>(offsets.size(), before));
  std::ranges::reverse(offsets);
  for (uint32_t function = home; function < module.function_count() && count > 0; ++function) {
    for_each_instruction(module, function, [&](const Located& instruction) {
      if (instruction.offset < offset || count == 0) return;
      offsets.push_back(instruction.offset);
      --count;
    });
  }
  return offsets;
}

}  // namespace everett::symbols
