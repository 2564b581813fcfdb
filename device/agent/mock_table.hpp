#pragma once

#include "device/protocol/messages.hpp"

namespace everett::agent {

// The paper's `mocks`: a value for a primitive and all its arguments.
class MockTable {
 public:
  explicit MockTable(std::span<protocol::Mock> room) : room_(room) {}

  // The host keeps to the capacity that the handshake gave.
  void set(const protocol::Mock& mock) {
    remove(mock.call);
    if (count_ < room_.size()) room_[count_++] = mock;
  }
  void remove(const io::Call& call) {
    if (protocol::Mock* mock = find(call)) *mock = room_[--count_];
  }
  void clear() { count_ = 0; }

  protocol::Mock* find(const io::Call& call) {
    for (protocol::Mock& mock : room_.first(count_)) {
      if (io::same_call(mock.call, call)) return &mock;
    }
    return nullptr;
  }

 private:
  std::span<protocol::Mock> room_;
  size_t count_ = 0;
};

}  // namespace everett::agent
