#pragma once

#include <algorithm>
#include <array>
#include <type_traits>

#include "device/wasm/types.hpp"

// How fields are written: integers as LEB128, signed ones zigzagged first, and byte strings after
// their length. A struct lists its fields once, in a `fields` function that both ends use.
namespace everett::protocol {

constexpr size_t kLongestInteger = 10;

// A hash gains nothing from LEB128: eight bytes, low first.
struct Hash {
  uint64_t value = 0;
};

class Writer {
 public:
  Writer() = default;
  explicit Writer(std::span<uint8_t> buffer) : buffer_(buffer) {}

  template <class... Fields>
  void operator()(const Fields&... values) {
    (put(values), ...);
  }

  Bytes written() const { return buffer_.first(size_); }
  size_t size() const { return size_; }
  size_t room() const { return buffer_.size() - size_; }
  bool overflowed() const { return overflowed_; }
  void rewind(size_t size) {
    size_ = size;
    overflowed_ = false;
  }

 private:
  void put_byte(uint8_t byte) {
    if (size_ == buffer_.size()) {
      overflowed_ = true;
    } else {
      buffer_[size_++] = byte;
    }
  }
  void put_unsigned(uint64_t value) {
    for (; value >= 0x80; value >>= 7) put_byte(static_cast<uint8_t>(value | 0x80));
    put_byte(static_cast<uint8_t>(value));
  }
  void put(Hash hash) {
    for (int shift = 0; shift < 64; shift += 8) put_byte(static_cast<uint8_t>(hash.value >> shift));
  }
  void put(Bytes bytes) {
    put_unsigned(bytes.size());
    overflowed_ |= bytes.size() > room();
    if (overflowed_) return;
    std::copy(bytes.begin(), bytes.end(), buffer_.begin() + size_);
    size_ += bytes.size();
  }
  template <class T>
  void put(const T& value) {
    if constexpr (std::is_signed_v<T>) {
      put_unsigned(static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(int64_t{value} >> 63));
    } else if constexpr (std::is_class_v<T>) {
      fields(*this, const_cast<T&>(value));
    } else {
      put_unsigned(static_cast<uint64_t>(value));
    }
  }

  std::span<uint8_t> buffer_;
  size_t size_ = 0;
  bool overflowed_ = false;
};

// After a field that is cut short or out of range, ok() stays false and every field reads as zero.
class Reader {
 public:
  Reader() = default;
  explicit Reader(Bytes bytes) : rest_(bytes) {}

  template <class... Fields>
  void operator()(Fields&... values) {
    (get(values), ...);
  }
  template <class T>
  T read() {
    T value{};
    get(value);
    return value;
  }

  bool ok() const { return ok_; }
  bool at_end() const { return rest_.empty(); }
  Bytes rest() const { return rest_; }
  void require(bool condition) {
    if (condition) return;
    ok_ = false;
    rest_ = {};
  }

 private:
  uint8_t get_byte() {
    if (rest_.empty()) {
      ok_ = false;
      return 0;
    }
    const uint8_t byte = rest_.front();
    rest_ = rest_.subspan(1);
    return byte;
  }
  uint64_t get_unsigned() {
    uint64_t value = get_byte();
    if (value < 0x80) return value;
    value &= 0x7f;
    for (int shift = 7; shift < 64; shift += 7) {
      const uint8_t byte = get_byte();
      value |= uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return ok_ ? value : 0;
    }
    require(false);
    return 0;
  }
  void get(Hash& hash) {
    hash = {};
    for (int shift = 0; shift < 64; shift += 8) hash.value |= uint64_t{get_byte()} << shift;
  }
  void get(Bytes& bytes) {
    const uint64_t size = get_unsigned();
    require(size <= rest_.size());
    bytes = rest_.first(ok_ ? static_cast<size_t>(size) : 0);
    rest_ = rest_.subspan(bytes.size());
  }
  template <class T>
  void get(T& value) {
    if constexpr (std::is_class_v<T>) {
      fields(*this, value);
    } else {
      uint64_t wide = get_unsigned();
      if constexpr (std::is_signed_v<T>) wide = wide >> 1 ^ (0 - (wide & 1));
      require(static_cast<uint64_t>(static_cast<T>(wide)) == wide);
      value = ok_ ? static_cast<T>(wide) : T{};
    }
  }

  Bytes rest_;
  bool ok_ = true;
};

}  // namespace everett::protocol
