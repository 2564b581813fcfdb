// The UARTs, and SPI as a source of WS2812 pulses.

#include "boards/pico/rp2040.hpp"

namespace everett::boards::rp2040 {
namespace {

constexpr uint32_t kUartFlags = 0x18;
constexpr uint32_t kUartReceiveEmpty = bit(4);
constexpr uint32_t kUartSendFull = bit(5);

constexpr uint32_t kSpi = 0x4003c000;
constexpr uint32_t kSpiData = kSpi + 0x08;
constexpr uint32_t kSpiStatus = kSpi + 0x0c;
constexpr uint32_t kSpiHasRoom = bit(1);

void write_spi(uint8_t byte) {
  await_bits(kSpiStatus, kSpiHasRoom);
  reg(kSpiData) = byte;
}

}  // namespace

void Uart::start(uint32_t baud) const {
  constexpr uint32_t kWhole = 0x24, kFraction = 0x28, kFormat = 0x2c, kControl = 0x30, kMask = 0x38;
  constexpr uint32_t kEightBitsWithFifos = 3 << 5 | bit(4);
  constexpr uint32_t kSendAndReceive = bit(0) | bit(8) | bit(9);
  constexpr uint32_t kOnBytesOrTimeout = bit(4) | bit(6);
  const uint32_t sixty_fourths = (4 * kSystemHz + baud / 2) / baud;
  reg(base_ + kControl) = 0;
  reg(base_ + kWhole) = sixty_fourths / 64;
  reg(base_ + kFraction) = sixty_fourths % 64;
  reg(base_ + kFormat) = kEightBitsWithFifos;  // which also latches the rate
  reg(base_ + kMask) = kOnBytesOrTimeout;
  reg(base_ + kControl) = kSendAndReceive;
}

void Uart::write(Bytes bytes) const {
  for (const uint8_t byte : bytes) {
    while ((reg(base_ + kUartFlags) & kUartSendFull) != 0) {
    }
    reg(base_) = byte;
  }
}

std::optional<uint8_t> Uart::read() const {
  if ((reg(base_ + kUartFlags) & kUartReceiveEmpty) != 0) return std::nullopt;
  return static_cast<uint8_t>(reg(base_));
}

void start_pixels() {
  constexpr uint32_t kEnable = kSpi + 0x04, kPrescaler = kSpi + 0x10;
  constexpr uint32_t kBytesWithoutGaps = 7 | bit(7);
  reg(kPrescaler) = 40;  // 320 ns for a bit
  reg(kSpi) = kBytesWithoutGaps;
  reg(kEnable) = bit(1);
}

void write_pixels(std::span<const int32_t> colours) {
  // Four SPI bits make one of the strip's: 1000 is a zero, and 1110 a one.
  constexpr std::array<uint8_t, 4> kPulses{0x88, 0x8e, 0xe8, 0xee};
  constexpr int kLatchBytes = 120;  // 300 microseconds low
  for (const int32_t rgb : colours) {
    const int32_t grb = (rgb & 0xff00) << 8 | (rgb >> 8 & 0xff00) | (rgb & 0xff);
    for (int shift = 22; shift >= 0; shift -= 2) write_spi(kPulses[grb >> shift & 3]);
  }
  for (int count = 0; count < kLatchBytes; ++count) write_spi(0);
}

}  // namespace everett::boards::rp2040
