#pragma once

#include "device/io/board.hpp"

namespace everett::boards {

// Pins 0 to 15 are PB0 to PB15, and 16 to 31 are PC0 to PC15. Port A has the link and the debug
// probe, and is left alone.
class Stm32Board final : public io::Board {
 public:
  void start();

  const io::Capabilities& capabilities() const override;
  void reset() override;
  uint64_t now_us() override;
  bool digital_read(uint32_t pin) override;
  uint32_t analog_read(uint32_t pin) override;
  uint32_t random() override;
  void set_pin(uint32_t pin, const io::PinSetting& setting) override;
  void watch_pin(uint32_t pin, io::Edge edge) override;
  std::optional<uint32_t> take_interrupt(const io::World& world) override;

 private:
  void set_mode(uint32_t pin, uint32_t mode, bool pulled_down);
  void set_pwm(uint32_t pin, const io::Pwm& pwm);

  // Copies of each port's registers, which are then written whole.
  std::array<uint32_t, 2> modes_{};
  std::array<uint32_t, 2> pulls_{};
  std::array<std::array<io::Pwm, 4>, 3> pwm_{};  // for each timer, its channels
  uint64_t entropy_ = 0;
};

}  // namespace everett::boards
