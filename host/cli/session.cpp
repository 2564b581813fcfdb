#include "host/cli/session.hpp"

namespace everett::cli {

std::optional<symbols::StackFrame> Session::frame() {
  const auto frames = debugger.symbols().backtrace(state(), view.frame + 1);
  return view.frame < frames.size() ? std::optional(frames[view.frame]) : std::nullopt;
}

debugger::Parts& Session::parts() { return parts_ ? *parts_ : parts_.emplace(debugger); }

void Session::interrupt() {
  is_interrupted = true;
  debugger.request_pause();
}

}  // namespace everett::cli
