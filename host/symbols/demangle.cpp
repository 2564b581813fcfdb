#include <llvm/Demangle/Demangle.h>

#include <charconv>

#include "host/symbols/names.hpp"

namespace everett::symbols {
namespace {

// Rust's older scheme borrows C++'s, adds "::h" and 16 hex digits, and spells punctuation out.
constexpr size_t kRustHashLength = 19;
// Each back reference can double a demangled name, so very long ones stay as they are.
constexpr size_t kLongestMangledName = 4096;

bool has_rust_hash(std::string_view name) {
  if (name.size() <= kRustHashLength) return false;
  const std::string_view hash = name.substr(name.size() - kRustHashLength);
  return hash.starts_with("::h") &&
         hash.find_first_not_of("0123456789abcdef", 3) == std::string_view::npos;
}

char rust_escape(std::string_view code) {
  constexpr std::pair<std::string_view, char> kEscapes[] = {{"SP", '@'}, {"BP", '*'}, {"RF", '&'},
                                                            {"LT", '<'}, {"GT", '>'}, {"LP", '('},
                                                            {"RP", ')'}, {"C", ','}};
  for (const auto& [spelling, character] : kEscapes) {
    if (code == spelling) return character;
  }
  unsigned value = 0;
  if (code.starts_with('u')) std::from_chars(code.data() + 1, code.data() + code.size(), value, 16);
  return value < 0x80 ? static_cast<char>(value) : '\0';
}

std::string unescape_rust(std::string_view name) {
  std::string result;
  while (!name.empty()) {
    const size_t close = name.starts_with('$') ? name.find('$', 1) : std::string_view::npos;
    const char escaped =
        close == std::string_view::npos ? '\0' : rust_escape(name.substr(1, close - 1));
    if (escaped != '\0') {
      result += escaped;
      name.remove_prefix(close + 1);
    } else if (name.starts_with("..")) {
      result += "::";
      name.remove_prefix(2);
    } else {
      const bool is_padding = name.starts_with("_$") && (result.empty() || result.back() == ':');
      if (!is_padding) result += name.front();
      name.remove_prefix(1);
    }
  }
  return result;
}

}  // namespace

std::string demangle(std::string_view name) {
  std::string result(name);
  if ((name.starts_with("_Z") || name.starts_with("_R")) && name.size() <= kLongestMangledName) {
    result = llvm::demangle(result.substr(0, result.find(".llvm.")));
  }
  // The linker may have done the first half already.
  if (const size_t suffix = result.find(" (.llvm."); suffix != std::string::npos)
    result.resize(suffix);
  if (!has_rust_hash(result)) return result;
  return unescape_rust(std::string_view(result).substr(0, result.size() - kRustHashLength));
}

}  // namespace everett::symbols
