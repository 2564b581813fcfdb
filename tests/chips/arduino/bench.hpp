#pragma once

#include <array>
#include <atomic>
#include <thread>

#include "tests/link/pseudo_terminal.hpp"

namespace everett::testing {

// The example sketch running in a thread, with Serial at `path`. There is one at a time.
class ArduinoBench {
 public:
  struct Pin {
    enum class Use : uint8_t { kInput, kOutput, kPwm, kTone };
    std::atomic<Use> use = Use::kInput;
    std::atomic<bool> level = false;
    std::atomic<int> value = 0;  // the duty, the tone, or what an analog input reads
    std::atomic<bool> outside_level = false;
    std::atomic<void (*)()> handler = nullptr;
    std::atomic<int> trigger = 0;
  };

  explicit ArduinoBench(const std::string& path);

  void drive(uint8_t pin, bool level);

  std::array<Pin, 40> pins;
  PseudoTerminal terminal;

 private:
  std::jthread thread_;
};

}  // namespace everett::testing
