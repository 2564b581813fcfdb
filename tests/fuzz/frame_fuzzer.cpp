// Feeds a device's end of the link with raw bytes and with well-checksummed frames of any content.

#include <cstdlib>
#include <deque>
#include <vector>

#include "device/protocol/line_port.hpp"

namespace {

using namespace everett;
using namespace everett::protocol;

constexpr Session kFuzzedSession{0x01020304};

struct Script final : ByteSink {
  void write(Bytes more) override { bytes.insert(bytes.end(), more.begin(), more.end()); }
  std::deque<uint8_t> bytes;
};

struct OutOfInput {};

struct ScriptedLine final : Line {
  std::optional<uint8_t> read() override {
    if (script.bytes.empty()) return std::nullopt;
    const uint8_t byte = script.bytes.front();
    script.bytes.pop_front();
    return byte;
  }
  void write(Bytes) override {}
  void idle() override { throw OutOfInput{}; }
  Script script;
};

}  // namespace

// The input is pieces, each after its length. The top bit of that makes a frame of the piece.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ScriptedLine line;
  write_greeting(line.script, {Greeting::Kind::kOpen, kVersion, kFuzzedSession});
  for (Bytes rest(data, size); rest.size() > 1;) {
    const Bytes piece = rest.subspan(1, std::min<size_t>(1 + (rest[0] & 0x7f), rest.size() - 1));
    if (rest[0] < 0x80) {
      line.script.write(piece);
    } else {
      const bool is_greeting = piece[0] == 0xff;
      write_frame(line.script, is_greeting ? Session::kNone : kFuzzedSession,
                  {piece[0], piece.subspan(1)});
    }
    rest = rest.subspan(1 + piece.size());
  }

  LinePort port(line);
  try {
    while (!line.script.bytes.empty()) {
      const Bytes message = port.receive();
      if (message.empty()) continue;
      // A message must stay as it is while replies go out.
      const std::vector<uint8_t> before(message.begin(), message.end());
      for (int reply = 0; reply < before[0] % 8; ++reply) port.send(message);
      if (!std::equal(before.begin(), before.end(), message.begin())) std::abort();
    }
  } catch (const OutOfInput&) {
    return 0;
  }
  return 0;
}
