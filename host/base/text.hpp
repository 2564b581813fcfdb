#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace everett {

void append_utf8(std::string& text, char32_t code);

// The characters of UTF-16 text. Half of a surrogate pair is kept as it is.
std::u32string utf16_codes(std::string_view bytes, std::endian order);

// A text file as UTF-8 with "\n" line ends. Reads UTF-8 with or without a byte-order mark, UTF-16
// of either order with or without one, and takes bytes that are not UTF-8 as Latin-1.
std::string decode_text(std::string_view bytes);

// Keeps valid UTF-8 and reads any other byte as Latin-1, so that the result can go into JSON.
std::string to_utf8(std::string_view bytes);

// UTF-8 that cannot steer a terminal: control characters other than tab and newline are spelled
// out.
std::string printable(std::string_view bytes);

// Without the white space at either end.
std::string_view trim(std::string_view text);

// Splits text into lines as it arrives, in any encoding that decode_text reads.
class LineSplitter {
 public:
  void feed(std::string_view bytes);
  void finish() { finished_ = true; }
  // The next whole line without its end, or after finish(), whatever is left.
  std::optional<std::string> next();
  size_t waiting_bytes() const { return bytes_.size() - start_; }

 private:
  enum class Encoding : uint8_t { kUnknown, kBytes, kUtf16Little, kUtf16Big };
  static Encoding detect(std::string_view start);
  std::endian order() const;
  char32_t unit_at(size_t offset) const;
  std::string decode(size_t end) const;

  std::string bytes_;
  size_t start_ = 0;
  size_t scanned_ = 0;
  Encoding encoding_ = Encoding::kUnknown;
  bool after_return_ = false;
  bool finished_ = false;
};

// The candidate that `word` is most likely a typing mistake for.
std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates);

// " Did you mean 'x'?", or nothing.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace everett
