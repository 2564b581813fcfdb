#pragma once

#include "device/io/board.hpp"

namespace everett::arduino {

// The pins that programs may use, by their Arduino numbers.
struct Wiring {
  const char* name = "Arduino";
  io::PinSet digital;  // each can also do PWM and interrupts
  io::PinSet analog;
  std::optional<uint8_t> tone_pin;
};

// A board that knows only the Arduino API, and so no chip.
class ArduinoBoard final : public io::Board {
 public:
  explicit ArduinoBoard(const Wiring& wiring);

  const io::Capabilities& capabilities() const override { return capabilities_; }
  void reset() override;
  uint64_t now_us() override;
  bool digital_read(uint32_t pin) override;
  uint32_t analog_read(uint32_t pin) override;
  uint32_t random() override;
  void set_pin(uint32_t pin, const io::PinSetting& setting) override;
  void set_tone(uint32_t hz) override;
  void watch_pin(uint32_t pin, io::Edge edge) override;
  std::optional<uint32_t> take_interrupt(const io::World& world) override;

 private:
  enum class Use : uint8_t { kUnknown, kInput, kOutput, kPwm };

  io::Capabilities capabilities_;
  uint8_t tone_pin_;
  bool is_sounding_ = false;
  uint64_t time_us_ = 0;
  std::array<Use, io::kMaxPins> uses_{};
  std::array<io::Edge, io::kMaxPins> edges_{};
};

}  // namespace everett::arduino
