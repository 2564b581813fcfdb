#pragma once

#include "host/cli/words.hpp"
#include "host/explore/answers.hpp"

namespace everett::cli {

// Takes any of `inputs N`, `steps N`, `interrupts N` and `seconds S` that follow a search's target.
explore::Bounds take_bounds(Words& arguments, explore::Bounds bounds);

}  // namespace everett::cli
