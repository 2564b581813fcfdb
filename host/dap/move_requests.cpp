// Moving the cursor. The protocol's own moves answer first and move then; ours answer on arrival.

#include "host/dap/describe.hpp"
#include "host/dap/requests.hpp"
#include "host/debugger/next_instruction.hpp"

namespace everett::dap {
namespace {

using debugger::Direction;
using debugger::Stride;

template <Stride stride, Direction direction>
Json step(Session& session, const Arguments& arguments) {
  const bool by_instruction = arguments.text("granularity", "line") == "instruction";
  session.move_after_response([&session, by_instruction] {
    if (!by_instruction || (stride != Stride::kStep && stride != Stride::kNext))
      return session.debugger().move(stride, direction);
    if (stride == Stride::kNext && direction == Direction::kForward)
      return debugger::next_instruction(session.debugger());
    return session.debugger().step_instructions(1, direction);
  });
  return {};
}

Json run_on(Session& session, const Arguments&) {
  session.run_after_response();
  return {{"allThreadsContinued", true}};
}

Json pause_move(Session& session, const Arguments&) {
  session.pause();
  return {};
}

Json cancel(Session& session, const Arguments& arguments) {
  const bool is_at_work = session.is_busy() && arguments.has("requestId") &&
                          session.request_at_work == arguments.integer("requestId");
  if (is_at_work || arguments.has("progressId")) session.pause();
  return {};
}

Json arrive(Session& session, const std::function<Position()>& action) {
  session.move(action);
  return describe_position(session, session.position());
}

Json jump(Session& session, const Arguments& arguments) {
  const Node target = session.debugger().parse_node(arguments.text("node"));
  const bool force = arguments.flag("force");
  return arrive(session, [&] { return session.debugger().jump(target, force); });
}

Json next_input(Session& session, const Arguments& arguments) {
  debugger::Debugger& debugger = session.debugger();
  const bool onward = arguments.flag("onward");
  return arrive(session, [&] {
    const Node start = debugger.cursor();
    Position position = debugger.next_input();
    if (!onward || position.node != start || position.reason != debugger::Reason::kInput)
      return position;
    position = debugger.next_io(1);
    return position.reason == debugger::Reason::kStep ? debugger.next_input() : position;
  });
}

Json next_io(Session& session, const Arguments& arguments) {
  const uint64_t count = arguments.count("count", 1);
  return arrive(session, [&] { return session.debugger().next_io(count); });
}

Json last_change(Session& session, const Arguments& arguments) {
  const std::string expression = arguments.text("expression");
  const size_t frame = session.frame(arguments);
  return arrive(session, [&] { return session.debugger().last_change(expression, frame); });
}

Json fire_interrupt(Session& session, const Arguments& arguments) {
  const int64_t pin = arguments.integer("pin");
  return arrive(session, [&] { return session.debugger().fire_interrupt(pin); });
}

Json replay_inputs(Session& session, const Arguments&) {
  session.replayable_inputs = 0;
  return arrive(session, [&] { return session.debugger().replay_inputs(); });
}

Json reconnect(Session& session, const Arguments&) {
  return arrive(session, [&] { return session.debugger().reconnect(); });
}

}  // namespace

std::span<const Request> move_requests() {
  using enum WhileMoving;
  using enum Direction;
  static constexpr Request kRequests[]{
      {"continue", kRefuse, run_on},
      {"next", kRefuse, step<Stride::kNext, kForward>},
      {"stepIn", kRefuse, step<Stride::kStep, kForward>},
      {"stepOut", kRefuse, step<Stride::kFinish, kForward>},
      {"stepBack", kRefuse, step<Stride::kNext, kBackward>},
      {"reverseContinue", kRefuse, step<Stride::kContinue, kBackward>},
      {"pause", kAnswer, pause_move},
      {"cancel", kAnswer, cancel},
      {"everett/stepBackIn", kRefuse, step<Stride::kStep, kBackward>},
      {"everett/stepBackOut", kRefuse, step<Stride::kFinish, kBackward>},
      {"everett/jump", kStop, jump},
      {"everett/nextInput", kRefuse, next_input},
      {"everett/nextIo", kRefuse, next_io},
      {"everett/lastChange", kRefuse, last_change},
      {"everett/fireInterrupt", kStop, fire_interrupt},
      {"everett/replayInputs", kRefuse, replay_inputs},
      {"everett/reconnect", kRefuse, reconnect},
  };
  return kRequests;
}

}  // namespace everett::dap
