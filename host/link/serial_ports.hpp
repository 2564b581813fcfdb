#pragma once

#include <filesystem>

#include "host/link/link.hpp"

namespace everett::link {

// A descriptor for the port: raw, 8N1, not blocking, and locked against other programs that ask.
// Throws LinkError with the cause and the cure.
int open_serial_port(const std::string& path);

// The ports that `tty_class`, a folder like /sys/class/tty, describes.
std::vector<SerialPort> list_serial_ports(const std::filesystem::path& tty_class);

}  // namespace everett::link
