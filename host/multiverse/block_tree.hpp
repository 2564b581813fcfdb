#pragma once

#include <array>
#include <functional>
#include <memory>

#include "device/wasm/machine.hpp"

namespace everett::multiverse {

// A byte array as a radix tree of blocks. A copy shares everything, and a write copies only the
// path to its block, so both writing and comparing cost what changed, whatever the size.
class BlockTree {
 public:
  using Block = std::array<uint8_t, wasm::kBlockSize>;
  using Difference = std::function<void(uint64_t offset, Bytes before, Bytes after)>;

  uint64_t size() const { return size_; }
  void resize(uint64_t size);  // grows with zeros
  // Precondition: within the size.
  void write(uint64_t offset, Bytes bytes);

  // Calls `visit` for each block of this array that `base`, resized to match, differs in.
  void compare(const BlockTree& base, const Difference& visit) const;

  // Roughly what it would hold if it shared nothing.
  size_t bytes() const;
  // Held by all block trees together.
  static size_t live_bytes();

  struct Node;

 private:
  void raise_to(uint32_t height);

  std::shared_ptr<Node> root_;  // null stands for zeros, at any level
  uint32_t height_ = 0;
  uint64_t size_ = 0;
  uint64_t leaves_ = 0;
};

}  // namespace everett::multiverse
