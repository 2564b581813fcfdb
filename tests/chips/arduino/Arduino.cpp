#include <deque>
#include <random>

#include "tests/chips/arduino/bench.hpp"
// clang-format off
#include "tests/chips/arduino/Arduino.h"
// clang-format on

void switch_off();  // in sketch.cpp

namespace {

using everett::testing::ArduinoBench;
using Use = ArduinoBench::Pin::Use;

ArduinoBench* bench;
std::deque<uint8_t> serial_input;
int analog_bits = 10;
std::chrono::steady_clock::time_point switched_on;

void await_serial_input(int wait_ms) {
  for (const uint8_t byte : bench->terminal.read(wait_ms)) serial_input.push_back(byte);
}

void use_pin(uint8_t pin, Use use, int value) {
  bench->pins.at(pin).use = use;
  bench->pins.at(pin).value = value;
}

}  // namespace

ArduinoBench::ArduinoBench(const std::string& path) : terminal(path) {
  bench = this;
  serial_input.clear();
  switched_on = std::chrono::steady_clock::now();
  thread_ = std::jthread([](const std::stop_token& stop) {
    setup();
    while (!stop.stop_requested()) loop();
    switch_off();
  });
}

void ArduinoBench::drive(uint8_t pin, bool level) {
  Pin& driven = pins.at(pin);
  const bool fires = (driven.trigger & (level ? RISING : FALLING)) != 0;
  if (driven.outside_level.exchange(level) != level && fires) driven.handler.load()();
}

// It wraps a tenth of a second after power-on.
unsigned long micros() {
  const auto passed = std::chrono::steady_clock::now() - switched_on;
  return static_cast<uint32_t>(passed / std::chrono::microseconds(1) - 100'000);
}
// Ends early when a byte comes, which only makes the tests quicker.
void delay(uint32_t ms) { await_serial_input(static_cast<int>(ms)); }
long random(long limit) { return static_cast<long>(std::random_device()() % limit); }

void pinMode(uint8_t pin, uint8_t mode) {
  bench->pins.at(pin).use = mode == OUTPUT ? Use::kOutput : Use::kInput;
}
// As on the ESP32, it does nothing to a pin that is not an output.
void digitalWrite(uint8_t pin, uint8_t level) {
  if (bench->pins.at(pin).use == Use::kOutput) bench->pins.at(pin).level = level == HIGH;
}
int digitalRead(uint8_t pin) { return bench->pins.at(pin).outside_level ? HIGH : LOW; }
uint16_t analogRead(uint8_t pin) { return bench->pins.at(pin).value >> (12 - analog_bits); }
void analogReadResolution(uint8_t bits) { analog_bits = bits; }
void analogWrite(uint8_t pin, int value) { use_pin(pin, Use::kPwm, value); }
void tone(uint8_t pin, unsigned int hz) { use_pin(pin, Use::kTone, static_cast<int>(hz)); }
void noTone(uint8_t pin) { use_pin(pin, Use::kInput, 0); }
void attachInterrupt(uint8_t pin, void (*handler)(), int mode) {
  bench->pins.at(pin).handler = handler;
  bench->pins.at(pin).trigger = mode;
}
void detachInterrupt(uint8_t pin) { bench->pins.at(pin).trigger = 0; }

HardwareSerial Serial;
void HardwareSerial::begin(unsigned long /*baud*/) {}
int Stream::available() {
  await_serial_input(0);
  return static_cast<int>(serial_input.size());
}
int Stream::read() {
  if (serial_input.empty() && available() == 0) return -1;
  const int byte = serial_input.front();
  serial_input.pop_front();
  return byte;
}
size_t Stream::write(const uint8_t* bytes, size_t size) {
  bench->terminal.write({bytes, size});
  return size;
}
