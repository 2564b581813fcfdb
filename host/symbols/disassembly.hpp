#pragma once

#include "host/symbols/code.hpp"
#include "host/symbols/names.hpp"

namespace everett::symbols {

// In the text format, with names where the module has them. `locals` are those of its function.
std::string format_instruction(const wasm::Module& module, const Names& names,
                               const std::map<uint32_t, std::string>& locals,
                               const Located& instruction);

// The offsets of up to `before` instructions before the one at or after `offset`, then of `count`
// from it on. They run on from one function into the next.
std::vector<CodeOffset> instructions_around(const wasm::Module& module, CodeOffset offset,
                                            uint32_t before, uint32_t count);

}  // namespace everett::symbols
