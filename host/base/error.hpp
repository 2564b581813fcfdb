#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>

namespace everett {

// A failure that the user can act on. The message names the cause, and the file if there is one.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Error(fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace everett
