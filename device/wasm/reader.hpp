#pragma once

#include "device/wasm/module.hpp"

namespace everett::wasm {

// Reads the binary format. The first failure sticks, and every read after it gives zero, so
// callers check ok() only before they trust a value as an index.
class Reader {
 public:
  explicit Reader(Bytes bytes, uint32_t position = 0)
      : data_(bytes.data()), position_(position), end_(bytes.size()) {}

  bool ok() const { return !error_; }
  const LoadError& error() const { return error_; }
  uint32_t position() const { return position_; }
  uint32_t remaining() const { return end_ - position_; }
  // Precondition: the range lies within the bytes.
  void select(uint32_t begin, uint32_t end) {
    if (ok()) position_ = begin, end_ = end;
  }

  void fail(LoadError::Kind kind, const char* message);
  void malformed(const char* message) { fail(LoadError::Kind::kMalformed, message); }
  void unsupported(const char* proposal) { fail(LoadError::Kind::kUnsupported, proposal); }
  // Fails as invalid unless `condition` holds. Returns ok().
  bool require(bool condition, const char* message) {
    if (!condition) fail(LoadError::Kind::kInvalid, message);
    return ok();
  }

  uint8_t peek() const { return position_ < end_ ? data_[position_] : 0; }
  uint8_t byte() {
    if (position_ < end_) return data_[position_++];
    malformed("unexpected end");
    return 0;
  }
  uint32_t u32() { return peek() < 0x80 ? byte() : static_cast<uint32_t>(leb128(32, false)); }
  int64_t signed_integer(unsigned bits) { return static_cast<int64_t>(leb128(bits, true)); }
  uint64_t little_endian(unsigned size);
  Bytes bytes(uint32_t size);
  uint32_t count();  // of items that each take at least a byte
  std::string_view name();
  ValueType value_type();
  ValueType reference_type();

 private:
  uint64_t leb128(unsigned bits, bool is_signed);

  const uint8_t* data_;
  uint32_t position_;
  uint32_t end_;
  LoadError error_;
};

constexpr bool is_reference(ValueType type) {
  return type == ValueType::kFuncRef || type == ValueType::kExternRef;
}

// The messages of LoadError::Kind::kUnsupported.
namespace proposal {
constexpr const char* kSimd = "SIMD is not supported";
constexpr const char* kThreads = "threads (shared memory and atomics) are not supported";
constexpr const char* kExceptions = "exception handling is not supported";
constexpr const char* kGc = "GC and typed function references are not supported";
constexpr const char* kMemory64 = "memory64 is not supported";
constexpr const char* kMultiMemory = "multi-memory is not supported";
constexpr const char* kComponents = "the component model is not supported";
}  // namespace proposal

}  // namespace everett::wasm
