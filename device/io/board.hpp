#pragma once

#include <optional>

#include "device/io/world.hpp"

namespace everett::io {

struct PinSet {
  std::array<uint32_t, 4> words{};
  constexpr bool contains(Value pin) const {
    return pin >= 0 && pin < kMaxPins && (words[pin / 32] >> (pin % 32) & 1) != 0;
  }
  constexpr PinSet with(uint32_t first, uint32_t last) const {
    PinSet more = *this;
    for (uint32_t pin = first; pin <= last; ++pin) more.words[pin / 32] |= 1U << (pin % 32);
    return more;
  }
  bool operator==(const PinSet&) const = default;
};

// What a board can serve. Any other argument traps, on the device and on its twin alike.
struct Capabilities {
  PinSet digital;
  PinSet analog;
  PinSet pwm;
  PinSet interrupts;
  uint8_t motors = 0;
  uint8_t colour_ports = 0;
  uint8_t touch_ports = 0;
  uint8_t pixels = 0;
  bool tone = false;
  uint16_t analog_max = 4095;
  bool operator==(const Capabilities&) const = default;
};

constexpr PinSet kAllPins = PinSet{}.with(0, kMaxPins - 1);
// As much as a world can hold.
constexpr Capabilities kEveryCapability{.digital = kAllPins,
                                        .analog = kAllPins,
                                        .pwm = kAllPins,
                                        .interrupts = kAllPins,
                                        .motors = kMaxMotors,
                                        .colour_ports = kMaxSensorPorts,
                                        .touch_ports = kMaxSensorPorts,
                                        .pixels = kMaxPixels,
                                        .tone = true};

constexpr bool fits_world(const Capabilities& has) {
  return has.motors <= kMaxMotors && has.colour_ports <= kMaxSensorPorts &&
         has.touch_ports <= kMaxSensorPorts && has.pixels <= kMaxPixels;
}

enum class Activity : uint8_t { kIdle, kBusy, kFailed };

// What a port implements. It is only asked for what its capabilities offer, so it overrides only
// that. No call may block for more than a few milliseconds: slow work is started, and then polled.
class Board {
 public:
  virtual const Capabilities& capabilities() const = 0;
  // As after power-on: pins are inputs, nothing is watched, motors rest and call their angle zero.
  virtual void reset() = 0;
  virtual uint64_t now_us() = 0;

  virtual bool digital_read(uint32_t pin) = 0;
  virtual uint32_t analog_read(uint32_t /*pin*/) { return 0; }
  // Empty when no sensor answers: the program then stops before the call, and the user is told.
  virtual std::optional<uint32_t> colour_read(uint32_t /*port*/) { return std::nullopt; }
  virtual bool touch_read(uint32_t /*port*/) { return false; }
  virtual uint32_t random() = 0;

  // Each of these makes the hardware match a setting, whatever it was before.
  virtual void set_pin(uint32_t pin, const PinSetting& setting) = 0;
  virtual void set_sensor_mode(uint32_t /*port*/, uint32_t /*mode*/) {}
  virtual void set_tone(uint32_t /*hz*/) {}  // 0 is silence
  virtual void show_pixels(std::span<const int32_t> /*colours*/) {}
  // Speeds are in hundredths of a percent of full power. turn_motor's angle is absolute, and its
  // speed any magnitude: a port raises one too low to move the motor.
  virtual void turn_motor(uint32_t /*motor*/, int32_t /*angle*/, uint32_t /*speed*/) {}
  virtual void run_motor(uint32_t /*motor*/, int32_t /*speed*/) {}  // 0 stops it
  // From now on, where the motor stands is called `angle`.
  virtual void rename_motor_angle(uint32_t /*motor*/, int32_t /*angle*/) {}

  // Polled until what the last call started is over. Must not stay busy for ever: a stalled motor
  // is switched off and reported as kFailed, once.
  virtual Activity activity() { return Activity::kIdle; }

  // An edge on a watched pin stays pending until it is taken or the pin's watch changes.
  virtual void watch_pin(uint32_t /*pin*/, Edge /*edge*/) {}
  virtual std::optional<uint32_t> take_interrupt(const World& /*world*/) { return std::nullopt; }

  // The rest is for the simulator, which answers every input itself and may skip delays.
  virtual bool is_simulated() const { return false; }
  virtual std::optional<Value> simulate(const Call&, const World&, Value /*clock_us*/) {
    return std::nullopt;
  }
  virtual bool skips_delays() const { return false; }
  virtual void set_own_value(uint32_t /*slot*/, Value /*value*/) {}
  virtual void after_move(const World& /*world*/) {}

 protected:
  ~Board() = default;
};

}  // namespace everett::io
