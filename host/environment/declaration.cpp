// The board file lines that an unknown-import error offers.

#include <fmt/core.h>

#include <cctype>

#include "host/environment/condition.hpp"
#include "host/environment/environment.hpp"

namespace everett::environment {
namespace {

std::string toml_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const auto byte = static_cast<uint8_t>(c);
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += byte < ' ' || byte == 0x7f ? fmt::format("\\u{:04x}", byte) : std::string(1, c);
  }
  return quoted + '"';
}

bool is_ascii(char c) { return static_cast<uint8_t>(c) < 0x80; }

std::string usable_name(std::string_view import) {
  std::string name;
  for (const char c : import) name += is_ascii(c) && std::isalnum(c) == 0 ? '_' : c;
  return Scanner::is_name(name) && !is_reserved_name(name) ? name : "_" + name;
}

}  // namespace

std::string Environment::suggest_declaration(std::string_view module, std::string_view name,
                                             const wasm::FunctionType& type) {
  const auto is_number = [](wasm::ValueType each) { return type_name(each) != nullptr; };
  if (type.parameters.size() > io::kMaxArguments || type.results.size() > 1 ||
      !std::ranges::all_of(type.parameters, is_number) ||
      !std::ranges::all_of(type.results, is_number)) {
    return fmt::format(
        "# {} cannot be declared: a primitive takes up to {} numbers and returns at most one\n",
        toml_string(name), io::kMaxArguments);
  }

  const bool is_input = !type.results.empty();
  const std::string key = usable_name(name);
  std::string lines = fmt::format("[{}.{}]\n", is_input ? "inputs" : "outputs",
                                  std::ranges::all_of(key, is_ascii) ? key : toml_string(key));
  if (module != "env") lines += fmt::format("module = {}\n", toml_string(module));
  if (key != name) lines += fmt::format("import = {}\n", toml_string(name));
  std::string parameters;
  for (const wasm::ValueType parameter : type.parameters) {
    parameters += (parameters.empty() ? "" : ", ") + toml_string(type_name(parameter));
  }
  if (!parameters.empty()) lines += fmt::format("parameters = [{}]\n", parameters);
  if (is_input)
    lines += fmt::format("result = \"{}\"\nrange = \"0..100\"\n", type_name(type.results[0]));
  return lines;
}

}  // namespace everett::environment
