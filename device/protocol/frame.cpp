#include "device/protocol/frame.hpp"

#include <algorithm>

namespace everett::protocol {
namespace {

// RFC 1055's bytes.
constexpr uint8_t kFrameEnd = 0xc0;
constexpr uint8_t kFrameEscape = 0xdb;
constexpr uint8_t kEscapedEnd = 0xdc;
constexpr uint8_t kEscapedEscape = 0xdd;

constexpr uint8_t kGreetingControl = 0xff;
constexpr size_t kGreetingSize = 6;
constexpr size_t kCrcSize = 3;
constexpr uint32_t kCrcMask = 0xffffff;

constexpr auto kCrcTable = [] {
  constexpr uint32_t kPolynomial = 0x5d6dcb;
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < table.size(); ++byte) {
    uint32_t crc = byte << 16;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x800000) != 0 ? kPolynomial : 0);
    table[byte] = crc & kCrcMask;
  }
  return table;
}();

uint32_t crc_start(Session session) {
  return (kCrcStart ^ static_cast<uint32_t>(session)) & kCrcMask;
}

void write_escaped(ByteSink& sink, Bytes bytes) {
  size_t start = 0;
  for (size_t index = 0; index < bytes.size(); ++index) {
    if (bytes[index] != kFrameEnd && bytes[index] != kFrameEscape) continue;
    sink.write(bytes.subspan(start, index - start));
    sink.write(std::array{kFrameEscape, bytes[index] == kFrameEnd ? kEscapedEnd : kEscapedEscape});
    start = index + 1;
  }
  sink.write(bytes.subspan(start));
}

uint8_t byte_of(uint32_t value, int index) { return static_cast<uint8_t>(value >> 8 * index); }

// Inverted, or a frame that loses or gains a zero at its end would still pass.
std::array<uint8_t, kCrcSize> checksum_bytes(uint32_t crc) {
  return {byte_of(~crc, 2), byte_of(~crc, 1), byte_of(~crc, 0)};
}

}  // namespace

uint32_t crc24(Bytes bytes, uint32_t crc) {
  for (const uint8_t byte : bytes) crc = crc << 8 ^ kCrcTable[byte_of(crc, 2) ^ byte];
  return crc & kCrcMask;
}

void write_delimiter(ByteSink& sink) { sink.write(std::array{kFrameEnd}); }

void write_frame(ByteSink& sink, Session session, const Frame& frame) {
  const Bytes control(&frame.control, 1);
  const uint32_t crc = crc24(frame.payload, crc24(control, crc_start(session)));
  write_escaped(sink, control);
  write_escaped(sink, frame.payload);
  write_escaped(sink, checksum_bytes(crc));
  write_delimiter(sink);
}

void write_greeting(ByteSink& sink, const Greeting& greeting) {
  const auto id = static_cast<uint32_t>(greeting.session);
  const auto kind = static_cast<uint8_t>(greeting.kind);
  const std::array<uint8_t, kGreetingSize> payload{
      kind, greeting.version, byte_of(id, 0), byte_of(id, 1), byte_of(id, 2), byte_of(id, 3)};
  write_delimiter(sink);
  write_frame(sink, Session::kNone, {kGreetingControl, payload});
}

FrameReader::Result FrameReader::take(uint8_t byte, Session session) {
  if (byte == kFrameEnd) {
    const Result result = finish(session);
    size_ = 0;
    is_escaped_ = is_spoilt_ = false;
    return result;
  }
  if (is_escaped_) {
    is_escaped_ = false;
    is_spoilt_ |= byte != kEscapedEnd && byte != kEscapedEscape;
    byte = byte == kEscapedEnd ? kFrameEnd : kFrameEscape;
  } else if (byte == kFrameEscape) {
    is_escaped_ = true;
    return Result::kNothing;
  }
  is_spoilt_ |= size_ == bytes_.size();
  if (!is_spoilt_) bytes_[size_++] = byte;
  return Result::kNothing;
}

FrameReader::Result FrameReader::finish(Session session) {
  if (is_spoilt_ || is_escaped_) return Result::kDamaged;
  if (size_ == 0) return Result::kNothing;
  if (size_ < 1 + kCrcSize) return Result::kDamaged;
  payload_size_ = size_ - 1 - kCrcSize;

  const bool is_greeting = bytes_[0] == kGreetingControl;
  if (is_greeting ? payload_size_ != kGreetingSize : session == Session::kNone) {
    return Result::kDamaged;
  }
  const uint32_t start = crc_start(is_greeting ? Session::kNone : session);
  const auto checksum = checksum_bytes(crc24(Bytes(bytes_).first(size_ - kCrcSize), start));
  if (!std::equal(checksum.begin(), checksum.end(), &bytes_[size_ - kCrcSize])) {
    return Result::kDamaged;
  }
  return is_greeting ? Result::kGreeting : Result::kFrame;
}

Greeting FrameReader::greeting() const {
  const Bytes payload = frame().payload;
  uint32_t id = 0;
  for (size_t index = kGreetingSize; index > 2; --index) id = id << 8 | payload[index - 1];
  return {static_cast<Greeting::Kind>(payload[0]), payload[1], Session{id}};
}

}  // namespace everett::protocol
