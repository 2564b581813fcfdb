#include "host/dap/framing.hpp"

#include <algorithm>
#include <charconv>

#include "host/base/error.hpp"
#include "limits/limits.hpp"

namespace everett::dap {
namespace {

constexpr std::string_view kHeaderEnd = "\r\n\r\n";
constexpr size_t kLongestHeader = 1024;

size_t content_length(std::string_view header) {
  constexpr std::string_view kName = "\ncontent-length:";
  std::string fields = "\n";
  for (const char c : header) {
    if (c != ' ') fields += static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  fields += '\r';
  const size_t at = fields.find(kName);
  if (at == std::string::npos) fail("a debug adapter message came without a Content-Length header");
  size_t length = 0;
  const auto read = std::from_chars(&fields[at + kName.size()], &fields.back(), length);
  if (read.ec != std::errc{} || *read.ptr != '\r' || length > limits::kDapMessageBytes)
    fail("Content-Length must be a number, at most {}", limits::kDapMessageBytes);
  return length;
}

}  // namespace

std::string frame(std::string_view message) {
  return fmt::format("Content-Length: {}{}{}", message.size(), kHeaderEnd, message);
}

void Unframer::feed(std::string_view bytes) {
  buffer_.erase(0, taken_);
  taken_ = 0;
  buffer_ += bytes;
}

std::optional<std::string> Unframer::next() {
  const std::string_view rest = std::string_view(buffer_).substr(taken_);
  const size_t header_size = rest.substr(0, kLongestHeader).find(kHeaderEnd);
  if (header_size == std::string_view::npos) {
    if (rest.size() >= kLongestHeader) fail("the input is not the Debug Adapter Protocol");
    return std::nullopt;
  }
  const size_t start = header_size + kHeaderEnd.size();
  const size_t length = content_length(rest.substr(0, header_size));
  if (rest.size() - start < length) return std::nullopt;
  taken_ += start + length;
  return std::string(rest.substr(start, length));
}

}  // namespace everett::dap
