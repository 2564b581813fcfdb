#pragma once

#include <cstdint>
#include <span>

namespace everett {

// Zeroed memory for an arena. A page costs nothing until it is touched.
class MappedMemory {
 public:
  explicit MappedMemory(size_t size);
  ~MappedMemory();
  MappedMemory(const MappedMemory&) = delete;
  MappedMemory& operator=(const MappedMemory&) = delete;

  std::span<uint8_t> bytes() const { return bytes_; }

 private:
  std::span<uint8_t> bytes_;
};

}  // namespace everett
