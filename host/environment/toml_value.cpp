#include "host/environment/toml_value.hpp"

#include <toml++/toml.h>

#include "host/base/error.hpp"
#include "host/base/text.hpp"
#include "host/environment/numbers.hpp"
#include "limits/limits.hpp"

namespace everett::environment {
namespace {

Origin origin_of(const toml::source_region& source, const std::string& path) {
  return {path, source.begin.line, source.begin.column};
}

// A text in three quotes loses a line end that follows them, so its lines are counted from the
// last.
Origin origin_of_text(const toml::value<std::string>& text, const std::string& path) {
  const toml::source_region& source = text.source();
  const size_t line_ends = std::ranges::count(text.get(), '\n');
  const size_t lines_spanned = source.end.line - source.begin.line;
  if (lines_spanned > line_ends) return {path, source.begin.line + size_t{1}, 1};
  return {path, source.begin.line, source.begin.column + size_t{lines_spanned > 0 ? 3U : 1U}};
}

TomlValue convert(const toml::node& node, const std::string& key, const Origin& key_origin) {
  using enum TomlValue::Kind;
  const std::string& path = key_origin.file;
  TomlValue value{kDate, key, key_origin, origin_of(node.source(), path)};
  if (const auto* table = node.as_table()) {
    value.kind = kTable;
    for (const auto& [name, child] : *table) {
      value.children.push_back(
          convert(child, std::string(name.str()), origin_of(name.source(), path)));
    }
    std::ranges::sort(value.children, {}, [](const TomlValue& child) {
      return std::pair(child.origin.line, child.origin.column);
    });
  } else if (const auto* list = node.as_array()) {
    value.kind = kList;
    for (const toml::node& item : *list) value.children.push_back(convert(item, key, key_origin));
  } else if (const auto* text = node.as_string()) {
    value.kind = kText;
    value.content = text->get();
    value.text_origin = origin_of_text(*text, path);
  } else if (const auto* flag = node.as_boolean()) {
    value.kind = kFlag;
    value.content = flag->get() ? "true" : "false";
  } else if (node.is_number()) {
    value.kind = kNumber;
    value.content = node.is_integer() ? std::to_string(node.as_integer()->get())
                                      : fmt::format("{}", node.as_floating_point()->get());
  }
  return value;
}

// The TOML library bounds the nesting of values, but recurses without bound on a.b.c...
void check_key_nesting(std::string_view text, const std::string& path) {
  Origin place{path};
  int dots = 0;
  char before = 0;
  for (const char c : text) {
    if (c == '\n') ++place.line;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '.' && before != '.' && ++dots > limits::kRuleNesting) {
      place.fail(fmt::format("a key has more than {} parts", limits::kRuleNesting));
    }
    before = c;
  }
}

}  // namespace

TomlValue TomlValue::parse(std::string_view text, const std::string& path) {
  check_key_nesting(text, path);
  try {
    return convert(toml::parse(text), "", {path});
  } catch (const toml::parse_error& error) {
    origin_of(error.source(), path).fail(error.description());
  }
}

void TomlValue::expect(Kind wanted, std::string_view what) const {
  if (kind != wanted) origin.fail(fmt::format("'{}' must be {}", key, what));
}

const std::vector<TomlValue>& TomlValue::entries() const {
  expect(Kind::kTable, "a table of keys");
  return children;
}

void TomlValue::allow_only(const std::vector<std::string>& keys) const {
  for (const TomlValue& entry : entries()) {
    if (std::ranges::find(keys, entry.key) != keys.end()) continue;
    std::string hint = did_you_mean(entry.key, keys);
    if (hint.empty()) {
      for (const std::string& each : keys)
        hint += (hint.empty() ? " The keys here are " : ", ") + each;
      hint += '.';
    }
    entry.key_origin.fail(fmt::format("unknown key '{}'.{}", entry.key, hint));
  }
}

const TomlValue* TomlValue::find(std::string_view name) const {
  const auto entry = std::ranges::find(entries(), name, &TomlValue::key);
  return entry != children.end() ? &*entry : nullptr;
}

const TomlValue& TomlValue::require(std::string_view name, std::string_view example) const {
  if (const TomlValue* entry = find(name)) return *entry;
  key_origin.fail(fmt::format("'{}' needs a line such as: {} = {}", key, name, example));
}

const std::vector<TomlValue>& TomlValue::list() const {
  expect(Kind::kList, "a list in square brackets");
  return children;
}

const std::string& TomlValue::text() const {
  expect(Kind::kText, "text in quotes");
  return content;
}

bool TomlValue::flag() const {
  expect(Kind::kFlag, "true or false");
  return content == "true";
}

io::Value TomlValue::number(wasm::ValueType type) const {
  expect(Kind::kNumber, "a number");
  return Scanner(content, origin).value(type);
}

io::Value TomlValue::number_in(io::Range range) const {
  const io::Value value = number(wasm::ValueType::kI64);
  if (!range.contains(value)) {
    origin.fail(fmt::format("'{}' must be in {}..{}", key, range.low, range.high));
  }
  return value;
}

ValueSet TomlValue::values(wasm::ValueType type) const {
  if (kind == Kind::kList && children.size() == 2) {
    ValueSet between({children[0].number(type), children[1].number(type)});
    if (between.empty()) origin.fail("the range is empty: its lower end comes first");
    return between;
  }
  expect(Kind::kText, "a range such as \"0..100\" or [0, 100]");
  Scanner scanner(content, text_origin);
  ValueSet listed = scanner.value_set(type);
  scanner.expect_end();
  return listed;
}

}  // namespace everett::environment
