#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace everett::dap {

// A message with its Content-Length header.
std::string frame(std::string_view message);

// Cuts a stream of bytes into messages.
class Unframer {
 public:
  void feed(std::string_view bytes);
  // Empty until a whole message has come. Throws at a bad header, after which the stream is lost.
  std::optional<std::string> next();

 private:
  std::string buffer_;
  size_t taken_ = 0;
};

}  // namespace everett::dap
