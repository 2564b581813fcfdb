#pragma once

#include <csignal>
#include <functional>

namespace everett::cli {

// While it lives, SIGINT calls `action`, which must be safe in a signal handler. One at a time.
class OnCtrlC {
 public:
  explicit OnCtrlC(std::function<void()> action);
  ~OnCtrlC();
  OnCtrlC(const OnCtrlC&) = delete;
  OnCtrlC& operator=(const OnCtrlC&) = delete;

 private:
  std::function<void()> action_;
  struct sigaction before_ {};
};

}  // namespace everett::cli
