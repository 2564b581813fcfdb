// Moving the program, and the hardware with it.

#include "host/cli/commands/command.hpp"
#include "host/cli/describe.hpp"
#include "host/debugger/next_instruction.hpp"

namespace everett::cli {
namespace {

using debugger::Direction;
using debugger::Reason;
using debugger::Stride;

uint64_t only_count(Words& arguments) {
  const uint64_t count = arguments.take_count(1);
  arguments.expect_end();
  return count;
}

// Stops early if anything but the move itself ends one of them.
Position repeat_move(Session& session, uint64_t count, const std::function<Position()>& move) {
  if (count == 0) return session.debugger.where();
  Position position = move();
  for (; count > 1 && position.reason == Reason::kStep; --count) {
    if (session.is_interrupted) {
      position.reason = Reason::kPause;
    } else {
      position = move();
    }
  }
  return position;
}

Reply arrive_at_instruction(Session& session, const Position& position) {
  Reply reply = arrive(session, position);
  if (session.wants_text() && position.pc) {
    const std::string instruction = show_instruction(session.debugger.symbols(), *position.pc);
    if (!reply.text.ends_with(instruction)) reply.text += instruction;
  }
  return reply;
}

template <Direction direction>
Reply step_instructions(Session& session, Words& arguments) {
  return arrive_at_instruction(
      session, session.debugger.step_instructions(only_count(arguments), direction));
}

Reply next_instructions(Session& session, Words& arguments) {
  const auto move = [&] { return debugger::next_instruction(session.debugger); };
  return arrive_at_instruction(session, repeat_move(session, only_count(arguments), move));
}

template <Stride stride, Direction direction>
Reply move_by_source(Session& session, Words& arguments) {
  const auto move = [&] { return session.debugger.move(stride, direction); };
  return arrive(session, repeat_move(session, only_count(arguments), move));
}

Reply next_io(Session& session, Words& arguments) {
  return arrive(session, session.debugger.next_io(only_count(arguments)));
}

Reply next_input(Session& session, Words&) {
  return arrive(session, session.debugger.next_input());
}

Reply last_change(Session& session, Words& arguments) {
  return arrive(session, session.debugger.last_change(arguments.take_all(), session.view.frame));
}

Reply run_from_start(Session& session, Words&) {
  const Position start = session.debugger.jump(multiverse::kRoot);
  if (start.node != multiverse::kRoot) return arrive(session, start);
  return arrive(session, session.debugger.move(Stride::kContinue, Direction::kForward));
}

Reply restart(Session& session, Words& arguments) {
  const bool force = arguments.take_force();
  arguments.expect_end();
  return arrive(session, session.debugger.jump(multiverse::kRoot, force));
}

Reply where(Session& session, Words&) {
  return describe_position(session, session.debugger.where());
}

Reply choose_libraries(Session& session, Words& arguments) {
  const std::string_view choice = arguments.take_all();
  if (choice != "enter" && choice != "skip") fail("say 'enter' or 'skip', not '{}'", choice);
  session.debugger.set_step_into_libraries(choice == "enter");
  return {{{"libraries", choice}}, fmt::format("'step' will {} library code.", choice)};
}

}  // namespace

CommandGroup moving_commands() {
  using enum Direction;
  using enum Stride;
  using enum Takes;
  using enum Trait;
  static constexpr Command kCommands[]{
      {"step s", "[N]", kNothing, kRepeats, move_by_source<kStep, kForward>,
       "to the next source line, entering calls"},
      {"next n", "[N]", kNothing, kRepeats, move_by_source<kNext, kForward>,
       "to the next source line, over calls"},
      {"finish fin", "", kNothing, kRepeats, move_by_source<kFinish, kForward>,
       "until this function has returned"},
      {"continue c cont", "", kNothing, kRepeats, move_by_source<kContinue, kForward>,
       "until a breakpoint, a watch, the end or Ctrl-C",
       "Going forward over an input reads the sensor again, unless it is mocked."},
      {"stepi si", "[N]", kNothing, kRepeats, step_instructions<kForward>, "by instructions"},
      {"nexti ni", "[N]", kNothing, kRepeats, next_instructions, "by instructions, over calls"},
      {"reverse-step rs", "[N]", kNothing, kRepeats, move_by_source<kStep, kBackward>,
       "back a source line, entering calls", "Every move back undoes the outputs that it passes."},
      {"reverse-next rn", "[N]", kNothing, kRepeats, move_by_source<kNext, kBackward>,
       "back a source line, over calls"},
      {"reverse-finish rf", "", kNothing, kRepeats, move_by_source<kFinish, kBackward>,
       "back to the call of this function"},
      {"reverse-continue rc", "", kNothing, kRepeats, move_by_source<kContinue, kBackward>,
       "back to a breakpoint, a watch or the start"},
      {"reverse-stepi rsi", "[N]", kNothing, kRepeats, step_instructions<kBackward>,
       "back by instructions"},
      {"next-io nio", "[N]", kNothing, kRepeats, next_io, "until N more primitives have returned"},
      {"next-input nin", "", kNothing, kNone, next_input,
       "until the next instruction reads an input", "It stays where it is if that is so already."},
      {"last-change who", "EXPR", kExpression, kRepeats, last_change,
       "back to what last wrote a variable or a pin",
       "For example 'last-change total', or 'last-change p10' for pin 10."},
      {"restart", "[force]", kWords, kNone, restart, "back to the start"},
      {"run r", "", kNothing, kNone, run_from_start, "restart, then continue"},
      {"where w", "", kNothing, kNone, where, "show the position"},
      {"libraries", "enter|skip", kWords, kNone, choose_libraries,
       "whether 'step' enters library code"},
  };
  return {"Moving", kCommands};
}

}  // namespace everett::cli
