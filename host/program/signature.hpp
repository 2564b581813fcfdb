#pragma once

#include <string>
#include <string_view>

#include "device/wasm/types.hpp"

namespace everett::program {

// A type in the letters of the primitive table, such as "ii:i".
std::string letters_of(const wasm::FunctionType& type);
// "ii:i" as "(i32, i32) -> i32".
std::string spell_signature(std::string_view letters);

}  // namespace everett::program
