#include "device/agent/actuator.hpp"

#include "device/io/hardware.hpp"

namespace everett::agent {

void Actuator::perform(io::World& world, const io::Call& call, const io::Binding& binding,
                       bool keeps_delay) {
  begin(world, call, binding);
  io::start_output(board_, world, call, binding, &undo_);
  const auto delay_us = io::primitive_of(binding).delay_us;
  if (delay_us != nullptr && keeps_delay) deadline_us_ = board_.now_us() + delay_us(call);
}

void Actuator::compensate(io::World& world, const io::Call& call, const io::Binding& binding) {
  begin(world, call, binding);
  drive();
}

void Actuator::begin(io::World& world, const io::Call& call, const io::Binding& binding) {
  world_ = &world;
  binding_ = &binding;
  call_ = call;
  undo_.count = 0;
  has_failed_ = false;
}

void Actuator::drive() {
  const io::Primitive& row = io::primitive_of(*binding_);
  if (row.drive != nullptr) row.drive(board_, call_, *binding_, *world_);
}

io::Activity Actuator::poll(bool hurry) {
  const io::Activity activity = board_.activity();
  if (activity == io::Activity::kBusy) return activity;
  if (activity == io::Activity::kFailed && !has_failed_) {
    has_failed_ = true;
    for (const auto& [cell, value] : undo_.changes()) world_->set(cell, value);
    if (undo_.count != 0) drive();
    return io::Activity::kBusy;
  }
  if (!hurry && owes_delay()) return io::Activity::kBusy;

  const io::Primitive& row = io::primitive_of(*binding_);
  if (row.settle != nullptr && !has_failed_) row.settle(board_, call_, *world_);
  world_ = nullptr;
  return has_failed_ ? io::Activity::kFailed : io::Activity::kIdle;
}

bool Actuator::owes_delay() {
  if (deadline_us_ != 0 && (board_.skips_delays() || board_.now_us() >= deadline_us_))
    deadline_us_ = 0;
  return deadline_us_ != 0;
}

}  // namespace everett::agent
