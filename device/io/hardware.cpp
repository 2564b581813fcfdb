#include "device/io/hardware.hpp"

namespace everett::io {

std::optional<Value> read_input(Board& board, const Runtime& runtime, const World& world,
                                const Call& call, Value clock_us) {
  const Range range = runtime.range(call);
  const Primitive& row = runtime.primitive(call);
  std::optional<Value> reading;
  if (board.is_simulated()) {
    reading = board.simulate(call, world, clock_us);
  } else if (row.read != nullptr) {
    reading = row.read(board, call, clock_us);
  }
  if (!reading) return std::nullopt;
  return std::clamp(*reading, range.low, range.high);
}

void start_output(Board& board, World& world, const Call& call, const Binding& binding,
                  Undo* undo) {
  const Primitive& row = primitive_of(binding);
  if (row.prepare != nullptr) row.prepare(board, call, world);
  apply(world, call, binding, 0, undo);
  if (row.drive != nullptr) row.drive(board, call, binding, world);
}

void drive_all(Board& board, const World& world) {
  const Capabilities& has = board.capabilities();
  for (uint32_t pin = 0; pin < kMaxPins; ++pin) {
    if (has.digital.contains(pin)) board.set_pin(pin, world.pin(pin));
    if (has.interrupts.contains(pin)) board.watch_pin(pin, world.edge(pin));
  }
  for (uint32_t motor = 0; motor < has.motors; ++motor) {
    board.rename_motor_angle(motor, world[kMotorAngle[motor]]);
  }
  for (uint32_t port = 0; port < has.colour_ports; ++port) {
    if (world[kSensorMode[port]] != 0) board.set_sensor_mode(port, world[kSensorMode[port]]);
  }
  if (has.tone) board.set_tone(world[kTone[0]]);
  if (has.pixels > 0) board.show_pixels(world.cells(kPixelStrip).first(has.pixels));
  for (uint32_t slot = 0; slot < kMaxOwnValues; ++slot)
    board.set_own_value(slot, world.own_value(slot));
}

Value ProgramClock::now_us(Board& board, const World& world) {
  const uint64_t now = board.now_us();
  time_us_ = std::max(time_us_ + static_cast<Value>(now - seen_us_), world.clock_us());
  seen_us_ = now;
  return time_us_;
}

}  // namespace everett::io
