#pragma once

#include <string>

namespace everett::testing {

// A file in tests/source/guests, and how to compile it.
struct Build {
  std::string source;
  int optimisation = 0;
  int dwarf = 4;

  std::string path() const;
};

// The module's path. The real compiler makes it, unless the build folder has it already.
std::string compiled(const Build& build);

}  // namespace everett::testing
