// `everett run` and `everett devices`.

#include "host/base/error.hpp"
#include "host/cli/ctrl_c.hpp"
#include "host/cli/screen.hpp"
#include "host/cli/subcommands.hpp"
#include "host/debugger/plain_run.hpp"
#include "host/link/link.hpp"

namespace everett::cli {
namespace {

int report_ending(Screen& screen, const program::Ending& ending) {
  if (ending.trap) {
    screen.complain("trap", *ending.trap);
    return kFailed;
  }
  if (const auto status = ending.exit_status) {
    // A process has eight bits of status, and a failure must not wrap round to success.
    return *status <= UINT8_MAX ? static_cast<int>(*status) : kFailed;
  }
  for (const std::string& result : ending.results) screen.say(result);
  return 0;
}

}  // namespace

int run(const debugger::Options& options) {
  debugger::PlainRun plain(options);
  Screen screen;
  std::atomic<bool> stop = false;
  const OnCtrlC stopping([&] { stop = true; });
  try {
    const auto ending = plain.run([&](std::string_view text) { screen.print(text); }, stop);
    return ending ? report_ending(screen, *ending) : kInterrupted;
  } catch (const Error& error) {
    screen.complain("everett", error.what());
    return kFailed;
  }
}

int list_devices() {
  Screen screen;
  const std::vector<link::SerialPort> ports = link::list_serial_ports();
  for (const link::SerialPort& port : ports)
    screen.say(fmt::format("{:<15} {}", port.path, port.description));
  if (ports.empty())
    screen.complain("everett", "no serial ports; without --device, programs run on the simulator");
  return 0;
}

}  // namespace everett::cli
