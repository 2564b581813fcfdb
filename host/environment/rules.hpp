#pragma once

#include "host/environment/model.hpp"

namespace everett::environment {

// A call to an input, or the name of an input part.
io::Call parse_call(Scanner& scanner, const Model& model);

// All that an input can read on any board in any state. Fails at `position` if no board serves it.
io::Range widest_range(const Model& model, const io::Call& call, const Scanner& scanner,
                       size_t position);

// Adds a rule for each line of `text` that holds one.
void read_rules(Model& model, std::string_view text, Origin origin);

}  // namespace everett::environment
