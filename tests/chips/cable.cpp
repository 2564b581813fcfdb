#include "tests/chips/cable.hpp"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <array>

#include "host/base/error.hpp"

namespace everett::testing {

Cable::Cable(std::string path, const std::string& emulator_address, uint32_t noise_per_million)
    : path_(std::move(path)),
      socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)),
      noise_(7, noise_per_million) {
  const int port = std::stoi(emulator_address.substr(emulator_address.rfind(':') + 1));
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  const int yes = 1;
  setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
  if (connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    fail("cannot reach {}", emulator_address);
  }
  plug_in();
}

Cable::~Cable() {
  unplug_after(0);
  thread_.join();
  close(socket_);
}

void Cable::plug_in() {
  if (thread_.joinable()) thread_.join();
  // What the chip said meanwhile went nowhere.
  for (uint8_t byte = 0; recv(socket_, &byte, 1, MSG_DONTWAIT) > 0;) {
  }
  terminal_.emplace(path_);
  bytes_until_unplug_ = UINT64_MAX;
  thread_ = std::thread([this] { carry(); });
}

void Cable::carry() {
  while (bytes_until_unplug_ > 0) {
    std::array<pollfd, 2> ends{{{socket_, POLLIN, 0}, {terminal_->descriptor(), POLLIN, 0}}};
    poll(ends.data(), ends.size(), 20);
    const std::vector<uint8_t> down = across(terminal_->read(0));
    send(socket_, down.data(), down.size(), MSG_NOSIGNAL);
    std::array<uint8_t, 1024> up{};
    const ssize_t size = recv(socket_, up.data(), up.size(), MSG_DONTWAIT);
    if (size == 0 || (size > 0 && loses_reply_.exchange(false))) break;
    if (size > 0) terminal_->write(across(Bytes(up).first(size)));
  }
  terminal_.reset();
}

std::vector<uint8_t> Cable::across(Bytes bytes) {
  bytes = bytes.first(std::min<uint64_t>(bytes.size(), bytes_until_unplug_));
  // The test may set the count at any moment, and that must not be undone.
  for (uint64_t left = bytes_until_unplug_; !bytes_until_unplug_.compare_exchange_weak(
           left, left - std::min<uint64_t>(left, bytes.size()));) {
  }
  for (size_t count = 0; count < bytes.size(); ++count) {
    if (noise_.strikes()) std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  std::vector<uint8_t> spoilt = noise_.spoil(bytes);
  mishaps_ = noise_.strike_count();
  return spoilt;
}

}  // namespace everett::testing
