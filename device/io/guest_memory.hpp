#pragma once

#include "device/io/primitives.hpp"

// What primitives do with the program's memory. Addresses and lengths are i32 arguments.
namespace everett::io::guest {

// kOutOfBounds unless the range is in memory.
Refusal check_range(const Context& context, Value address, uint64_t length);
void print(const wasm::Machine& machine, Value address, uint32_t length, TextSink& sink);
// With `commit` false, only backs the memory.
bool store(wasm::Machine& machine, Value address, uint64_t value, uint32_t width, bool commit);

// WASI's fd_write(fd, vectors, count, written).
Refusal check_vectors(const Context& context);
void print_vectors(const Call& call, const wasm::Machine* machine, TextSink& sink);
std::optional<Value> count_vectors(wasm::Machine& machine, const Call& call, Value, bool commit);

// WASI's random_get(address, length). The reading is the first six bytes, and seeds the rest.
Range random_range(const Context& context);
std::optional<Value> store_random(wasm::Machine& machine, const Call& call, Value, bool commit);

constexpr Value kBadDescriptor = 8;
constexpr Value kNotImplemented = 52;

}  // namespace everett::io::guest
