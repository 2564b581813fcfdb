#pragma once

#include "host/explore/tracer.hpp"

namespace everett::explore {

// Equal for two states that have the same futures. It leaves out the depth, outputs that nothing
// can observe, and unless they are `watched`, dead locals. A value that depends on readings counts
// by its term and their constraints, no matter when they were read. `start` is any one snapshot,
// the same each time: the cost follows how far memory differs from it.
uint64_t fingerprint(Tracer& tracer, const multiverse::Snapshot& start, bool watched);

}  // namespace everett::explore
