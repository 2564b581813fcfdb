#include "host/symbols/expression/tokens.hpp"

#include <algorithm>
#include <bit>
#include <charconv>

#include "host/base/error.hpp"
#include "limits/limits.hpp"

namespace everett::symbols {
namespace {

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }

bool is_name_character(char c) {
  return std::isalnum(static_cast<uint8_t>(c)) != 0 || c == '_' || c == '$' || (c & 0x80) != 0;
}

size_t name_length(std::string_view text) {
  size_t length = 0;
  while (length < text.size() &&
         (is_name_character(text[length]) || text.substr(length, 2) == "::")) {
    length += text[length] == ':' ? 2 : 1;
  }
  return length;
}

size_t number_length(std::string_view text) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  size_t length = 1;
  for (; length < text.size(); ++length) {
    const char c = text[length];
    const bool signs_exponent =
        (c == '+' || c == '-') && !is_hex && (text[length - 1] | 0x20) == 'e';
    if (!is_name_character(c) && c != '.' && !signs_exponent) break;
  }
  return length;
}

Token number_token(std::string_view text) {
  Token token{Token::Kind::kLiteral, std::string(text)};
  std::string digits;
  for (const char c : text) {
    if (c != '_') digits += static_cast<char>(std::tolower(static_cast<uint8_t>(c)));
  }
  const int base = digits.starts_with("0x")   ? 16
                   : digits.starts_with("0b") ? 2
                   : digits.starts_with("0o") ? 8
                                              : 10;
  const char* begin = digits.data() + (base == 10 ? 0 : 2);
  const char* end = digits.data() + digits.size();
  if (base == 10 && digits.find_first_of(".e") != std::string::npos) {
    double value = 0;
    const auto [stop, error] = std::from_chars(begin, end, value);
    const bool is_single = std::string_view(stop, end) == "f";
    if (error != std::errc() || (stop != end && !is_single)) fail("'{}' is not a number", text);
    token.type = basic_type(is_single ? "f32" : "f64");
    token.bits = is_single ? std::bit_cast<uint32_t>(static_cast<float>(value))
                           : std::bit_cast<uint64_t>(value);
    return token;
  }
  const auto [stop, error] = std::from_chars(begin, end, token.bits, base);
  const std::string_view suffix(stop, end);
  if (error == std::errc::result_out_of_range) fail("{} does not fit in 64 bits", text);
  if (base == 10 && digits[0] == '0' && token.bits > 7)
    fail("{} is octal in C and decimal in Rust; leave out the zero, or begin with 0o", text);
  if (error != std::errc() || suffix.find_first_not_of("ul") != suffix.npos)
    fail("'{}' is not a number", text);
  const bool is_unsigned = suffix.find('u') != suffix.npos;
  // As in C, 0xffffffff is unsigned and 4294967295 is wide.
  const bool is_narrow = token.bits <= (is_unsigned || base != 10 ? UINT32_MAX : INT32_MAX) &&
                         suffix.find("ll") == suffix.npos;
  token.type = &integer_type(is_narrow ? 4 : 8,
                             !is_unsigned && token.bits <= (is_narrow ? INT32_MAX : INT64_MAX));
  return token;
}

Token character_token(std::string_view text) {
  const bool is_escape = text.substr(1).starts_with('\\');
  const size_t length = is_escape ? 4 : 3;
  if (text.size() < length || text[length - 1] != '\'')
    fail("a character is written like 'a' or '\\n'");
  char c = text[length - 2];
  if (const size_t named = std::string_view("ntr0").find(c);
      is_escape && named != std::string_view::npos)
    c = "\n\t\r"[named];
  return {Token::Kind::kLiteral, std::string(text.substr(0, length)), basic_type("char"),
          static_cast<uint64_t>(int64_t{static_cast<int8_t>(c)})};
}

Token punctuation_token(std::string_view text) {
  constexpr std::string_view kWriting[] = {
      "++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="};
  constexpr std::string_view kReading[] = {
      "===", "!==", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", "->"};
  const auto is_next = [&](std::string_view each) { return text.starts_with(each); };
  if (std::ranges::any_of(kWriting, is_next) || (is_next("=") && !is_next("=="))) {
    fail(
        "expressions only read: writing a variable would make a state that no run of the program "
        "reaches. To change what the program does, 'mock' an input. To compare, write ==");
  }
  const auto* found = std::ranges::find_if(kReading, is_next);
  if (found != std::end(kReading)) return {Token::Kind::kPunctuation, std::string(*found)};
  if (is_next("\"")) fail("expressions have no strings; compare a character, as in text[0] == 'a'");
  if (std::string_view("+-*/%&|^~!<>()[].@").find(text[0]) == std::string_view::npos)
    fail("unexpected '{}' in the expression", text[0]);
  return {Token::Kind::kPunctuation, std::string(1, text[0])};
}

}  // namespace

std::vector<Token> split_tokens(std::string_view text) {
  std::vector<Token> tokens;
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    if (text.empty()) break;
    if (tokens.size() == limits::kExpressionTokens)
      fail("the expression is longer than the limit of {} tokens", limits::kExpressionTokens);
    if (!tokens.empty() && tokens.back().text == "." && is_decimal_digit(text[0])) {
      // A tuple's field, as in pair.0.1.
      tokens.push_back(
          {Token::Kind::kName, std::string(text.substr(0, text.find_first_not_of("0123456789")))});
    } else if (is_decimal_digit(text[0])) {
      tokens.push_back(number_token(text.substr(0, number_length(text))));
    } else if (const size_t length = name_length(text); length > 0) {
      tokens.push_back({Token::Kind::kName, std::string(text.substr(0, length))});
    } else {
      tokens.push_back(text[0] == '\'' ? character_token(text) : punctuation_token(text));
    }
    text.remove_prefix(tokens.back().text.size());
  }
  tokens.emplace_back();
  return tokens;
}

}  // namespace everett::symbols
