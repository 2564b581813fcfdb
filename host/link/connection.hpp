#pragma once

#include "host/link/link.hpp"

namespace everett::link {

// An open serial port or TCP connection. Every call throws LinkError with the cause.
class Connection {
 public:
  virtual ~Connection() = default;
  // What has arrived, valid until the next call; empty after `wait`.
  virtual Bytes read(std::chrono::milliseconds wait) = 0;
  virtual void write(Bytes bytes) = 0;
};

bool is_tcp_address(std::string_view address);
std::unique_ptr<Connection> connect(const std::string& address, unsigned baud);

}  // namespace everett::link
