#pragma once

#include <atomic>
#include <optional>
#include <thread>

#include "tests/link/noise.hpp"
#include "tests/link/pseudo_terminal.hpp"

namespace everett::testing {

// A serial port at `path` that leads to an emulator's UART.
class Cable {
 public:
  // With noise it drops, corrupts, duplicates and delays bytes, in both directions.
  Cable(std::string path, const std::string& emulator_address, uint32_t noise_per_million = 0);
  ~Cable();
  Cable(const Cable&) = delete;
  Cable& operator=(const Cable&) = delete;

  // The port goes away once this many more bytes have crossed, counting both directions.
  void unplug_after(uint64_t bytes) { bytes_until_unplug_ = bytes; }
  // The port goes away as soon as the chip says anything.
  void unplug_before_reply() { loses_reply_ = true; }
  void plug_in();  // after it has been unplugged
  uint64_t mishaps() const { return mishaps_; }

 private:
  void carry();
  std::vector<uint8_t> across(Bytes bytes);

  std::string path_;
  int socket_ = -1;
  Noise noise_;
  std::optional<PseudoTerminal> terminal_;
  std::atomic<uint64_t> bytes_until_unplug_ = 0;
  std::atomic<bool> loses_reply_ = false;
  std::atomic<uint64_t> mishaps_ = 0;
  std::thread thread_;
};

}  // namespace everett::testing
