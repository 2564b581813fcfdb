#pragma once

#include "boards/cortex_m/core.hpp"

// The STM32F405's clocks and time, and the registers that more than one file uses.
namespace everett::boards::stm32 {

constexpr uint32_t kCoreHz = 168'000'000;
constexpr uint32_t kUsart1Hz = kCoreHz / 2;
constexpr uint32_t kTimerHz = kCoreHz / 2;  // TIM2 to TIM5
constexpr uint32_t kTickUs = 1000;

// Runs the core at full speed from its internal oscillator, so any board's crystal will do, and
// switches on the floating-point unit and the peripherals that the firmware uses.
void start_clocks();
void start_ticks();
void on_tick();
uint64_t now_us();
// False if the bits were not all set in time.
bool await_bits_for(uint32_t address, uint32_t bits, uint32_t wait_us);

constexpr uint32_t kPortA = 0x40020000;
constexpr uint32_t kPortB = 0x40020400;
constexpr uint32_t kPortC = 0x40020800;
// A port's registers. Modes and pulls take two bits for a pin, and alternate functions four.
constexpr uint32_t kModes = 0x00;
constexpr uint32_t kPulls = 0x0c;
constexpr uint32_t kInputs = 0x10;
constexpr uint32_t kSetAndReset = 0x18;
constexpr uint32_t kAlternates = 0x20;
enum Mode : uint32_t { kInput, kOutput, kAlternate, kAnalog };

}  // namespace everett::boards::stm32
