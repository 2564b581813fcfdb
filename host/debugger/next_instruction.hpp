#pragma once

#include "host/debugger/debugger.hpp"

namespace everett::debugger {

// One instruction forward; if that is a call, on until it has returned or something stops it.
Position next_instruction(Debugger& debugger);

}  // namespace everett::debugger
