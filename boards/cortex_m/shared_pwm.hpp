#pragma once

#include <algorithm>

#include "device/io/world.hpp"

namespace everett::boards {

// One period of a 16-bit PWM counter.
struct PwmTiming {
  uint32_t divider = 1;
  uint32_t counts = 0;  // at most 65,535, so that a compare value can mean "always high"

  static PwmTiming nearest(uint32_t clock_hz, uint32_t hz, uint32_t largest_divider) {
    constexpr uint32_t kMostCounts = 65'535;
    const uint32_t cycles = std::max<uint32_t>(clock_hz / hz, 2);
    const uint32_t divider = std::min((cycles - 1) / kMostCounts + 1, largest_divider);
    return {divider, std::min(cycles / divider, kMostCounts)};
  }
  uint32_t compare(const io::Pwm& pwm) const {
    return pwm.hz == 0 ? 0 : static_cast<uint32_t>(uint64_t{counts} * pwm.duty / pwm.full_duty);
  }
};

// Pins on one counter share its frequency. The first that uses PWM decides, and not the latest to
// be set, so that the hardware depends on the settings alone and undoing one is exact.
inline uint32_t shared_hz(std::span<const io::Pwm> channels) {
  for (const io::Pwm& pwm : channels) {
    if (pwm.hz != 0) return pwm.hz;
  }
  return 0;
}

}  // namespace everett::boards
