#pragma once

#include "host/debugger/debugger.hpp"

namespace everett::cli {

// A screenful or two of the tree around `focus`, oldest at the top. What is left out is counted.
std::string draw_tree(const debugger::Debugger& debugger, debugger::Node focus);

}  // namespace everett::cli
