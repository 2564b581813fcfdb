#pragma once

#include "device/io/board.hpp"
#include "device/protocol/line_port.hpp"
#include "limits/limits.hpp"

namespace everett::boards {

constexpr uint32_t kLinkBaud = 115'200;

// Sleeps until an interrupt, and not beyond `wake_at_us` unless that is 0.
using Sleep = void (*)(uint64_t wake_at_us);

// The firmware's main loop. The program gets all the RAM that the firmware leaves.
[[noreturn]] void serve(const char* name, const wasm::Limits& limits, io::Board& board,
                        protocol::Line& line, Sleep sleep);

}  // namespace everett::boards
