#pragma once

#include <string>
#include <string_view>

#include "device/wasm/types.hpp"

namespace everett::multiverse {

// A state, named by the branch that it lies on and its depth. A branch shares its ancestors' nodes
// up to its fork, so a node can have several names; Tree::canonical gives the oldest.
struct Node {
  uint32_t branch = 0;
  Depth depth{};
  bool operator==(const Node&) const = default;
};

constexpr Node kRoot{};

std::string to_string(Node node);  // "0:17"

}  // namespace everett::multiverse
