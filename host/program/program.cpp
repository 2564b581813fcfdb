#include "host/program/program.hpp"

#include <fmt/format.h>

#include "device/protocol/event_encoding.hpp"
#include "host/base/error.hpp"

namespace everett::program {

void fail_to_load(const std::string& path, const wasm::LoadError& error) {
  using enum wasm::LoadError::Kind;
  switch (error.kind) {
    case kMalformed:
      fail("{}: malformed WebAssembly at byte {:#x}: {}", path, error.file_offset, error.message);
    case kInvalid:
      fail("{}: invalid WebAssembly at byte {:#x}: {}", path, error.file_offset, error.message);
    case kUnsupported:
      fail("{}: unsupported WebAssembly at byte {:#x}: {}", path, error.file_offset, error.message);
    default:
      fail("{}: cannot be instantiated: {}", path, error.message);
  }
}

Program::Program(std::string path, Bytes binary, const environment::Environment& environment,
                 const Invocation& invocation)
    : path_(std::move(path)),
      binary_(binary),
      environment_(environment),
      memory_(wasm::Module::arena_size(binary.size())),
      arena_(memory_.bytes()) {
  if (const auto error = module_.load(binary, arena_)) fail_to_load(path_, error);
  link();
  choose_entry(invocation);
}

std::vector<uint8_t> Program::without_custom_sections() const {
  constexpr size_t kHeaderSize = 8;
  std::vector<uint8_t> stripped(binary_.begin(), binary_.begin() + kHeaderSize);
  // A section is an id and a byte string, just as the protocol writes them.
  for (protocol::Reader reader(binary_.subspan(kHeaderSize)); !reader.at_end();) {
    const Bytes start = reader.rest();
    const auto id = reader.read<uint8_t>();
    reader.read<Bytes>();
    if (id != 0) stripped.insert(stripped.end(), start.begin(), start.end() - reader.rest().size());
  }
  return stripped;
}

io::Kind Program::kind(const io::Event& event) const {
  return event.is_interrupt() ? io::Kind::kInput : bindings_[event.call.import].kind;
}

bool Program::has_value(const io::Event& event) const {
  return !event.is_interrupt() && protocol::carries_value(bindings_[event.call.import]);
}

std::string_view Program::name(const io::Event& event) const {
  return event.is_interrupt() ? "interrupt" : import_name(event.call.import);
}

std::string Program::describe(const io::Call& call) const {
  if (call.import == io::Event::kInterrupt) return fmt::format("interrupt({})", call[0]);
  const auto types = module_.function_type(call.import).parameters;
  std::vector<std::string> arguments;
  arguments.reserve(call.count);
  for (size_t index = 0; index < call.count; ++index) {
    arguments.push_back(environment::format_typed(call[index], types[index]));
  }
  return fmt::format("{}({})", import_name(call.import), fmt::join(arguments, ", "));
}

std::string Program::describe(const io::Event& event) const {
  if (!has_value(event)) return describe(event.call);
  const bool is_input = kind(event) == io::Kind::kInput;
  return fmt::format(
      "{} = {}", describe(event.call),
      is_input ? environment_.format_value(event.call, event.value) : std::to_string(event.value));
}

void append_printed(std::string& console, std::span<const io::Binding> bindings,
                    const io::Event& event, std::string_view from_memory) {
  if (event.is_interrupt()) return;
  const io::Primitive& row = io::primitive_of(bindings[event.call.import]);
  if (row.prints_memory) {
    console += from_memory;
  } else if (row.print != nullptr) {
    StringSink sink(console);
    row.print(event.call, nullptr, sink);
  }
}

std::string format_slot(wasm::Slot slot, wasm::ValueType type) {
  if (type == wasm::ValueType::kFuncRef || type == wasm::ValueType::kExternRef) {
    return slot == 0 ? "null" : fmt::format("function {}", slot - 1);
  }
  return environment::format_typed(io::to_value(slot, type), type);
}

}  // namespace everett::program
