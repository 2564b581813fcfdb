#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace everett::testing {

// What a random program may use. The defaults suit every device.
struct ProgramFeatures {
  std::vector<int> output_pins{10, 11, 12, 13};
  std::vector<int> input_pins{20, 21};
  std::vector<int> analog_pins;
  std::vector<int> pwm_pins;
  int motors = 0;
  int largest_turn = 90;  // degrees
  int colour_ports = 0;
  bool pixels_and_tone = false;
  std::optional<int> interrupt_pin;
};

// WebAssembly text with branches, loops, direct, indirect and tail calls, a start function, memory
// and table growth, floats, inputs and outputs. It ends, or now and then traps, within some
// thousands of instructions.
std::string random_program(uint32_t seed, const ProgramFeatures& features);

}  // namespace everett::testing
