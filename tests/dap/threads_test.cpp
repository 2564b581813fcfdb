// The adapter and the listener with several threads at once, for ThreadSanitizer to watch.

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <thread>

#include "host/base/error.hpp"
#include "host/server/listener.hpp"

namespace everett::server {
namespace {

// Just enough of a WebSocket client: short messages out, and a search through whatever comes in.
class RawPage {
 public:
  explicit RawPage(const Listener& listener) : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{AF_INET, htons(listener.port()), {htonl(INADDR_LOOPBACK)}};
    const timeval patience{.tv_sec = 60};
    EXPECT_EQ(setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience), 0);
    EXPECT_EQ(connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    send_bytes(
        fmt::format("GET /dap?token={} HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n"
                    "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                    "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
                    listener.token()));
    EXPECT_TRUE(sees("101 Switching"));
  }
  ~RawPage() { close(socket_); }

  bool ask(std::string_view command) {
    const std::string text =
        fmt::format(R"({{"seq":{},"type":"request","command":"{}"}})", ++seq_, command);
    // A final text frame, masked with zeros.
    send_bytes(std::string{'\x81', static_cast<char>(0x80 | text.size()), 0, 0, 0, 0} + text);
    return sees(fmt::format(R"("request_seq":{},)", seq_));
  }

  bool sees(std::string_view text) {
    size_t at = 0;
    while ((at = received_.find(text)) == std::string::npos) {
      std::array<char, 4096> bytes{};
      const ssize_t count = read(socket_, bytes.data(), bytes.size());
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) return false;
      received_.append(bytes.data(), count);
    }
    received_.erase(0, at + text.size());
    return true;
  }

 private:
  void send_bytes(const std::string& bytes) const {
    EXPECT_EQ(write(socket_, bytes.data(), bytes.size()), std::ssize(bytes));
  }

  int socket_;
  int seq_ = 0;
  std::string received_;
};

TEST(Threads, PagesComeAndGoWhileTheProgramRuns) {
  dap::Adapter adapter({.program = "tests/dap/programs/spin.wat"});
  const Listener listener(adapter, 0);
  std::jthread debugging([&] { adapter.run(); });

  RawPage driver(listener);
  EXPECT_TRUE(driver.ask("continue"));
  const auto visit = [&] {
    for (int round = 0; round < 3; ++round) {
      RawPage page(listener);
      for (const char* command : {"everett/tree", "everett/board", "setFunctionBreakpoints"})
        EXPECT_TRUE(page.ask(command));
    }
  };
  std::jthread other(visit);
  visit();
  other.join();
  EXPECT_TRUE(driver.ask("pause"));
  EXPECT_TRUE(driver.sees(R"("reason":"pause")"));

  EXPECT_TRUE(driver.ask("continue"));
  EXPECT_TRUE(driver.sees(R"("event":"continued")"));
  adapter.stop();
}

}  // namespace
}  // namespace everett::server
