#include "host/debugger/debugger.hpp"

#include "host/debugger/session.hpp"

namespace everett::debugger {

multiverse::Multiverse& Debugger::multiverse() const { return session_->multiverse; }
const program::Program& Debugger::program() const { return session_->workspace->program; }
const environment::Environment& Debugger::environment() const {
  return session_->workspace->environment;
}
const symbols::Symbols& Debugger::symbols() const { return session_->symbols; }
const multiverse::Tree& Debugger::tree() const { return multiverse().tree(); }
const protocol::Profile& Debugger::profile() const { return multiverse().profile(); }
const std::string& Debugger::device_name() const { return session_->device.name(); }
boards::SimulatedBoard* Debugger::simulator() {
  return session_->simulator ? &session_->simulator->board : nullptr;
}
Node Debugger::cursor() const { return multiverse().cursor(); }
bool Debugger::is_connected() const { return session_->device.is_connected(); }
void Debugger::request_pause() { pause_ = true; }

Stats Debugger::stats() const {
  const link::Traffic traffic = session_->device.traffic();
  const multiverse::Checkpoints& checkpoints = multiverse().checkpoints();
  return {traffic.bytes_from_device,
          traffic.bytes_to_device,
          session_->device.round_trips(),
          tree().bytes() + checkpoints.bytes(),
          tree().event_count(),
          tree().branches().size(),
          checkpoints.count()};
}

void Debugger::warn(const std::string& message) const {
  if (hooks_.on_warning) hooks_.on_warning(message);
}

void Debugger::command(const std::function<void()>& task) {
  if (is_busy_) return task();
  pause_ = false;
  multiverse().begin_command();
  is_busy_ = true;
  std::exception_ptr failure;
  try {
    task();
  } catch (...) {
    failure = std::current_exception();
  }
  is_busy_ = false;

  try {
    save();
  } catch (const Error& error) {
    if (!failure) {
      fail(
          "{}. The command took effect, and the cursor is at {}, but the recording ends before it; "
          "it catches up once it can be written",
          error.what(), to_string(cursor()));
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void Debugger::with_multiverse(const std::function<void(multiverse::Multiverse&)>& task) {
  command([&] { task(multiverse()); });
}

Position Debugger::travel(const std::function<Arrival()>& move) {
  command([&] {
    const Node start = cursor();
    try {
      arrival_ = move();
    } catch (const Error&) {
      if (cursor() != start) arrival_ = {{Reason::kPause}};
      throw;
    }
  });
  return where();
}

Position Debugger::position_at(Node node, const Arrival& arrival) {
  const program::Instance& state = multiverse().look(node);
  Position position{.node = node,
                    .reason = arrival.outcome.reason,
                    .message = arrival.outcome.message,
                    .breakpoint = arrival.breakpoint,
                    .next_call = state.runtime().pending_call(),
                    .ending = state.ending(),
                    .world_may_differ = world_differed_ || multiverse().world_may_differ()};
  const auto frames = state.machine().frame_count() != 0 ? symbols().backtrace(state, 1)
                                                         : std::vector<symbols::StackFrame>{};
  if (frames.empty()) {
    position.function = symbols().function_name(position.next_call ? position.next_call->import
                                                                   : program().entry());
  } else {
    position.function = frames.front().function;
    position.pc = frames.front().pc;
    position.source = frames.front().source;
  }
  return position;
}

Position Debugger::where() { return position_at(cursor(), arrival_); }

Position Debugger::peek(Node node) {
  node = tree().canonical(node);
  Position position =
      position_at(node, {{node == multiverse::kRoot ? Reason::kStart : Reason::kStep}});
  if (position.ending) position.reason = position.ending->trap ? Reason::kTrap : Reason::kExit;
  return position;
}

Position Debugger::step_instructions(uint64_t count, Direction direction) {
  if (direction == Direction::kForward)
    return travel([&] { return Arrival{multiverse().forward(count)}; });
  return jump(tree().ancestor(cursor(), cursor().depth - std::min(count, raw(cursor().depth))));
}

Position Debugger::move(Stride stride, Direction direction) {
  return travel([&] { return session_->navigator.move(stride, direction); });
}

Position Debugger::next_io(uint64_t count) {
  return travel([&] { return Arrival{multiverse().forward_calls(count)}; });
}

Position Debugger::next_input() {
  return travel([&] { return Arrival{multiverse().forward_to_input()}; });
}

Position Debugger::jump(Node node, bool force) {
  return travel([&] { return Arrival{multiverse().jump(tree().canonical(node), force)}; });
}

Position Debugger::last_change(std::string_view expression, size_t frame) {
  return travel([&] { return session_->navigator.last_change(expression, frame); });
}

Position Debugger::fire_interrupt(io::Value pin) {
  return travel([&] { return Arrival{multiverse().fire_interrupt(pin)}; });
}

Position Debugger::reconnect() {
  return travel([&] { return Arrival{multiverse().reconnect()}; });
}

void Debugger::set_step_into_libraries(bool enter) {
  steps_into_libraries_ = enter;
  session_->navigator.set_step_into_libraries(enter);
}

const program::Instance& Debugger::look(Node node) {
  return multiverse().look(tree().canonical(node));
}

Route Debugger::route(Node target, size_t most_listed) {
  target = tree().canonical(target);
  Route route{tree().join(cursor(), target)};
  const auto for_each_output = [&](Node end, const auto& visit) {
    const auto filter = [&](const multiverse::Event& event) {
      const io::Kind kind = program().kind(event);
      if (kind == io::Kind::kOutput || kind == io::Kind::kIrreversible) visit(event);
      return true;
    };
    tree().for_each_event(route.join.depth, end, filter, multiverse::Tree::Filter::kOutputs);
  };

  std::deque<io::Event> newest;
  for_each_output(cursor(), [&](const io::Event& event) {
    ++route.undo_count;
    newest.push_front(event);
    if (newest.size() > most_listed) newest.pop_back();
    if (program().kind(event) == io::Kind::kIrreversible)
      route.blocked_at = Node{cursor().branch, event.depth};
  });
  route.undo.assign(newest.begin(), newest.end());
  if (route.blocked_at) route.blocked_at = tree().canonical(*route.blocked_at);
  for_each_output(target, [&](const io::Event& event) {
    if (++route.redo_count <= most_listed) route.redo.push_back(event);
  });
  return route;
}

Outputs Debugger::outputs_at(Node node) {
  node = tree().canonical(node);
  return {multiverse().world_at(node), multiverse().present().console_at(node)};
}

Outputs Debugger::outputs() {
  return {multiverse().device_world(), multiverse().present().console()};
}
uint64_t Debugger::digest() { return multiverse().device_digest(); }
void Debugger::checkpoint() { multiverse().fetch_state(); }

Breakpoint Debugger::add_breakpoint(const std::string& place, const std::string& condition) {
  Breakpoint added;
  command([&] { added = session_->navigator.add_breakpoint(place, condition); });
  return added;
}

Breakpoint Debugger::add_watch(const std::string& expression, size_t frame) {
  Breakpoint added;
  command([&] { added = session_->navigator.add_watch(expression, 0, frame); });
  return added;
}

void Debugger::remove_breakpoint(int id) {
  command([&] { session_->navigator.remove(id); });
}

void Debugger::remove_breakpoints() {
  command([&] { session_->navigator.remove_all(); });
}

std::vector<Breakpoint> Debugger::breakpoints() const { return session_->navigator.breakpoints(); }

}  // namespace everett::debugger
