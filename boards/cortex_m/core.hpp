#pragma once

#include <cstdint>

// What every Cortex-M has, from the ARMv6-M and ARMv7-M architecture manuals.
namespace everett::boards {

inline volatile uint32_t& reg(uint32_t address) {
  return *reinterpret_cast<volatile uint32_t*>(address);
}
constexpr uint32_t bit(uint32_t index) { return uint32_t{1} << index; }

inline void set_bits(uint32_t address, uint32_t bits) { reg(address) = reg(address) | bits; }
inline void await_bits(uint32_t address, uint32_t bits) {
  while ((reg(address) & bits) != bits) {
  }
}

inline void enable_irq(uint32_t irq) {
  constexpr uint32_t kNvicSetEnable = 0xe000e100;
  reg(kNvicSetEnable + irq / 32 * 4) = bit(irq % 32);
}

// An interrupt that came since the last sleep ends this one at once, so none is missed.
inline void sleep_until_event() { asm volatile("wfe"); }

// Holds interrupts back while it lives.
class CriticalSection {
 public:
  CriticalSection() { asm volatile("mrs %0, primask\n cpsid i" : "=r"(mask_) : : "memory"); }
  ~CriticalSection() { asm volatile("msr primask, %0" : : "r"(mask_) : "memory"); }
  CriticalSection(const CriticalSection&) = delete;

 private:
  uint32_t mask_;
};

using Handler = void (*)();
extern "C" {
extern uint8_t stack_top[];
[[noreturn]] void on_reset();
// Resets the chip, which releases every pin and tells the host.
[[noreturn]] void on_fault();
}

// An entry that is left empty is never enabled.
template <uint32_t kIrqCount>
struct VectorTable {
  uint8_t* stack = stack_top;
  Handler reset = on_reset;
  Handler nmi = on_fault;
  Handler hard_fault = on_fault;
  Handler unused[11] = {};
  Handler system_tick = nullptr;
  Handler irqs[kIrqCount] = {};
};

// Each chip defines these. The first runs before memory is set up, the second after it.
void start_chip();
[[noreturn]] void run_firmware();

}  // namespace everett::boards
