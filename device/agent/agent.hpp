#pragma once

#include "device/io/board.hpp"
#include "device/protocol/port.hpp"
#include "device/wasm/machine.hpp"

namespace everett::agent {

// The defaults suit a chip on a serial line.
struct Config {
  const char* name = "";
  wasm::Limits limits;
  wasm::Backing backing = wasm::Backing::kSparse;
  uint32_t max_mocks = 16;
  uint32_t max_breakpoints = 32;
  // Instructions between looks at the link and at pending interrupts.
  uint32_t slice = 2000;
  // The `auto` policy sends state after this many instructions for each changed byte.
  uint32_t steps_per_state_byte = 100'000;
  size_t message_size = protocol::kSerialMessageSize;
};

// The debug stub. A port's whole main loop is `for (;;) agent.poll();`.
class Agent {
 public:
  // `memory` holds the agent's buffers and the program: its code, stack and linear memory. It must
  // start as zeros, and be aligned to eight bytes.
  Agent(io::Board& board, protocol::Port& port, const Config& config, std::span<uint8_t> memory);

  // Handles a message or runs a slice of the program. False if there was nothing to do.
  bool poll();
};

}  // namespace everett::agent
