#pragma once

#include "host/debugger/simulator.hpp"
#include "host/debugger/workspace.hpp"
#include "host/link/simulator_link.hpp"
#include "tests/support/random_program.hpp"

namespace everett::testing {

// A chip's agent, so that a run of a fuzzer stays small.
constexpr agent::Config kFuzzedChip{.name = "chip", .limits = {4, 16, 256, 16}, .slice = 200};
constexpr size_t kFuzzedChipMemory = 60'000;

// The program that the protocol is fuzzed around. It imports most primitives.
inline const debugger::Workspace& fuzzed_workspace() {
  static const debugger::Workspace workspace(
      Files({{"program.wat", random_program(5, {.analog_pins = {3},
                                                .pwm_pins = {12},
                                                .motors = 2,
                                                .colour_ports = 1,
                                                .pixels_and_tone = true,
                                                .interrupt_pin = 21})}}),
      {"program.wat"});
  return workspace;
}

// Splits a fuzzer's input into messages, each after a byte with its length.
inline Bytes take_message(Bytes& input) {
  const size_t length = std::min<size_t>(input[0], input.size() - 1);
  const Bytes message = input.subspan(1, length);
  input = input.subspan(1 + length);
  return message;
}

}  // namespace everett::testing
