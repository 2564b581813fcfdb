#include "host/base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace everett {
namespace {

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
constexpr char32_t kReplacement = 0xfffd;

char32_t utf16_unit(std::string_view bytes, size_t offset, std::endian order) {
  const auto byte = [&](size_t index) -> char32_t { return static_cast<uint8_t>(bytes[index]); };
  return order == std::endian::little ? byte(offset) | byte(offset + 1) << 8
                                      : byte(offset) << 8 | byte(offset + 1);
}

bool is_surrogate(char32_t code) { return code >= 0xd800 && code <= 0xdfff; }

// The length of the well-formed UTF-8 character that `bytes` starts with, or 0.
size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<uint8_t>(bytes[0]);
  if (lead < 0x80) return 1;
  const size_t length = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
  if (length == 0 || bytes.size() < length) return 0;
  char32_t code = lead & (0x7f >> length);
  for (size_t index = 1; index < length; ++index) {
    if ((bytes[index] & 0xc0) != 0x80) return 0;
    code = code << 6 | (bytes[index] & 0x3f);
  }
  const char32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  return code >= least && code <= 0x10ffff && !is_surrogate(code) ? length : 0;
}

// Edits that turn one word into the other, where swapping neighbours is one and case is ignored.
size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) {
    return std::tolower(static_cast<uint8_t>(a[i])) == std::tolower(static_cast<uint8_t>(b[j]));
  };
  const size_t width = b.size() + 1;
  std::vector<size_t> cost((a.size() + 1) * width);
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      size_t& best = cost[i * width + j];
      best = i + j;
      if (i == 0 || j == 0) continue;
      best = std::min({cost[(i - 1) * width + j] + 1, cost[i * width + j - 1] + 1,
                       cost[(i - 1) * width + j - 1] + (same(i - 1, j - 1) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1)) {
        best = std::min(best, cost[(i - 2) * width + j - 2] + 1);
      }
    }
  }
  return cost.back();
}

}  // namespace

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(0xff80 >> trailing | code >> 6 * trailing));
  for (int index = trailing - 1; index >= 0; --index) {
    text.push_back(static_cast<char>(0x80 | (code >> 6 * index & 0x3f)));
  }
}

std::u32string utf16_codes(std::string_view bytes, std::endian order) {
  std::u32string codes;
  for (size_t offset = 0; offset + 1 < bytes.size(); offset += 2) {
    const char32_t unit = utf16_unit(bytes, offset, order);
    if (unit >> 10 == 0xdc00 >> 10 && !codes.empty() && codes.back() >> 10 == 0xd800 >> 10) {
      codes.back() = 0x10000 + ((codes.back() & 0x3ff) << 10 | (unit & 0x3ff));
    } else {
      codes.push_back(unit);
    }
  }
  return codes;
}

std::string to_utf8(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const size_t length = utf8_length(bytes);
    if (length == 0) append_utf8(text, static_cast<uint8_t>(bytes[0]));
    text.append(bytes.substr(0, length));
    bytes.remove_prefix(std::max<size_t>(length, 1));
  }
  return text;
}

std::string printable(std::string_view bytes) {
  const std::string text = to_utf8(bytes);
  std::string shown;
  for (size_t index = 0; index < text.size(); ++index) {
    const auto byte = static_cast<uint8_t>(text[index]);
    const auto next = static_cast<uint8_t>(text[index + 1]);
    if (byte == '\r' && next == '\n') continue;
    if (byte == 0xc2 && next < 0xa0) {  // U+0080..U+009F are controls too
      shown += fmt::format("\\x{:02x}", next);
      ++index;
    } else if ((byte < ' ' && byte != '\t' && byte != '\n') || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else {
      shown += text[index];
    }
  }
  return shown;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::string decode_text(std::string_view bytes) {
  LineSplitter lines;
  lines.feed(bytes);
  std::string text;
  text.reserve(bytes.size());
  while (const auto line = lines.next()) text.append(*line).push_back('\n');
  lines.finish();
  return text.append(lines.next().value_or(""));
}

// Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII in practice.
LineSplitter::Encoding LineSplitter::detect(std::string_view start) {
  if (start.size() < 2) return Encoding::kBytes;
  if (start.starts_with("\xff\xfe") || (start[0] != 0 && start[1] == 0)) {
    return Encoding::kUtf16Little;
  }
  if (start.starts_with("\xfe\xff") || (start[0] == 0 && start[1] != 0)) return Encoding::kUtf16Big;
  return Encoding::kBytes;
}

void LineSplitter::feed(std::string_view bytes) {
  bytes_.erase(0, start_);
  scanned_ -= start_;
  start_ = 0;
  bytes_.append(bytes);
}

std::endian LineSplitter::order() const {
  return encoding_ == Encoding::kUtf16Big ? std::endian::big : std::endian::little;
}

char32_t LineSplitter::unit_at(size_t offset) const {
  if (encoding_ == Encoding::kBytes) return static_cast<uint8_t>(bytes_[offset]);
  return utf16_unit(bytes_, offset, order());
}

std::string LineSplitter::decode(size_t end) const {
  const std::string_view bytes = std::string_view(bytes_).substr(start_, end - start_);
  std::string line;
  if (encoding_ == Encoding::kBytes) {
    line = to_utf8(bytes);
  } else {
    for (const char32_t code : utf16_codes(bytes, order()))
      append_utf8(line, is_surrogate(code) ? kReplacement : code);
  }
  // Any line may start with a mark, when files were joined.
  if (line.starts_with(kUtf8Mark)) line.erase(0, kUtf8Mark.size());
  return line;
}

std::optional<std::string> LineSplitter::next() {
  if (encoding_ == Encoding::kUnknown) {
    if (bytes_.size() < 2 && !finished_) return std::nullopt;
    encoding_ = detect(bytes_);
  }
  const size_t width = encoding_ == Encoding::kBytes ? 1 : 2;
  while (scanned_ + width <= bytes_.size()) {
    const size_t at = scanned_;
    const char32_t unit = unit_at(at);
    scanned_ += width;
    const bool completes_return = after_return_ && unit == '\n';
    after_return_ = unit == '\r';
    if (completes_return) {
      start_ = scanned_;
    } else if (unit == '\n' || unit == '\r') {
      std::string line = decode(at);
      start_ = scanned_;
      return line;
    }
  }
  if (!finished_ || start_ == bytes_.size()) return std::nullopt;
  std::string line = decode(bytes_.size());
  start_ = scanned_ = bytes_.size();
  return line;
}

std::optional<std::string> nearest_word(std::string_view word,
                                        const std::vector<std::string>& candidates) {
  constexpr size_t kLongestWord = 200;
  if (word.empty() || word.size() > kLongestWord) return std::nullopt;
  std::optional<std::string> nearest;
  size_t least = std::min(word.size(), std::max<size_t>(2, word.size() / 3 + 2));
  if (word.size() <= 4) least = std::min<size_t>(least, 2);
  for (const std::string& candidate : candidates) {
    if (std::max(candidate.size(), word.size()) - std::min(candidate.size(), word.size()) >=
        least) {
      continue;
    }
    if (const size_t distance = edit_distance(word, candidate); distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  if (nearest || word.size() < 3) return nearest;
  const auto longer = std::ranges::find_if(
      candidates, [&](const std::string& name) { return name.find(word) != std::string::npos; });
  if (longer != candidates.end()) return *longer;
  return std::nullopt;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates) {
  const auto nearest = nearest_word(word, candidates);
  return nearest ? fmt::format(" Did you mean '{}'?", *nearest) : "";
}

}  // namespace everett
