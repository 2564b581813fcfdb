#include <algorithm>

#include "boards/cortex_m/core.hpp"

namespace everett::boards {

extern "C" {

extern uint32_t data_start[], data_end[], data_image[], zeros_start[];
extern uint8_t ram_end[];
extern Handler constructors_start[], constructors_end[];

void on_reset() {
  start_chip();
  std::copy_n(data_image, data_end - data_start, data_start);
  // The agent wants all of its memory zeroed too.
  std::fill(reinterpret_cast<uint8_t*>(zeros_start), ram_end + 0, 0);
  std::for_each(constructors_start, constructors_end, [](Handler construct) { construct(); });
  run_firmware();
}

void on_fault() {
  constexpr uint32_t kResetControl = 0xe000ed0c;
  constexpr uint32_t kSystemResetRequest = 0x05fa0004;
  reg(kResetControl) = kSystemResetRequest;
  for (;;) asm volatile("wfi");
}

// The C library's abort() would bring in signals and a heap.
void abort() { on_fault(); }
}

}  // namespace everett::boards
