#pragma once

#include "device/io/board.hpp"

namespace everett::protocol {

// All that a program's behaviour may depend on. A recording keeps it, so that the simulator can
// stand in for the chip that the recording was made on.
struct Profile {
  wasm::Limits limits;
  io::Capabilities capabilities;
  bool operator==(const Profile&) const = default;
};

}  // namespace everett::protocol
