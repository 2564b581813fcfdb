#include "tests/support/scratch.hpp"

#include <cstdlib>
#include <fstream>

namespace everett::testing {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "everett-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view contents) const {
  std::ofstream(path(name), std::ios::binary) << contents;
  return path(name);
}

}  // namespace everett::testing
