#include "tests/link/pseudo_terminal.hpp"

#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

#include <filesystem>

#include "host/base/error.hpp"

namespace everett::testing {

PseudoTerminal::PseudoTerminal(std::string path)
    : path_(std::move(path)), far_end_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  if (far_end_ < 0 || grantpt(far_end_) != 0 || unlockpt(far_end_) != 0) fail("no pseudo-terminal");
  const char* name = ptsname(far_end_);
  near_end_ = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
  termios settings{};
  tcgetattr(near_end_, &settings);
  cfmakeraw(&settings);
  tcsetattr(near_end_, TCSANOW, &settings);
  std::filesystem::create_symlink(name, path_);
}

PseudoTerminal::~PseudoTerminal() {
  unlink(path_.c_str());
  close(near_end_);
  close(far_end_);
}

std::vector<uint8_t> PseudoTerminal::read(int wait_ms) const {
  pollfd wanted{far_end_, POLLIN, 0};
  if (poll(&wanted, 1, wait_ms) <= 0) return {};
  std::vector<uint8_t> bytes(1024);
  bytes.resize(std::max<ssize_t>(::read(far_end_, bytes.data(), bytes.size()), 0));
  return bytes;
}

void PseudoTerminal::write(Bytes bytes) const {
  [[maybe_unused]] const ssize_t written = ::write(far_end_, bytes.data(), bytes.size());
}

}  // namespace everett::testing
