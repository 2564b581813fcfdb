#pragma once

#include <optional>

#include "device/io/call.hpp"
#include "device/protocol/wire.hpp"

// The packed form of events, on the line and in the tree. An event is the steps since the last one,
// its import plus one (0 for an interrupt), its arguments, and its value if it has one. Zero steps
// instead start a piece of the text that the next event prints.
namespace everett::protocol {

inline bool carries_value(const io::Binding& binding) {
  return binding.kind == io::Kind::kInput || binding.has_result;
}

inline void write_event(Writer& writer, std::span<const io::Binding> bindings, Depth after,
                        const io::Event& event) {
  writer(event.depth - after, event.call.import + 1);
  for (const io::Value argument : event.call.given()) writer(argument);
  if (!event.is_interrupt() && carries_value(bindings[event.call.import])) writer(event.value);
}

inline void write_text(Writer& writer, Bytes text) { writer(0U, text); }

// Reads one item. For text, gives it and leaves `event` alone; else moves `event` on from its
// depth.
inline std::optional<Bytes> read_item(Reader& reader, std::span<const io::Binding> bindings,
                                      io::Event& event) {
  const auto steps = reader.read<uint64_t>();
  if (steps == 0) return reader.read<Bytes>();
  reader.require(steps < kNoDepthLimit - event.depth);
  event.depth = event.depth + steps;

  const auto tag = reader.read<uint32_t>();
  reader.require(tag <= bindings.size());
  const io::Binding* binding = tag != 0 && reader.ok() ? &bindings[tag - 1] : nullptr;
  io::Call& call = event.call;
  call.import = binding != nullptr ? tag - 1 : io::Event::kInterrupt;
  call.primitive = binding != nullptr ? binding->primitive : io::PrimitiveId{};
  call.count = binding != nullptr ? binding->argument_count : 1;
  for (size_t index = 0; index < call.count; ++index) reader(call.arguments[index]);
  event.value = binding != nullptr && carries_value(*binding) ? reader.read<io::Value>() : 0;
  return std::nullopt;
}

}  // namespace everett::protocol
