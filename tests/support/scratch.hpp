#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace everett::testing {

// A temporary folder, removed with all that is in it.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::string path(const std::string& name) const { return folder_ / name; }
  std::string write(const std::string& name, std::string_view contents) const;  // gives the path

 private:
  std::filesystem::path folder_;
};

}  // namespace everett::testing
