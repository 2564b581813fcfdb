#pragma once

#include "host/debugger/debugger.hpp"
#include "host/explore/answers.hpp"

// Searches from the cursor, on the twin only. They can be paused like a move, and report
// Progress::Task::kExploring, with `done` counting paths.
namespace everett::debugger {

// One value for each path that the program can take on the input at the cursor. It adds nothing to
// the tree: pass the values to Debugger::branch. Throws if no input is next.
explore::Suggestions suggest(Debugger& debugger, double seconds = 5);

// `target` is "trap", a place as for a breakpoint (FILE:LINE or FUNCTION), or an expression over
// variables and pins. A hit is added to the tree; the cursor stays. Throws if the target is wrong.
explore::Finding search(Debugger& debugger, const std::string& target,
                        const explore::Bounds& bounds);

}  // namespace everett::debugger
