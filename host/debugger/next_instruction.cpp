#include "host/debugger/next_instruction.hpp"

namespace everett::debugger {

Position next_instruction(Debugger& debugger) {
  const auto frames = [&] { return debugger.look(debugger.cursor()).machine().frame_count(); };
  const uint32_t frames_before = frames();
  Position position = debugger.step_instructions(1, Direction::kForward);
  // Each finish may leave only an inlined function.
  while (position.reason == Reason::kStep && frames() > frames_before)
    position = debugger.move(Stride::kFinish, Direction::kForward);
  return position;
}

}  // namespace everett::debugger
