#pragma once

#include <array>

#include "device/protocol/port.hpp"

// A frame is a control byte, a payload and a CRC-24, delimited as in SLIP. See docs/link.md.
namespace everett::protocol {

class ByteSink {
 public:
  virtual void write(Bytes bytes) = 0;

 protected:
  ~ByteSink() = default;
};

// Names one conversation between a host and a device. It seeds the checksum of every frame but a
// greeting, so that frames left over from another conversation count as noise.
enum class Session : uint32_t { kNone };

struct Frame {
  uint8_t control = 0;
  Bytes payload;
};

// The one frame that every version of the protocol writes and reads alike.
struct Greeting {
  enum class Kind : uint8_t {
    kOpen = 1,     // from the host: begin this session, unless it is the current one
    kAsk = 2,      // from the host: which session is current?
    kCurrent = 3,  // from the device, in answer to either, and after a reset
  };
  Kind kind = Kind::kAsk;
  uint8_t version = kVersion;
  Session session = Session::kNone;
};

// CRC-24/FLEXRAY-A. It catches any five flipped bits in a frame of this protocol's size.
constexpr uint32_t kCrcStart = 0xfedcba;
uint32_t crc24(Bytes bytes, uint32_t crc = kCrcStart);

// Precondition: the payload is at most limits::kSerialMessageBytes bytes.
void write_frame(ByteSink& sink, Session session, const Frame& frame);
void write_greeting(ByteSink& sink, const Greeting& greeting);
// Ends any noise that the other side has gathered, so that the next frame stands alone.
void write_delimiter(ByteSink& sink);

class FrameReader {
 public:
  enum class Result : uint8_t { kNothing, kDamaged, kFrame, kGreeting };
  Result take(uint8_t byte, Session session);

  // Whichever take() has just reported.
  Frame frame() const { return {bytes_[0], Bytes(bytes_).subspan(1, payload_size_)}; }
  Greeting greeting() const;

 private:
  Result finish(Session session);

  std::array<uint8_t, 1 + limits::kSerialMessageBytes + 3> bytes_{};
  size_t size_ = 0;
  size_t payload_size_ = 0;
  bool is_escaped_ = false;
  bool is_spoilt_ = false;
};

}  // namespace everett::protocol
