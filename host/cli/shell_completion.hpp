#pragma once

#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace everett::cli {

// What the last of the words after "everett" can become. Empty where a file's name belongs, which
// the shell completes better. The scripts in packaging/ call this as `everett complete WORD...`.
std::vector<std::string> complete_command_line(const CLI::App& app, std::vector<std::string> words);

}  // namespace everett::cli
