#include "device/protocol/channel.hpp"

#include <algorithm>

namespace everett::protocol {
namespace {

// A control byte is the kind, the sequence number and the acknowledgement: 2, 3 and 3 bits.
constexpr int kKindShift = 6;
constexpr int kSequenceShift = 3;
constexpr uint8_t kSequenceMask = 7;

}  // namespace

void Channel::Slot::set(Bytes message) {
  size = static_cast<uint8_t>(message.size());
  std::copy(message.begin(), message.end(), bytes.begin());
}

void Channel::open(Session session) {
  session_ = session;
  sent_ = acknowledged_ = arrived_ = received_ = 0;
  owes_acknowledgement_ = has_asked_again_ = false;
}

Channel::Arrival Channel::take(uint8_t byte) {
  const FrameReader::Result result = reader_.take(byte, session_);
  if (result == FrameReader::Result::kNothing) return Arrival::kNothing;
  if (result == FrameReader::Result::kGreeting) return Arrival::kGreeting;
  if (result == FrameReader::Result::kFrame) return on_frame(reader_.frame());
  if (session_ != Session::kNone) ask_again();
  return Arrival::kNoise;
}

Channel::Arrival Channel::on_frame(const Frame& frame) {
  const auto kind = static_cast<Kind>(frame.control >> kKindShift);
  if (kind > Kind::kAskAgain || (kind == Kind::kData) == frame.payload.empty()) {
    return Arrival::kNoise;
  }
  const uint8_t newly_acknowledged = (frame.control - acknowledged_) & kSequenceMask;
  const bool has_advanced = newly_acknowledged != 0 && newly_acknowledged <= unacknowledged();
  if (has_advanced) acknowledged_ += newly_acknowledged;

  // Without a message, the sequence number is that of the sender's next one.
  const uint8_t ahead = ((frame.control >> kSequenceShift) - arrived_) & kSequenceMask;
  Arrival arrival = Arrival::kAlive;
  if (kind == Kind::kData) {
    arrival = on_data(ahead, frame.payload);
  } else if (ahead != 0) {
    ask_again();
    arrival = Arrival::kLoss;
  } else {
    has_asked_again_ = false;
  }
  if (kind == Kind::kAskAgain) {
    if (unacknowledged() != 0) arrival = Arrival::kLoss;
    send_again();
    write(Kind::kAcknowledge, sent_);
  }
  return has_advanced && arrival == Arrival::kAlive ? Arrival::kProgress : arrival;
}

Channel::Arrival Channel::on_data(uint8_t ahead, Bytes message) {
  if (ahead != 0 && ahead < kWindow) {
    ask_again();
    return Arrival::kLoss;
  }
  owes_acknowledgement_ = true;
  const bool is_full = static_cast<uint8_t>(arrived_ - received_) == kWindow;
  if (ahead != 0 || is_full) return Arrival::kAlive;
  incoming_[arrived_++ % kWindow].set(message);
  has_asked_again_ = false;
  return Arrival::kProgress;
}

void Channel::send(Bytes message) {
  outgoing_[sent_ % kWindow].set(message);
  write(Kind::kData, sent_++, message);
}

Bytes Channel::receive() {
  return received_ == arrived_ ? Bytes() : incoming_[received_++ % kWindow].get();
}

void Channel::acknowledge() {
  if (owes_acknowledgement_) write(Kind::kAcknowledge, sent_);
}

void Channel::prod() {
  send_again();
  write(Kind::kAskAgain, sent_);
}

void Channel::write(Kind kind, uint8_t sequence, Bytes payload) {
  const auto control = static_cast<uint8_t>(static_cast<int>(kind) << kKindShift |
                                            (sequence & kSequenceMask) << kSequenceShift |
                                            (arrived_ & kSequenceMask));
  write_frame(line_, session_, {control, payload});
  owes_acknowledgement_ = false;
}

void Channel::send_again() {
  write_delimiter(line_);
  for (uint8_t sequence = acknowledged_; sequence != sent_; ++sequence) {
    write(Kind::kData, sequence, outgoing_[sequence % kWindow].get());
  }
}

void Channel::ask_again() {
  if (has_asked_again_) return;
  has_asked_again_ = true;
  write_delimiter(line_);
  write(Kind::kAskAgain, sent_);
}

}  // namespace everett::protocol
