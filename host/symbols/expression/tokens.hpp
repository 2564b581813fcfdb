#pragma once

#include <string>
#include <vector>

#include "host/symbols/values/type.hpp"

namespace everett::symbols {

struct Token {
  enum class Kind : uint8_t { kEnd, kName, kLiteral, kPunctuation };
  Kind kind = Kind::kEnd;
  std::string text;
  const Type* type = nullptr;  // of a literal
  uint64_t bits = 0;
};

// The last one is kEnd. Throws with the cause, also for any operator that would write.
std::vector<Token> split_tokens(std::string_view text);

}  // namespace everett::symbols
