#pragma once

#include <string>
#include <vector>

#include "device/wasm/types.hpp"

namespace everett::testing {

// A serial port at `path`, of which this is the far end. It goes away with this, as if unplugged.
class PseudoTerminal {
 public:
  explicit PseudoTerminal(std::string path);
  ~PseudoTerminal();
  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;

  int descriptor() const { return far_end_; }
  std::vector<uint8_t> read(int wait_ms) const;
  void write(Bytes bytes) const;  // what nobody has room for is lost, as on a wire

 private:
  std::string path_;
  int far_end_ = -1;
  int near_end_ = -1;  // held open, or the far end would hang up between hosts
};

}  // namespace everett::testing
