#include "boards/pico/pico_board.hpp"

#include <bit>

#include "device/io/mix.hpp"

namespace everett::boards {
namespace {

using rp2040::Function;
using rp2040::Pull;

// The wiring. docs/hardware.md draws it.
struct MotorPins {
  uint32_t bridge;   // IN1, and IN2 on the next pin
  uint32_t encoder;  // A, and B on the next pin
};
constexpr std::array<MotorPins, PicoBoard::kMotors> kMotorPins{{{2, 4}, {6, 17}}};
constexpr uint32_t kSensorSendPin = 8;
constexpr uint32_t kSensorReceivePin = 9;
constexpr rp2040::Uart kSensorUart{1};
constexpr uint32_t kTonePin = 16;
constexpr uint32_t kPixelPin = 19;
constexpr uint32_t kTouchPin = 22;
constexpr uint32_t kFirstAnalogPin = 26;

// Pins 26 to 28 have no PWM, since they would share their channels with 10 to 12.
constexpr io::PinSet kPicoPwmPins = io::PinSet().with(10, 15).with(20, 21).with(25, 25);
constexpr io::Capabilities kPicoCapabilities{
    .digital = kPicoPwmPins.with(26, 28),
    .analog = io::PinSet().with(0, 2).with(26, 28),  // by channel, or by pin
    .pwm = kPicoPwmPins,
    .interrupts = kPicoPwmPins.with(26, 28),
    .motors = PicoBoard::kMotors,
    .colour_ports = 1,
    .touch_ports = 1,
    .pixels = io::kMaxPixels,
    .tone = true};

constexpr uint32_t kMotorPwmHz = 8000;
constexpr uint32_t kIdleTickUs = 20'000;
// Only a sensor that was just plugged in takes this long: it describes itself at 2,400 baud.
constexpr uint32_t kSensorPatienceMs = 2500;

// In units of 1,024 microseconds, which is near enough and needs no division.
uint32_t now_ms() { return static_cast<uint32_t>(rp2040::now_us() >> 10); }

}  // namespace

void PicoBoard::start() {
  for (const MotorPins& pins : kMotorPins) {
    for (const uint32_t pin : {pins.encoder, pins.encoder + 1}) {
      rp2040::connect_pin(pin, Function::kSoftware, Pull::kNone);
      rp2040::watch_edges(pin, io::Edge::kChange);
    }
  }
  read_encoders();
  set_baud(lego::ColourSensor::kFirstBaud);
  rp2040::connect_pin(kSensorSendPin, Function::kUart, Pull::kNone);
  rp2040::connect_pin(kSensorReceivePin, Function::kUart, Pull::kUp);
  rp2040::connect_pin(kTouchPin, Function::kSoftware, Pull::kDown);
  rp2040::start_pixels();
  rp2040::connect_pin(kPixelPin, Function::kSpi, Pull::kDown);
  reset();
  for (const auto irq : {rp2040::kTickIrq, rp2040::kPinIrq, rp2040::kUart1Irq}) enable_irq(irq);
}

const io::Capabilities& PicoBoard::capabilities() const { return kPicoCapabilities; }

void PicoBoard::reset() {
  for (uint32_t motor = 0; motor < kMotors; ++motor) {
    run_motor(motor, 0);
    rename_motor_angle(motor, 0);
  }
  for (uint32_t pin = 0; pin < rp2040::kPinCount; ++pin) {
    if (!kPicoCapabilities.digital.contains(pin)) continue;
    watch_pin(pin, io::Edge::kNone);
    set_pin(pin, {});
  }
  set_sensor_mode(0, 0);
  set_tone(0);
  show_pixels(std::array<int32_t, io::kMaxPixels>{});
}

void PicoBoard::on_tick() {
  rp2040::clear_alarm(rp2040::kTickIrq);
  for (uint32_t motor = 0; motor < kMotors; ++motor) {
    if (motors_[motor].is_powered()) power_motor(motor, motors_[motor].control());
  }
  sensor_.on_tick(now_ms());
  schedule_tick();
}

void PicoBoard::schedule_tick() {
  const bool is_controlling = std::any_of(motors_.begin(), motors_.end(),
                                          [](const auto& motor) { return motor.is_powered(); });
  rp2040::set_alarm(rp2040::kTickIrq,
                    now_us() + (is_controlling ? lego::Motor::kPeriodUs : kIdleTickUs));
}

void PicoBoard::on_pin_edges() {
  pending_pins_ = pending_pins_ | (rp2040::take_edges() & kPicoCapabilities.interrupts.words[0]);
  read_encoders();
}

void PicoBoard::read_encoders() {
  const uint32_t levels = rp2040::pin_levels();
  for (uint32_t motor = 0; motor < kMotors; ++motor) {
    const uint32_t lines = levels >> kMotorPins[motor].encoder;
    motors_[motor].on_encoder((lines & 1) != 0, (lines & 2) != 0);
  }
}

void PicoBoard::on_sensor_bytes() {
  while (const auto byte = kSensorUart.read()) sensor_.on_byte(*byte, now_ms());
}
void PicoBoard::set_baud(uint32_t baud) { kSensorUart.start(baud); }
void PicoBoard::write(Bytes bytes) { kSensorUart.write(bytes); }

uint32_t PicoBoard::analog_read(uint32_t pin) { return rp2040::read_adc(pin % kFirstAnalogPin); }

std::optional<uint32_t> PicoBoard::colour_read(uint32_t /*port*/) {
  for (const uint32_t start = now_ms();; sleep_until_event()) {
    const CriticalSection section;
    const uint32_t now = now_ms();
    if (sensor_.reading() || !sensor_.is_talking(now) || now - start > kSensorPatienceMs) {
      return sensor_.reading();
    }
  }
}

bool PicoBoard::touch_read(uint32_t /*port*/) { return digital_read(kTouchPin); }

uint32_t PicoBoard::random() {
  // The ring oscillator's bits are biased, so they are only stirred in.
  entropy_ = io::mix(entropy_ + now_us() + rp2040::random_bits());
  return static_cast<uint32_t>(entropy_);
}

void PicoBoard::set_pin(uint32_t pin, const io::PinSetting& setting) {
  const uint32_t slice = rp2040::slice_of(pin);
  io::Pwm& channel = pwm_[pin % pwm_.size()];
  if (pin < kFirstAnalogPin && channel != setting.pwm) {
    channel = setting.pwm;
    rp2040::set_slice(slice, std::span(pwm_).subspan(2 * slice).first<2>());
  }
  rp2040::drive_pin(pin, setting.output, setting.level);
  rp2040::connect_pin(pin, setting.pwm.hz != 0 ? Function::kPwm : Function::kSoftware, Pull::kDown);
}

void PicoBoard::set_sensor_mode(uint32_t /*port*/, uint32_t mode) {
  const CriticalSection section;
  sensor_.set_mode(static_cast<uint8_t>(mode));
}

void PicoBoard::set_tone(uint32_t hz) {
  set_pin(kTonePin, {.output = true, .level = false, .pwm = {hz, 1, 2}});
}

// Both inputs high brake the motor. Pulsing one of them low drives it, and keeps speed linear.
void PicoBoard::power_motor(uint32_t motor, int32_t power) {
  constexpr uint32_t kFull = lego::Motor::kFullPower;
  for (const uint32_t side : {0, 1}) {
    const auto low = static_cast<uint32_t>(std::max<int32_t>(side == 0 ? -power : power, 0));
    const io::Pwm pwm = low == 0 ? io::Pwm{} : io::Pwm{kMotorPwmHz, kFull - low, kFull};
    set_pin(kMotorPins[motor].bridge + side, {.output = true, .level = true, .pwm = pwm});
  }
}

void PicoBoard::turn_motor(uint32_t motor, int32_t angle, uint32_t speed) {
  const CriticalSection section;
  motors_[motor].turn_to(angle, speed);
  schedule_tick();
}

void PicoBoard::run_motor(uint32_t motor, int32_t speed) {
  const CriticalSection section;
  motors_[motor].run(speed);
  power_motor(motor, motors_[motor].control());
  schedule_tick();
}

void PicoBoard::rename_motor_angle(uint32_t motor, int32_t angle) {
  const CriticalSection section;
  motors_[motor].rename_angle(angle);
}

io::Activity PicoBoard::activity() {
  const CriticalSection section;
  for (lego::Motor& motor : motors_) {
    const io::Activity activity = motor.take_activity();
    if (activity != io::Activity::kIdle) return activity;
  }
  return io::Activity::kIdle;
}

void PicoBoard::watch_pin(uint32_t pin, io::Edge edge) {
  const CriticalSection section;
  rp2040::watch_edges(pin, edge);
  pending_pins_ = pending_pins_ & ~bit(pin);
}

std::optional<uint32_t> PicoBoard::take_interrupt(const io::World& /*world*/) {
  if (pending_pins_ == 0) return std::nullopt;
  const CriticalSection section;
  const auto pin = static_cast<uint32_t>(std::countr_zero(uint32_t{pending_pins_}));
  pending_pins_ = pending_pins_ & ~bit(pin);
  return pin;
}

}  // namespace everett::boards
