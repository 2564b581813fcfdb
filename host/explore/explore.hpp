#pragma once

#include "host/explore/answers.hpp"
#include "host/multiverse/multiverse.hpp"
#include "host/symbols/symbols.hpp"

// Finding the inputs that matter. Neither function moves the cursor or touches the device; both
// report their progress to the multiverse, and give up when it is paused.
namespace everett::explore {

// Searches the futures of the cursor for a Target, and adds the shortest path found to the tree.
Finding find(multiverse::Multiverse& multiverse, const symbols::Symbols& symbols,
             std::string_view target, const Bounds& bounds);

// Throws unless the cursor is at a call to an input. Finding the paths and labelling them each get
// `seconds`.
Suggestions suggest(multiverse::Multiverse& multiverse, double seconds);

}  // namespace everett::explore
