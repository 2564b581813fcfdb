#pragma once

#include "host/debugger/options.hpp"
#include "host/environment/simulated_inputs.hpp"
#include "host/link/device.hpp"

namespace everett::debugger {

inline bool is_simulator(const Options& options) { return options.device == "sim"; }
protocol::Profile simulator_profile();

// A simulated board with the sensors that an environment describes.
struct Simulator {
  Simulator(const environment::Environment& environment, const protocol::Profile& profile,
            const Options& options);

  // An agent on this board, with room for the program. The simulator must outlive it.
  std::unique_ptr<link::Device> attach(const program::Program& program, const wasm::Limits& limits);

  environment::SimulatedInputs inputs;
  boards::SimulatedBoard board;
};

}  // namespace everett::debugger
