#include "device/io/runtime.hpp"

#include "device/io/handlers.hpp"

namespace everett::io {

std::optional<Call> Runtime::pending_call() const {
  const auto pending = machine_.pending_import();
  if (!pending) return std::nullopt;
  const Binding& bound = bindings_[pending->function];
  Call call{pending->function, bound.primitive, bound.argument_count};
  const auto types = machine_.module().function_type(pending->function).parameters;
  for (size_t index = 0; index < call.count; ++index) {
    call.arguments[index] = to_value(pending->arguments[index], types[index]);
  }
  return call;
}

Refusal Runtime::refusal(const Call& call) const {
  const Primitive& row = primitive(call);
  return row.check != nullptr ? row.check(context(call)) : Refusal::kNone;
}

bool Runtime::halts(const Call& call) const {
  return binding(call).kind == Kind::kHalt || refusal(call) != Refusal::kNone;
}

bool Runtime::halt_if_due(const Call& call) {
  if (const Refusal why = refusal(call); why != Refusal::kNone) {
    machine_.trap_in_import(call.import << 8 | static_cast<uint32_t>(why));
    return true;
  }
  if (binding(call).kind != Kind::kHalt) return false;
  machine_.exit_in_import(static_cast<uint32_t>(call[0]));
  return true;
}

Range Runtime::range(const Call& call) const { return primitive(call).range(context(call)); }

bool Runtime::reserve(const Call& call) {
  const Primitive& row = primitive(call);
  return row.deliver == nullptr || row.deliver(machine_, call, 0, false).has_value();
}

void Runtime::print(const Call& call, TextSink& sink) const {
  const Primitive& row = primitive(call);
  if (row.print != nullptr) row.print(call, &machine_, sink);
}

void Runtime::apply(const Call& call, Value reading, Undo* undo) {
  io::apply(world_, call, binding(call), reading, undo);
}

Value Runtime::finish(const Call& call, Value reading) {
  const Binding& bound = binding(call);
  const Primitive& row = primitive_of(bound);
  const bool is_input = bound.kind == Kind::kInput;
  Value result = is_input ? reading : 0;
  if (row.deliver != nullptr) result = row.deliver(machine_, call, reading, true).value_or(0);

  const auto types = machine_.module().function_type(call.import).results;
  const wasm::Slot slot = types.empty() ? 0 : to_slot(result, types[0]);
  machine_.return_from_import({&slot, types.size()});
  return is_input ? reading : result;
}

const char* Runtime::interrupt_obstacle(Value pin) const {
  if (machine_.status() != wasm::Status::kRunning) return "the program has ended";
  if (pin < 0 || pin >= kMaxPins || world_.edge(pin) == Edge::kNone) {
    return "the program has not subscribed to that pin here";
  }
  if (machine_.in_handler()) return "a handler is running, and handlers do not nest";
  if (world_[kPinMode[pin]] == kOutputMode) return "that pin is an output";
  if (!handler_at(machine_, world_[kPinHandler[pin]] / 4)) {
    return "the subscribed table entry no longer holds a handler";
  }
  return nullptr;
}

void Runtime::interrupt(Value pin) {
  machine_.interrupt(*handler_at(machine_, world_[kPinHandler[pin]] / 4));
}

uint64_t Runtime::digest() { return machine_.digest() + world_.digest(); }

}  // namespace everett::io
