#pragma once

#include <random>

#include "host/debugger/debugger.hpp"
#include "tests/support/reference_run.hpp"

namespace everett::testing {

// Fails the test unless the hardware is as `expected`, and got there from its state at the last
// call by exactly `effects`.
using HardwareCheck =
    std::function<void(const Hardware& expected, const std::vector<Effect>& effects)>;

// For a debugger on the simulator, which must outlive the check.
HardwareCheck simulator_check(debugger::Debugger& debugger);

// A plain run with the inputs and interrupts of the path to `node`.
std::unique_ptr<ReferenceRun> reference_run_to(const debugger::Debugger& debugger,
                                               multiverse::Node node);

// A legal value: often the lowest or the highest, and never far from the lowest for a clock.
io::Value random_legal_value(std::mt19937& random, const environment::ValueSet& legal);

// One random step, step back, mock, branch, interrupt, peek or jump. Gives its description.
std::string random_move(debugger::Debugger& debugger, std::mt19937& random);

// Makes random moves from the start. After each, the device's digest, the outputs, the console and
// the hardware must be those of a fresh plain run with that path's inputs.
void random_walk(debugger::Debugger& debugger, uint32_t seed, int moves,
                 const HardwareCheck& check);

}  // namespace everett::testing
