#pragma once

#include <cstdint>

namespace everett::wasm {

enum class Trap : uint8_t {
  kNone,
  kUnreachable,
  kMemoryOutOfBounds,
  kTableOutOfBounds,
  kDivideByZero,
  kIntegerOverflow,
  kInvalidConversion,
  kUndefinedElement,
  kUninitializedElement,
  kIndirectCallMismatch,
  kStackExhausted,
  kImport,  // an import refused its call; halt_code() is the embedder's reason
};
const char* describe(Trap trap);

}  // namespace everett::wasm
