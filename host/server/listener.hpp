#pragma once

#include "host/dap/adapter.hpp"

namespace everett::server {

// Serves the page and its WebSocket on loopback, from a thread of its own. SIGINT and SIGTERM stop
// the adapter.
class Listener {
 public:
  // `adapter` must outlive the listener, and must not be running when the listener is destroyed.
  // Port 0 takes any free one. Throws if the port cannot be had.
  Listener(dap::Adapter& adapter, uint16_t port);
  ~Listener();

  uint16_t port() const;
  const std::string& token() const;

 private:
  class Service;
  std::unique_ptr<Service> service_;
};

}  // namespace everett::server
