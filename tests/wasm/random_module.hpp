#pragma once

#include <cstdint>
#include <string>

namespace everett::wasm::testing {

// A module in the text format whose "main" loops for ever, or until a rare trap. It favours what
// is hard for the fast tier: deep operand stacks, locals written while they are operands, and
// branches that carry values.
std::string random_module(uint32_t seed);

}  // namespace everett::wasm::testing
