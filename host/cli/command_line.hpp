#pragma once

#include <string>
#include <vector>

namespace everett::cli {

// The whole program, given what follows its name. Returns the exit status.
int run_command_line(std::vector<std::string> arguments);

}  // namespace everett::cli
