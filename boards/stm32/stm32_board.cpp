#include "boards/stm32/stm32_board.hpp"

#include <bit>

#include "boards/cortex_m/shared_pwm.hpp"
#include "boards/stm32/stm32f405.hpp"
#include "device/io/mix.hpp"

namespace everett::boards {
namespace {

using namespace stm32;

constexpr uint32_t kStm32PinCount = 32;
constexpr io::Capabilities kStm32Capabilities{
    .digital = io::PinSet().with(0, kStm32PinCount - 1),
    .analog = io::PinSet().with(0, 1).with(16, 21),
    .pwm = io::PinSet().with(6, 11).with(22, 25),
    // An interrupt line serves one port at a time: lines 4 and 5 take port C, the rest port B.
    .interrupts = io::PinSet().with(0, 3).with(6, 15).with(20, 21)};

struct PwmTimer {
  uint32_t base;
  uint32_t first_channel;
  uint32_t first_pin;
  uint32_t last_pin;
};
constexpr std::array<PwmTimer, 3> kPwmTimers{{
    {0x40000000, 2, 10, 11},  // TIM2
    {0x40000400, 0, 22, 25},  // TIM3
    {0x40000800, 0, 6, 9},    // TIM4
}};

constexpr uint32_t kAdcStatus = 0x40012000;
constexpr uint32_t kAdcControl = 0x40012008;
constexpr uint32_t kAdcSampleTimes = 0x4001200c;  // two registers
constexpr uint32_t kAdcSequence = 0x40012034;
constexpr uint32_t kAdcData = 0x4001204c;
constexpr uint32_t kAdcCommonControl = 0x40012304;
constexpr uint32_t kAdcOn = bit(0);

constexpr uint32_t kRngControl = 0x50060800;
constexpr uint32_t kRngStatus = 0x50060804;
constexpr uint32_t kRngData = 0x50060808;

constexpr uint32_t kLinePorts = 0x40013808;  // four registers, with four bits for each line
constexpr uint32_t kLinesEnabled = 0x40013c00;
constexpr uint32_t kLinesRising = 0x40013c08;
constexpr uint32_t kLinesFalling = 0x40013c0c;
constexpr uint32_t kLinesPending = 0x40013c14;

uint32_t port_of(uint32_t pin) { return pin < 16 ? kPortB : kPortC; }

void put_bit(uint32_t address, uint32_t index, bool value) {
  reg(address) = (reg(address) & ~bit(index)) | (value ? bit(index) : 0);
}

}  // namespace

void Stm32Board::start() {
  // The timers' alternate functions: 1 for TIM2, and 2 for the others.
  reg(kPortB + kAlternates) = 0x22000000;
  reg(kPortB + kAlternates + 4) = 0x00001122;
  reg(kPortC + kAlternates) = 0x22000000;
  reg(kPortC + kAlternates + 4) = 0x00000022;
  for (uint32_t word = 0; word < 4; ++word)
    reg(kLinePorts + 4 * word) = word == 1 ? 0x1122 : 0x1111;

  reg(kAdcCommonControl) = 1 << 16;   // 21 MHz
  reg(kAdcSampleTimes) = 0555555555;  // an octal digit for each channel: 112 cycles
  reg(kAdcSampleTimes + 4) = 05555555555;
  reg(kAdcControl) = kAdcOn;
  reg(kRngControl) = bit(2);
  reset();
}

const io::Capabilities& Stm32Board::capabilities() const { return kStm32Capabilities; }

void Stm32Board::reset() {
  for (uint32_t pin = 0; pin < kStm32PinCount; ++pin) {
    if (kStm32Capabilities.interrupts.contains(pin)) watch_pin(pin, io::Edge::kNone);
    set_pin(pin, {});
  }
}

uint64_t Stm32Board::now_us() { return stm32::now_us(); }

bool Stm32Board::digital_read(uint32_t pin) {
  return (reg(port_of(pin) + kInputs) & bit(pin % 16)) != 0;
}

uint32_t Stm32Board::analog_read(uint32_t pin) {
  constexpr uint32_t kStart = bit(30), kFinished = bit(1);
  constexpr uint32_t kLongestConversionUs = 20;  // it takes six
  // An output goes on driving, and is measured as it is.
  const bool is_input = (modes_[pin / 16] >> pin % 16 * 2 & 3) == kInput;
  if (is_input) set_mode(pin, kAnalog, false);
  reg(kAdcSequence) = pin < 16 ? 8 + pin : 10 + pin - 16;
  reg(kAdcControl) = kAdcOn | kStart;
  await_bits_for(kAdcStatus, kFinished, kLongestConversionUs);
  if (is_input) set_mode(pin, kInput, true);
  return reg(kAdcData) & 0xfff;
}

uint32_t Stm32Board::random() {
  await_bits_for(kRngStatus, bit(0), 5);
  entropy_ = io::mix(entropy_ + now_us() + reg(kRngData));
  return static_cast<uint32_t>(entropy_);
}

void Stm32Board::set_pin(uint32_t pin, const io::PinSetting& setting) {
  set_pwm(pin, setting.pwm);
  reg(port_of(pin) + kSetAndReset) = bit(pin % 16 + (setting.level ? 0 : 16));
  const Mode digital = setting.output ? kOutput : kInput;
  const Mode mode = setting.pwm.hz != 0 ? kAlternate : digital;
  set_mode(pin, mode, mode == kInput);
}

void Stm32Board::set_mode(uint32_t pin, uint32_t mode, bool pulled_down) {
  const auto put = [&](uint32_t& copy, uint32_t offset, uint32_t value) {
    const uint32_t shift = pin % 16 * 2;
    copy = (copy & ~(3U << shift)) | value << shift;
    reg(port_of(pin) + offset) = copy;
  };
  put(pulls_[pin / 16], kPulls, pulled_down ? 2 : 0);
  put(modes_[pin / 16], kModes, mode);
}

void Stm32Board::set_pwm(uint32_t pin, const io::Pwm& pwm) {
  constexpr uint32_t kUpdate = 0x14, kChannelModes = 0x18, kChannelsOn = 0x20, kPrescaler = 0x28,
                     kReload = 0x2c, kCompares = 0x34;
  constexpr uint32_t kBufferedPwmOnBoth = 0x6868;
  for (size_t index = 0; index < kPwmTimers.size(); ++index) {
    const PwmTimer& timer = kPwmTimers[index];
    if (pin < timer.first_pin || pin > timer.last_pin) continue;
    std::array<io::Pwm, 4>& channels = pwm_[index];
    io::Pwm& channel = channels[timer.first_channel + pin - timer.first_pin];
    if (channel == pwm) return;
    const uint32_t hz_before = shared_hz(channels);
    channel = pwm;
    const uint32_t hz = shared_hz(channels);
    reg(timer.base) = hz != 0 ? 1 : 0;
    if (hz == 0) return;

    const PwmTiming timing = PwmTiming::nearest(kTimerHz, hz, 65'536);
    reg(timer.base + kChannelModes) = kBufferedPwmOnBoth;
    reg(timer.base + kChannelModes + 4) = kBufferedPwmOnBoth;
    reg(timer.base + kChannelsOn) = 0x1111;
    for (size_t place = 0; place < channels.size(); ++place) {
      reg(timer.base + kCompares + 4 * place) = timing.compare(channels[place]);
    }
    if (hz == hz_before) return;  // a new duty then waits for the period's end
    reg(timer.base + kPrescaler) = timing.divider - 1;
    reg(timer.base + kReload) = timing.counts - 1;
    reg(timer.base + kUpdate) = 1;
  }
}

// The lines latch their edges by themselves, so they need no handler.
void Stm32Board::watch_pin(uint32_t pin, io::Edge edge) {
  using enum io::Edge;
  const uint32_t line = pin % 16;
  put_bit(kLinesRising, line, edge == kChange || edge == kRising);
  put_bit(kLinesFalling, line, edge == kChange || edge == kFalling);
  put_bit(kLinesEnabled, line, edge != kNone);
  reg(kLinesPending) = bit(line);
}

std::optional<uint32_t> Stm32Board::take_interrupt(const io::World& /*world*/) {
  const uint32_t pending = reg(kLinesPending) & 0xffff;
  if (pending == 0) return std::nullopt;
  const auto line = static_cast<uint32_t>(std::countr_zero(pending));
  reg(kLinesPending) = bit(line);
  return kStm32Capabilities.interrupts.contains(line) ? line : 16 + line;
}

}  // namespace everett::boards
