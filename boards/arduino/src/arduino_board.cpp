#include "arduino_board.hpp"

#include <utility>

// clang-format off
#include <Arduino.h>
// clang-format on

namespace everett::arduino {
namespace {

constexpr int kAnalogBits = 12;
constexpr uint64_t kFullAnalogWrite = 255;

// attachInterrupt passes its handler nothing, so there is one for each pin.
volatile bool pin_has_fired[io::kMaxPins];
volatile bool some_pin_has_fired;

template <size_t kPin>
void note_edge() {
  pin_has_fired[kPin] = true;
  some_pin_has_fired = true;
}
template <size_t... kPins>
constexpr auto edge_handlers(std::index_sequence<kPins...>) {
  return std::array{&note_edge<kPins>...};
}
constexpr auto kEdgeHandlers = edge_handlers(std::make_index_sequence<io::kMaxPins>());

}  // namespace

ArduinoBoard::ArduinoBoard(const Wiring& wiring)
    : capabilities_{.digital = wiring.digital,
                    .analog = wiring.analog,
                    .pwm = wiring.digital,
                    .interrupts = wiring.digital,
                    .tone = wiring.tone_pin.has_value()},
      tone_pin_(wiring.tone_pin.value_or(0)) {
  analogReadResolution(kAnalogBits);
}

void ArduinoBoard::reset() {
  for (uint32_t pin = 0; pin < io::kMaxPins; ++pin) {
    if (!capabilities_.digital.contains(pin)) continue;
    watch_pin(pin, io::Edge::kNone);
    set_pin(pin, {});
  }
  set_tone(0);
}

uint64_t ArduinoBoard::now_us() {
  time_us_ += static_cast<uint32_t>(micros() - time_us_);  // it wraps every 71 minutes
  return time_us_;
}

bool ArduinoBoard::digital_read(uint32_t pin) { return digitalRead(pin) == HIGH; }

uint32_t ArduinoBoard::analog_read(uint32_t pin) {
  const uint32_t value = analogRead(pin);
  // On an ESP32, analogRead takes the pin over.
  if (uses_[pin] == Use::kInput) pinMode(pin, INPUT);
  return value;
}

uint32_t ArduinoBoard::random() {
  const auto half = [] { return static_cast<uint32_t>(::random(1L << 16)); };
  return half() << 16 | half();
}

void ArduinoBoard::set_pin(uint32_t pin, const io::PinSetting& setting) {
  const Use digital = setting.output ? Use::kOutput : Use::kInput;
  const Use use = setting.pwm.hz != 0 ? Use::kPwm : digital;
  const bool is_new_use = std::exchange(uses_[pin], use) != use;
  // The API has no way to choose a frequency.
  if (use == Use::kPwm) {
    analogWrite(pin, static_cast<int>(kFullAnalogWrite * setting.pwm.duty / setting.pwm.full_duty));
    return;
  }
  if (use == Use::kInput) {
    if (is_new_use) pinMode(pin, INPUT);
    return;
  }
  // Cores differ in whether a level may be set before the mode, so it is set on both sides.
  const auto level = setting.level ? HIGH : LOW;
  digitalWrite(pin, level);
  if (!is_new_use) return;
  pinMode(pin, OUTPUT);
  digitalWrite(pin, level);
}

void ArduinoBoard::set_tone(uint32_t hz) {
  const bool was_sounding = std::exchange(is_sounding_, hz != 0);
  if (is_sounding_) {
    tone(tone_pin_, hz);
  } else if (was_sounding) {
    noTone(tone_pin_);
  }
}

void ArduinoBoard::watch_pin(uint32_t pin, io::Edge edge) {
  if (std::exchange(edges_[pin], edge) != io::Edge::kNone) {
    detachInterrupt(digitalPinToInterrupt(pin));
  }
  pin_has_fired[pin] = false;
  if (edge == io::Edge::kNone) return;
  const auto one_way = edge == io::Edge::kRising ? RISING : FALLING;
  attachInterrupt(digitalPinToInterrupt(pin), kEdgeHandlers[pin],
                  edge == io::Edge::kChange ? CHANGE : one_way);
}

std::optional<uint32_t> ArduinoBoard::take_interrupt(const io::World& /*world*/) {
  if (!some_pin_has_fired) return std::nullopt;
  some_pin_has_fired = false;
  for (uint32_t pin = 0; pin < io::kMaxPins; ++pin) {
    if (!pin_has_fired[pin]) continue;
    pin_has_fired[pin] = false;
    some_pin_has_fired = true;  // there may be more
    return pin;
  }
  return std::nullopt;
}

}  // namespace everett::arduino
