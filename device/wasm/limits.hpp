#pragma once

#include "device/wasm/types.hpp"

namespace everett::wasm {

constexpr uint32_t kPageSize = 65536;
// All that a 32-bit address reaches.
constexpr uint32_t kMaxMemoryPages = 65536;

// Keeps every offset into a module well within 32 bits.
constexpr uint32_t kMaxModuleBytes = 1U << 30;
// These three are what web engines allow, so no toolchain emits more.
constexpr uint32_t kMaxLocals = 50'000;    // per function, with its parameters
constexpr uint32_t kMaxTypeValues = 1000;  // parameters, and results, per type
constexpr uint32_t kMaxTableElements = 10'000'000;
// Toolchains emit one or two. Each table is a region of the state.
constexpr uint32_t kMaxTables = 100;
// Values on one function's operand stack. Keeps a branch's stack adjustment within 16 bits.
constexpr uint32_t kMaxOperands = 65'535;
// A larger function runs in place. Keeps the fast tier's branch distances within 32 bits.
constexpr uint32_t kMaxTranslatedBytes = 1U << 23;

// The simulator's limits. It recurses about ten times as deep as a browser does.
constexpr Limits kHostLimits{.memory_pages = kMaxMemoryPages,
                             .table_elements = kMaxTableElements,
                             .stack_slots = 1U << 22,
                             .call_depth = 100'000};

}  // namespace everett::wasm
