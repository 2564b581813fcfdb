#include "device/io/guest_memory.hpp"

#include "device/io/mix.hpp"

namespace everett::io::guest {
namespace {

// WASI allows a short write, and the C and Rust libraries then write the rest.
constexpr uint32_t kLongestWrite = 1 << 20;
constexpr uint32_t kMostVectors = 1024;
constexpr uint32_t kRandomBytesChosen = 6;

uint32_t unsigned32(Value value) { return static_cast<uint32_t>(value); }
bool is_console(Value descriptor) { return descriptor == 1 || descriptor == 2; }

// Gives the bytes written in all, or nothing if a vector is out of bounds.
std::optional<uint32_t> walk_vectors(const wasm::Machine& machine, const Call& call,
                                     TextSink* sink) {
  uint32_t total = 0;
  for (uint32_t index = 0; index < std::min(unsigned32(call[2]), kMostVectors); ++index) {
    std::array<uint8_t, 8> vector{};
    if (!machine.read_memory(uint64_t{unsigned32(call[1])} + 8 * index, vector))
      return std::nullopt;
    uint64_t both = 0;
    for (size_t byte = 0; byte < vector.size(); ++byte) both |= uint64_t{vector[byte]} << 8 * byte;
    const auto address = static_cast<uint32_t>(both);
    if (address + (both >> 32) > machine.memory_size()) return std::nullopt;
    const uint32_t length = std::min(static_cast<uint32_t>(both >> 32), kLongestWrite - total);
    if (sink != nullptr) print(machine, address, length, *sink);
    total += length;
  }
  return total;
}

}  // namespace

Refusal check_range(const Context& context, Value address, uint64_t length) {
  const bool fits =
      context.machine == nullptr || unsigned32(address) + length <= context.machine->memory_size();
  return fits ? Refusal::kNone : Refusal::kOutOfBounds;
}

void print(const wasm::Machine& machine, Value address, uint32_t length, TextSink& sink) {
  std::array<uint8_t, 64> buffer;
  for (uint64_t done = 0; done < length; done += buffer.size()) {
    const auto piece = std::span(buffer).first(std::min<uint64_t>(buffer.size(), length - done));
    machine.read_memory(unsigned32(address) + done, piece);
    sink.write(piece);
  }
}

bool store(wasm::Machine& machine, Value address, uint64_t value, uint32_t width, bool commit) {
  if (!commit) return machine.reserve_memory(unsigned32(address), width);
  std::array<uint8_t, 8> bytes;
  for (size_t byte = 0; byte < bytes.size(); ++byte) bytes[byte] = value >> 8 * byte & 0xff;
  return machine.write_memory(unsigned32(address), Bytes(bytes).first(width));
}

Refusal check_vectors(const Context& context) {
  if (context.machine == nullptr || !is_console(context.call[0])) return Refusal::kNone;
  if (!walk_vectors(*context.machine, context.call, nullptr)) return Refusal::kOutOfBounds;
  return check_range(context, context.call[3], 4);
}

void print_vectors(const Call& call, const wasm::Machine* machine, TextSink& sink) {
  if (is_console(call[0])) walk_vectors(*machine, call, &sink);
}

std::optional<Value> count_vectors(wasm::Machine& machine, const Call& call, Value, bool commit) {
  if (!is_console(call[0])) return kBadDescriptor;
  const uint32_t total = walk_vectors(machine, call, nullptr).value_or(0);
  if (!store(machine, call[3], total, 4, commit)) return std::nullopt;
  return 0;
}

Range random_range(const Context& context) {
  return {0, (Value{1} << 8 * std::min(unsigned32(context.call[1]), kRandomBytesChosen)) - 1};
}

std::optional<Value> store_random(wasm::Machine& machine, const Call& call, Value reading,
                                  bool commit) {
  const uint32_t length = unsigned32(call[1]);
  for (uint64_t done = 0; done < length; done += kRandomBytesChosen) {
    const auto seed = static_cast<uint64_t>(reading);
    const uint32_t width = std::min<uint64_t>(kRandomBytesChosen, length - done);
    const Value address = call[0] + static_cast<Value>(done);
    if (!store(machine, address, done == 0 ? seed : mix(mix(seed) + done), width, commit)) {
      return std::nullopt;
    }
  }
  return 0;
}

}  // namespace everett::io::guest
