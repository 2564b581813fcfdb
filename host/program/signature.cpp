#include "host/program/signature.hpp"

#include <algorithm>
#include <array>

namespace everett::program {
namespace {

struct TypeSpelling {
  wasm::ValueType type;
  char letter;
  const char* name;
};

constexpr std::array<TypeSpelling, 7> kSpellings{{{wasm::ValueType::kI32, 'i', "i32"},
                                                  {wasm::ValueType::kI64, 'I', "i64"},
                                                  {wasm::ValueType::kF32, 'f', "f32"},
                                                  {wasm::ValueType::kF64, 'F', "f64"},
                                                  {wasm::ValueType::kFuncRef, 'r', "funcref"},
                                                  {wasm::ValueType::kExternRef, 'e', "externref"},
                                                  {wasm::ValueType{}, '*', "..."}}};

std::string spell_types(std::string_view letters) {
  std::string text;
  for (const char letter : letters) {
    if (!text.empty()) text += ", ";
    text += std::ranges::find(kSpellings, letter, &TypeSpelling::letter)->name;
  }
  return text;
}

}  // namespace

std::string letters_of(const wasm::FunctionType& type) {
  std::string letters;
  const auto add = [&](std::span<const wasm::ValueType> types) {
    for (const auto each : types)
      letters += std::ranges::find(kSpellings, each, &TypeSpelling::type)->letter;
  };
  add(type.parameters);
  letters += ':';
  add(type.results);
  return letters;
}

std::string spell_signature(std::string_view letters) {
  const size_t colon = letters.find(':');
  const std::string results = spell_types(letters.substr(colon + 1));
  return "(" + spell_types(letters.substr(0, colon)) + ")" +
         (results.empty() ? "" : " -> " + results);
}

}  // namespace everett::program
