#pragma once

#include <array>
#include <optional>

#include "device/protocol/channel.hpp"

namespace everett::boards {

// From a UART's interrupt to the main loop.
class ByteQueue {
 public:
  // A byte that finds no room is dropped, and the link has it sent again.
  void push(uint8_t byte) {
    const uint32_t pushed = pushed_;
    if (pushed - popped_ == kSize) return;
    bytes_[pushed % kSize] = byte;
    pushed_ = pushed + 1;
  }
  std::optional<uint8_t> pop() {
    if (is_empty()) return std::nullopt;
    const uint32_t popped = popped_;
    const uint8_t byte = bytes_[popped % kSize];
    popped_ = popped + 1;
    return byte;
  }
  bool is_empty() const { return pushed_ == popped_; }

 private:
  static constexpr uint32_t kSize = 1024;
  static_assert(kSize > protocol::kWindow * (limits::kSerialMessageBytes + 8));

  std::array<volatile uint8_t, kSize> bytes_{};
  volatile uint32_t pushed_ = 0;
  volatile uint32_t popped_ = 0;
};

}  // namespace everett::boards
