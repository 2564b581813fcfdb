#pragma once

#include <cstdint>

#include "host/debugger/options.hpp"

namespace everett::server {

struct Settings {
  uint16_t port = 0;  // 0 takes any free one
  bool open_browser = true;
};

// `everett ui`: loads the program, prints the page's URL on standard output, and serves the page on
// loopback until SIGINT or SIGTERM. Throws if the program cannot be loaded or the port is taken.
void serve(const debugger::Options& options, const Settings& settings);

}  // namespace everett::server
