// The paper's forward rules: run and step, with and without primitives and mocks.

#include "device/agent/agent.hpp"

namespace everett::agent {
namespace {

using protocol::Run;
using When = protocol::Policy::When;

// Long enough for a burst of events to share a frame, short enough to look live.
constexpr uint64_t kEventWaitUs = 20'000;
// The `auto` policy does not send more often than this, however little has changed.
constexpr uint64_t kFewestStepsBetweenStates = 1 << 19;

}  // namespace

void Agent::on(const Run& run) {
  run_ = run;
  mode_ = Mode::kPlaying;
  wasm::Machine& machine = guest_->machine();
  const bool arm = (run.flags & Run::kStopAtBreakpoints) != 0;
  if (arm != breakpoints_armed_)
    machine.set_breakpoints(breakpoints_.first(arm ? breakpoints_.size() : 0));
  breakpoints_armed_ = arm;
  mock_checked_at_ = (run.flags & Run::kFirstMockIsChecked) != 0 ? machine.depth() : kNoDepthLimit;
  clock_.resume(board_);
  outbox_.start_events(machine.depth());

  state_due_at_ = kNoDepthLimit;
  if (run.policy.when == When::kAuto) state_due_at_ = state_sent_at_ + kFewestStepsBetweenStates;
  if (run.policy.when == When::kEvery) state_due_at_ = state_sent_at_ + run.policy.interval;

  if ((run.flags & Run::kFireInterrupt) != 0) {
    if (const Halt halt = deliver_interrupt(run.pin)) stop(*halt);
  }
}

bool Agent::play() {
  const Depth start = guest_->machine().depth();
  const Halt halt = play_slice();
  if (halt) {
    clock_.now_us(board_, guest_->world());
    stop(*halt, halt == Why::kNoMemory ? guest_->machine().backed_bytes() : 0);
  }
  flush_if_due();
  return halt || guest_->machine().depth() != start;
}

Agent::Halt Agent::play_slice() {
  wasm::Machine& machine = guest_->machine();
  const Depth slice_end = machine.depth() + config_.slice;
  const uint32_t sent = outbox_.sent();
  for (;;) {
    if (actuator_.is_active()) {
      if (const Halt halt = finish_output(); halt || actuator_.is_active()) return halt;
    }
    if (machine.status() != wasm::Status::kRunning) return Why::kHalted;
    if (machine.depth() >= state_due_at_) send_state_if_due();
    if (machine.depth() >= run_.limit) return Why::kDone;
    if (pause_wanted_) return Why::kPaused;
    // Sending can take long, so the link gets its turn after it.
    if (machine.depth() >= slice_end || outbox_.sent() != sent || actuator_.owes_delay())
      return std::nullopt;

    if ((run_.flags & Run::kHoldInterrupts) == 0 && !machine.in_handler()) {
      if (const auto pin = board_.take_interrupt(guest_->world())) {
        if (const Halt halt = deliver_interrupt(*pin)) return halt;
        continue;
      }
    }

    const wasm::Stop stopped = machine.run(std::min({run_.limit, slice_end, state_due_at_}));
    if (stopped == wasm::Stop::kBreakpoint) return Why::kBreakpoint;
    if (stopped == wasm::Stop::kNoMemory) return Why::kNoMemory;
    if (stopped == wasm::Stop::kImport) {
      if (const Halt halt = call_primitive()) return halt;
    }
  }
}

Agent::Halt Agent::deliver_interrupt(uint32_t pin) {
  io::Runtime& runtime = guest_->runtime();
  if (runtime.interrupt_obstacle(pin) != nullptr) return std::nullopt;
  runtime.interrupt(pin);
  if ((run_.flags & Run::kOnlyPrinting) == 0)
    outbox_.add(guest_->bindings(), guest_->machine().depth(), io::Event::interrupt({}, pin).call,
                0);
  if ((run_.flags & Run::kStopAfterInterrupt) != 0) return Why::kInterrupt;
  return after_event();
}

Agent::Halt Agent::call_primitive() {
  io::Runtime& runtime = guest_->runtime();
  const io::Call call = *runtime.pending_call();
  if (runtime.halt_if_due(call)) return Why::kHalted;
  if (!runtime.reserve(call)) return Why::kNoMemory;

  const io::Binding& binding = runtime.binding(call);
  if (binding.kind != io::Kind::kInput) {
    actuator_.perform(guest_->world(), call, binding, true);
    return std::nullopt;
  }

  if ((run_.flags & Run::kStopBeforeInput) != 0) return Why::kInput;
  std::optional<io::Value> reading;
  if (const protocol::Mock* mock = mocks_.find(call)) {
    if (!runtime.range(call).contains(mock->value)) return Why::kIllegalMock;
    if ((run_.flags & Run::kStopBeforeMock) != 0 && guest_->machine().depth() != mock_checked_at_)
      return Why::kMock;
    reading = mock->value;
  } else {
    const io::World& world = guest_->world();
    reading = io::read_input(board_, runtime, world, call, clock_.now_us(board_, world));
    if (!reading) return Why::kNoReading;
  }
  runtime.apply(call, *reading);
  return return_from(call, *reading);
}

Agent::Halt Agent::finish_output() {
  const io::Activity activity = actuator_.poll(pause_wanted_);
  if (activity == io::Activity::kBusy) return std::nullopt;
  if (activity == io::Activity::kFailed) return Why::kOutputFailed;
  const io::Call& call = actuator_.call();
  if (guest_->runtime().primitive(call).prints_memory) guest_->runtime().print(call, outbox_);
  return return_from(call, 0);
}

Agent::Halt Agent::return_from(const io::Call& call, io::Value reading) {
  const io::Value value = guest_->runtime().finish(call, reading);
  if ((run_.flags & Run::kOnlyPrinting) == 0 || guest_->runtime().primitive(call).print != nullptr)
    outbox_.add(guest_->bindings(), guest_->machine().depth(), call, value);
  const bool was_last = run_.call_limit != 0 && --run_.call_limit == 0;
  const Halt halt = after_event();
  return halt || !was_last ? halt : Why::kDone;
}

// The machine reports a breakpoint only when it runs into one, not when an event puts it there.
Agent::Halt Agent::after_event() {
  if (run_.policy.when == When::kAfterIo) send_state();
  const wasm::Machine& machine = guest_->machine();
  if (machine.status() != wasm::Status::kRunning) return Why::kHalted;
  if (breakpoints_armed_ && machine.at_breakpoint()) return Why::kBreakpoint;
  return std::nullopt;
}

void Agent::send_state_if_due() {
  const wasm::Machine& machine = guest_->machine();
  uint64_t interval = std::max<uint64_t>(run_.policy.interval, 1);
  if (run_.policy.when == When::kAuto) {
    state_due_at_ = state_sent_at_ + machine.changed_bytes() * config_.steps_per_state_byte;
    if (machine.depth() < state_due_at_) {
      state_due_at_ = std::max(state_due_at_, machine.depth() + kFewestStepsBetweenStates / 4);
      return;
    }
    interval = kFewestStepsBetweenStates;
  }
  send_state();
  state_due_at_ = machine.depth() + interval;
}

void Agent::send_state() {
  outbox_.send_state(&guest_->machine(), guest_->world());
  guest_->machine().forget_changes();
  state_sent_at_ = guest_->machine().depth();
}

void Agent::flush_if_due() {
  if (outbox_.has_events() && !board_.is_simulated()) {
    const uint64_t now = board_.now_us();
    if (!events_waiting_since_us_) events_waiting_since_us_ = now;
    if (now - *events_waiting_since_us_ < kEventWaitUs) return;
  }
  outbox_.flush();
  events_waiting_since_us_.reset();
}

}  // namespace everett::agent
