#pragma once

#include <zlib.h>

#include <cstdint>
#include <string>
#include <string_view>

// The plain encodings that the file format is made of.
namespace everett::recording {

constexpr size_t kWordBytes = 8;

// Little-endian.
inline void append_word(std::string& out, uint64_t word) {
  for (size_t byte = 0; byte < kWordBytes; ++byte) out += static_cast<char>(word >> 8 * byte);
}

// Precondition: there are that many bytes.
inline uint64_t take_word(std::string_view& in) {
  uint64_t word = 0;
  for (size_t byte = 0; byte < kWordBytes; ++byte) {
    word |= uint64_t{static_cast<uint8_t>(in[byte])} << 8 * byte;
  }
  in.remove_prefix(kWordBytes);
  return word;
}

inline uint32_t crc_of(std::string_view bytes, uint32_t before = 0) {
  if (bytes.empty()) return before;
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace everett::recording
