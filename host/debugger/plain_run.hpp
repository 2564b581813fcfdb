#pragma once

#include <atomic>
#include <functional>

#include "host/debugger/options.hpp"
#include "host/program/instance.hpp"

namespace everett::debugger {

// A program loaded for a run with no history, on the simulator or on a device.
class PlainRun {
 public:
  // Throws if the program cannot be loaded or the device cannot be reached.
  explicit PlainRun(const Options& options);
  ~PlainRun();

  // Empty if `stop` was raised first. Throws if the device fails.
  std::optional<program::Ending> run(const std::function<void(std::string_view)>& print,
                                     const std::atomic<bool>& stop);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace everett::debugger
