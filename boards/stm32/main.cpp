// The firmware for the STM32F405.

#include "boards/cortex_m/byte_queue.hpp"
#include "boards/cortex_m/serve.hpp"
#include "boards/stm32/stm32_board.hpp"
#include "boards/stm32/stm32f405.hpp"

namespace everett::boards {
namespace {

constexpr wasm::Limits kStm32Limits{
    .memory_pages = 256, .table_elements = 4096, .stack_slots = 2048, .call_depth = 256};

// USART1, sending on PA9 and receiving on PA10.
class Stm32Line final : public protocol::Line {
 public:
  static constexpr uint32_t kIrq = 37;

  void start() {
    using namespace stm32;
    constexpr uint32_t kUsartFunction = 7, kPullUp = 1;
    constexpr uint32_t kSendAndReceive = bit(13) | bit(3) | bit(2);
    constexpr uint32_t kInterruptOnByte = bit(5);
    reg(kRate) = (kUsart1Hz + kLinkBaud / 2) / kLinkBaud;
    reg(kControl) = kSendAndReceive | kInterruptOnByte;
    set_bits(kPortA + kAlternates + 4, kUsartFunction << 4 | kUsartFunction << 8);
    set_bits(kPortA + kPulls, kPullUp << 20);
    set_bits(kPortA + kModes, kAlternate << 18 | kAlternate << 20);
    enable_irq(kIrq);
  }
  void on_byte() {
    // Reading the status and then the data also clears an overrun.
    constexpr uint32_t kByteOrOverrun = bit(5) | bit(3);
    while ((reg(kStatus) & kByteOrOverrun) != 0) received_.push(static_cast<uint8_t>(reg(kData)));
  }
  std::optional<uint8_t> read() override { return received_.pop(); }
  void write(Bytes bytes) override {
    constexpr uint32_t kHasRoom = bit(7);
    for (const uint8_t byte : bytes) {
      await_bits(kStatus, kHasRoom);
      reg(kData) = byte;
    }
  }
  void idle() override {
    // A held-back interrupt still wakes the core, so no byte slips in between the two.
    const CriticalSection section;
    if (received_.is_empty()) asm volatile("wfi");
  }

 private:
  static constexpr uint32_t kStatus = 0x40011000;
  static constexpr uint32_t kData = 0x40011004;
  static constexpr uint32_t kRate = 0x40011008;
  static constexpr uint32_t kControl = 0x4001100c;

  ByteQueue received_;
};

Stm32Board stm32_board;
Stm32Line stm32_line;

[[gnu::section(".vectors"), gnu::used]] constexpr auto kVectors = [] {
  VectorTable<Stm32Line::kIrq + 1> table;
  table.system_tick = stm32::on_tick;
  table.irqs[Stm32Line::kIrq] = [] { stm32_line.on_byte(); };
  return table;
}();

void sleep(uint64_t wake_at_us) {
  if (wake_at_us == 0 || wake_at_us > stm32::now_us() + stm32::kTickUs) stm32_line.idle();
}

}  // namespace

void start_chip() {
  // The chip's own boot loader leaves this pointing at its table.
  constexpr uint32_t kVectorTableOffset = 0xe000ed08;
  reg(kVectorTableOffset) = reinterpret_cast<uintptr_t>(&kVectors);
  stm32::start_clocks();
}

void run_firmware() {
  stm32::start_ticks();
  stm32_board.start();
  stm32_line.start();
  serve("STM32F405", kStm32Limits, stm32_board, stm32_line, sleep);
}

}  // namespace everett::boards
