#pragma once

#include "device/io/primitives.hpp"
#include "device/protocol/state_encoding.hpp"

namespace everett::agent {

// Everything that the agent sends, in order. Events wait here, so that several share one frame.
class Outbox final : public io::TextSink, private protocol::OperationWriter::Sink {
 public:
  Outbox(protocol::Port& port, std::span<uint8_t> buffer)
      : port_(port), buffer_(buffer), events_(buffer) {}

  template <class Message>
  void send(const Message& message) {
    flush();
    port_.send(protocol::encode(message, buffer_));
  }
  // With no machine, only the world.
  void send_state(const wasm::Machine* machine, const io::World& world);

  void start_events(Depth depth) { last_depth_ = depth; }
  void add(std::span<const io::Binding> bindings, const io::Event& event);
  void write(Bytes text) override;
  bool has_events() const { return events_.size() != 0; }
  uint32_t sent() const { return sent_; }  // messages of events and state
  void flush();
  void discard() { events_.rewind(0); }

 private:
  template <class Write>
  void add_item(const Write& write);
  void deliver(protocol::Writer& message) override;

  protocol::Port& port_;
  std::span<uint8_t> buffer_;
  protocol::Writer events_;
  Depth last_depth_{};
  uint32_t sent_ = 0;
};

}  // namespace everett::agent
