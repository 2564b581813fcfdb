#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>

namespace everett {

// Hands out pieces of memory that the caller owns, and never takes one back. The memory must start
// as zeros: a host can then pass untouched pages, which cost nothing until they are used.
class Arena {
 public:
  Arena() = default;
  explicit Arena(std::span<uint8_t> zeroed) : memory_(zeroed) {}

  // Zeroed room for `count` objects, or null when the arena is full. Runs no constructors.
  template <class T>
  T* allocate(size_t count) {
    constexpr size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer
    const auto address = reinterpret_cast<uintptr_t>(memory_.data()) + used_;
    const size_t start = used_ + (alignof(T) - address % alignof(T)) % alignof(T);
    if (start > memory_.size() || count > (memory_.size() - start) / kSize) return nullptr;
    used_ = start + count * kSize;
    return reinterpret_cast<T*>(memory_.data() + start);
  }

  // What is still free. Whoever borrows it as scratch leaves it zeroed.
  std::span<uint8_t> unused() const { return memory_.subspan(used_); }

  size_t used() const { return used_; }
  size_t capacity() const { return memory_.size(); }

 private:
  std::span<uint8_t> memory_;
  size_t used_ = 0;
};

}  // namespace everett
