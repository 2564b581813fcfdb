#include "host/cli/bounds.hpp"

namespace everett::cli {

// They are taken from the end, since the target may be an expression that uses the same words.
explore::Bounds take_bounds(Words& arguments, explore::Bounds bounds) {
  for (Words rest = arguments;; arguments = rest) {
    const std::string_view value = rest.take_last();
    const std::string_view name = rest.take_last();
    if (rest.empty()) return bounds;
    if (name == "inputs") {
      bounds.inputs = parse_count(value, "'inputs'", UINT32_MAX);
    } else if (name == "steps") {
      bounds.steps = parse_count(value, "'steps'");
    } else if (name == "interrupts") {
      bounds.interrupts = parse_count(value, "'interrupts'", UINT32_MAX);
    } else if (name == "seconds") {
      bounds.seconds = parse_amount(value, "'seconds'");
    } else {
      return bounds;
    }
  }
}

}  // namespace everett::cli
