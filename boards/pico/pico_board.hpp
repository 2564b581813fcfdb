#pragma once

#include "boards/lego/colour_sensor.hpp"
#include "boards/lego/motor.hpp"
#include "boards/pico/rp2040.hpp"

namespace everett::boards {

// Motors and the sensor are served from interrupts, so they stay under control while the main loop
// waits for a slow or unplugged host.
class PicoBoard final : public io::Board, private lego::SensorWire {
 public:
  static constexpr uint32_t kMotors = 2;

  void start();
  void on_tick();
  void on_pin_edges();
  void on_sensor_bytes();

  const io::Capabilities& capabilities() const override;
  void reset() override;
  uint64_t now_us() override { return rp2040::now_us(); }
  bool digital_read(uint32_t pin) override { return (rp2040::pin_levels() & bit(pin)) != 0; }
  uint32_t analog_read(uint32_t pin) override;
  std::optional<uint32_t> colour_read(uint32_t port) override;
  bool touch_read(uint32_t port) override;
  uint32_t random() override;
  void set_pin(uint32_t pin, const io::PinSetting& setting) override;
  void set_sensor_mode(uint32_t port, uint32_t mode) override;
  void set_tone(uint32_t hz) override;
  void show_pixels(std::span<const int32_t> colours) override { rp2040::write_pixels(colours); }
  void turn_motor(uint32_t motor, int32_t angle, uint32_t speed) override;
  void run_motor(uint32_t motor, int32_t speed) override;
  void rename_motor_angle(uint32_t motor, int32_t angle) override;
  io::Activity activity() override;
  void watch_pin(uint32_t pin, io::Edge edge) override;
  std::optional<uint32_t> take_interrupt(const io::World& world) override;

 private:
  void set_baud(uint32_t baud) override;
  void write(Bytes bytes) override;
  void power_motor(uint32_t motor, int32_t power);
  void read_encoders();
  void schedule_tick();

  std::array<lego::Motor, kMotors> motors_;
  lego::ColourSensor sensor_{*this};
  std::array<io::Pwm, 16> pwm_{};  // for each slice, its two channels
  volatile uint32_t pending_pins_ = 0;
  uint64_t entropy_ = 0;
};

}  // namespace everett::boards
