#include "device/agent/outbox.hpp"

#include "device/protocol/event_encoding.hpp"

namespace everett::agent {

void Outbox::send_state(const wasm::Machine* machine, const io::World& world) {
  flush();
  protocol::OperationWriter out(protocol::Type::kState, buffer_, *this);
  if (machine != nullptr) {
    protocol::write_changes(*machine, world, out);
  } else {
    out.write_world(world);
  }
  out.flush();
}

template <class Write>
void Outbox::add_item(const Write& write) {
  const size_t start = events_.size();
  if (start != 0) {
    write();
    if (!events_.overflowed()) return;
    events_.rewind(start);
    flush();
  }
  events_(protocol::Type::kEvents);
  write();
}

void Outbox::add(std::span<const io::Binding> bindings, const io::Event& event) {
  add_item([&] { protocol::write_event(events_, bindings, last_depth_, event); });
  last_depth_ = event.depth;
}

void Outbox::write(Bytes text) {
  add_item([&] { protocol::write_text(events_, text); });
}

void Outbox::deliver(protocol::Writer& message) {
  port_.send(message.written());
  ++sent_;
}

void Outbox::flush() {
  if (has_events()) deliver(events_);
  discard();
}

}  // namespace everett::agent
