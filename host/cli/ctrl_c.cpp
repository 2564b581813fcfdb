#include "host/cli/ctrl_c.hpp"

#include <atomic>

namespace everett::cli {
namespace {

std::atomic<const std::function<void()>*> ctrl_c_action = nullptr;

void handle_ctrl_c(int) {
  if (const auto* action = ctrl_c_action.load()) (*action)();
}

}  // namespace

OnCtrlC::OnCtrlC(std::function<void()> action) : action_(std::move(action)) {
  ctrl_c_action = &action_;
  struct sigaction handling {};
  handling.sa_handler = handle_ctrl_c;
  handling.sa_flags = SA_RESTART;  // a reply that is being written must not be cut short
  sigaction(SIGINT, &handling, &before_);
}

OnCtrlC::~OnCtrlC() {
  sigaction(SIGINT, &before_, nullptr);
  ctrl_c_action = nullptr;
}

}  // namespace everett::cli
