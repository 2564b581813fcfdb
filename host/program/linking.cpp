#include <fmt/format.h>

#include <iterator>
#include <sstream>

#include "host/base/error.hpp"
#include "host/base/text.hpp"
#include "host/program/program.hpp"
#include "host/program/signature.hpp"

namespace everett::program {
namespace {

std::vector<std::string> words_of(const char* text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::vector<std::string> accepted_signatures(const environment::PrimitiveInfo& info) {
  if (info.binding.primitive < io::kFirstOwnPrimitive)
    return words_of(io::primitive_of(info.binding).signatures);
  const std::span results(info.result ? &*info.result : nullptr, info.result ? 1 : 0);
  return {letters_of({info.parameters, results})};
}

bool signature_fits(const std::string& letters, const std::string& accepted) {
  if (accepted[0] != '*') return letters == accepted;
  return letters.ends_with(accepted.substr(1)) && letters.find(':') <= io::kMaxArguments;
}

std::vector<std::string> primitive_names(std::string_view module) {
  std::vector<std::string> names;
  for (const io::Primitive& row : io::primitives()) {
    if (row.module == module) std::ranges::copy(words_of(row.names), std::back_inserter(names));
  }
  return names;
}

}  // namespace

void Program::link() {
  std::string problems;
  std::string declarations;
  for (const wasm::Import& import : module_.imports()) {
    const std::string name = fmt::format("{}.{}", import.module, import.name);
    if (import.kind == wasm::ExternKind::kGlobal) {
      problems += fmt::format(
          "\n  {}: an imported global has no value here; define it in the module", name);
    }
    if (import.kind != wasm::ExternKind::kFunction) continue;

    const wasm::FunctionType type = module_.function_type(import.index);
    const std::string letters = letters_of(type);
    const auto id = environment_.find_import(import.module, import.name);
    if (!id) {
      problems += fmt::format("\n  {}{}: unknown import.{}", name, spell_signature(letters),
                              did_you_mean(import.name, primitive_names(import.module)));
      declarations +=
          "\n" + environment::Environment::suggest_declaration(import.module, import.name, type);
      continue;
    }
    const environment::PrimitiveInfo& info = environment_.primitive(*id);
    auto accepted = accepted_signatures(info);
    if (std::ranges::none_of(accepted,
                             [&](const auto& each) { return signature_fits(letters, each); })) {
      for (std::string& each : accepted) each = spell_signature(each);
      problems += fmt::format("\n  {}: wrong signature {}; it must be {}", name,
                              spell_signature(letters), fmt::join(accepted, " or "));
      continue;
    }
    io::Binding binding = info.binding;
    binding.argument_count = static_cast<uint8_t>(type.parameters.size());
    binding.has_result = !type.results.empty();
    bindings_.push_back(binding);
    import_names_.push_back(import.name);
  }
  if (problems.empty()) return;
  if (!declarations.empty()) {
    problems +=
        "\nTo simulate an unknown import, add lines like these to the board file (board.toml "
        "beside the program, or --board):\n";
  }
  while (declarations.ends_with('\n')) declarations.pop_back();
  fail("{}: these imports cannot be linked:{}{}", path_, problems, declarations);
}

}  // namespace everett::program
