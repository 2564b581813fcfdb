#pragma once

#include "device/io/runtime.hpp"

// Where primitives meet a board. Shared by the agent and by plain runs.
namespace everett::io {

// A legal reading for the pending input, or empty when its sensor does not answer.
std::optional<Value> read_input(Board& board, const Runtime& runtime, const World& world,
                                const Call& call, Value clock_us);

// Applies an output to the world, and starts the hardware on it.
void start_output(Board& board, World& world, const Call& call, const Binding& binding, Undo* undo);

// Drives a board that was just reset to match `world`. Motors are taken to stand where it says,
// and are not started.
void drive_all(Board& board, const World& world);

// The program's time: it runs only while the program does, and goes back with it.
class ProgramClock {
 public:
  Value now_us(Board& board, const World& world);
  void resume(Board& board) { seen_us_ = board.now_us(); }
  void set(const World& world) { time_us_ = world.clock_us(); }

 private:
  Value time_us_ = 0;
  uint64_t seen_us_ = 0;
};

}  // namespace everett::io
