#include "host/environment/scanner.hpp"

#include <algorithm>
#include <cctype>

#include "host/base/error.hpp"
#include "host/environment/numbers.hpp"

namespace everett::environment {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00a0";

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_name_letter(char c) {
  const auto byte = static_cast<uint8_t>(c);
  return byte >= 0x80 || std::isalnum(byte) != 0 || c == '_' || c == '$';
}

}  // namespace

void Origin::fail(std::string_view cause) const {
  if (file.empty()) everett::fail("{}", cause);
  everett::fail("{}:{}:{}: {}", file, line, column, cause);
}

bool Scanner::is_name(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) && std::ranges::all_of(text, is_name_letter);
}

size_t Scanner::position() {
  while (position_ < text_.size()) {
    if (text_.substr(position_).starts_with(kNoBreakSpace)) {
      position_ += kNoBreakSpace.size();
    } else if (std::isspace(static_cast<uint8_t>(text_[position_])) != 0) {
      ++position_;
    } else {
      break;
    }
  }
  return position_;
}

bool Scanner::at_number() {
  if (at_end()) return false;
  const char next = text_[position_];
  return is_digit(next) || next == '-' || next == '+' || next == '.';
}

bool Scanner::accept(std::string_view symbol) {
  if (!text_.substr(position()).starts_with(symbol)) return false;
  position_ += symbol.size();
  return true;
}

bool Scanner::accept_word(std::string_view word) { return peek_name() == word && accept(word); }

void Scanner::expect(std::string_view symbol) {
  if (!accept(symbol)) fail_expecting(fmt::format("'{}'", symbol));
}

void Scanner::expect_end() {
  if (!at_end()) fail_expecting("nothing more");
}

std::string_view Scanner::peek_name() {
  const std::string_view rest = text_.substr(position());
  if (rest.empty() || is_digit(rest[0])) return {};
  size_t length = 0;
  while (length < rest.size() && is_name_letter(rest[length]) &&
         !rest.substr(length).starts_with(kNoBreakSpace)) {
    ++length;
  }
  return rest.substr(0, length);
}

std::string_view Scanner::name() {
  const std::string_view word = peek_name();
  position_ += word.size();
  return word;
}

std::string_view Scanner::number_text() {
  const size_t start = position();
  for (; position_ < text_.size(); ++position_) {
    const char c = text_[position_];
    const bool may_be_sign = position_ == start || std::tolower(text_[position_ - 1]) == 'e';
    const bool continues = std::isalnum(static_cast<uint8_t>(c)) != 0 ||
                           ((c == '-' || c == '+') && may_be_sign) ||
                           (c == '.' && !text_.substr(position_).starts_with(".."));
    if (!continues) break;
  }
  if (position_ == start) fail_expecting("a number");
  return text_.substr(start, position_ - start);
}

io::Value Scanner::value(wasm::ValueType type) {
  const size_t start = position();
  const std::string_view text = number_text();
  if (const auto parsed = parse_number(text, type)) return *parsed;
  fail_at(start, fmt::format("'{}' is not {}", text,
                             is_float(type) ? fmt::format("an {} number", type_name(type))
                                            : "a whole number that fits 64 bits"));
}

ValueSet Scanner::value_set(wasm::ValueType type) {
  const bool in_braces = accept("{");
  std::vector<io::Range> ranges;
  do {
    const size_t start = position();
    const io::Value low = value(type);
    const io::Value high = accept("..") ? value(type) : low;
    if (low > high) fail_at(start, "the range is empty: its lower end comes first");
    ranges.push_back({low, high});
  } while (accept(","));
  if (in_braces) expect("}");

  std::ranges::sort(ranges, {}, &io::Range::low);  // so that each is added at the end
  ValueSet values;
  for (const io::Range& range : ranges) values.add(range);
  return values;
}

void Scanner::fail_at(size_t position, std::string_view cause) const {
  Origin place = origin_;
  place.column += std::ranges::count_if(text_.substr(0, position),
                                        [](char byte) { return (byte & 0xc0) != 0x80; });
  place.fail(cause);
}

void Scanner::fail_expecting(std::string_view what) {
  if (at_end()) fail_at(position_, fmt::format("expected {}, but the line ends", what));
  const std::string_view rest = text_.substr(position_);
  fail_at(position_,
          fmt::format("expected {}, not '{}'", what, rest.substr(0, rest.find_first_of(" \t"))));
}

}  // namespace everett::environment
