#pragma once

#include <string>
#include <vector>

namespace everett::cli {

struct Example {
  std::string name;
  std::string program;
  std::string guide;  // what it does and what to try, as plain text
};

inline constexpr const char* kFirstExample = "light-sensor";

// Those that are installed, or built in the build folder, by name.
std::vector<Example> installed_examples();

// A line for each, with the first sentence of its guide. Throws if there is none.
std::string list_examples();

// Throws, naming those that there are.
Example find_example(const std::string& name);

}  // namespace everett::cli
