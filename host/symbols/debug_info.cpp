#include "host/symbols/debug_info.hpp"

#include <filesystem>
#include <unordered_set>

#include "host/symbols/code.hpp"
#include "host/symbols/lines/source_map.hpp"

namespace everett::symbols {
namespace {

std::string unqualified(const std::string& name) { return name.substr(name.rfind(':') + 1); }

// Two files' private variables of one name become "motor::count" and "sensor::count".
void tell_namesakes_apart(std::vector<GlobalName>& globals) {
  std::map<std::string, std::vector<GlobalName*>> by_name;
  for (GlobalName& global : globals) {
    if (!global.is_library && global.is_variable) by_name[global.name].push_back(&global);
  }
  for (const auto& [name, namesakes] : by_name) {
    if (std::ranges::all_of(namesakes, [&first = *namesakes[0]](const GlobalName* other) {
          return other->unit == first.unit || is_same_variable(*other, first);
        }))
      continue;
    for (GlobalName* global : namesakes) {
      std::string file = std::filesystem::path(global->unit).stem().string();
      std::ranges::replace_if(
          file, [](uint8_t c) { return c < 0x80 && std::isalnum(c) == 0; }, '_');
      if (!file.empty()) global->name.insert(0, file + "::");
    }
  }
}

}  // namespace

DebugInfo::DebugInfo(const ProgramFile& file, const program::Program& program, Files& files,
                     const SourcePrefixes& prefixes)
    : program_(program),
      is_text_(file.is_text()),
      sections_(find_custom_sections(file.binary())),
      names_(module(), sections_, warnings_),
      sources_(files, file.path(), prefixes),
      globals_([this] { return read_globals(); }),
      scopes_(module().function_count()),
      steps_(module().function_count()) {
  if (is_text_) {
    lines_ = LineTable(text_rows(file));
  } else if (sections_.contains(".debug_info")) {
    dwarf_ = std::make_unique<Dwarf>(module(), sections_, sources_, types_, warnings_);
    lines_ = LineTable(dwarf_->read_lines());
  }
  if (lines_.empty() && !is_text_) {
    lines_ =
        LineTable(load_source_map(file.path(), module(), sections_, files, sources_, warnings_));
  }
  if (dwarf_ && lines_.empty() && warnings_.empty()) {
    warnings_.emplace_back(
        "the DWARF debug information has no line for any of the code. wasm-opt leaves it so, and "
        "clang runs that when it links with -O: compile with -c, then link without -O");
  }
  sources_.choose_names();
  for (FileId id = 0; id < sources_.count(); ++id) {
    if (sources_.name(id).ends_with(".ts")) names_.expect_assemblyscript();
  }
  for (uint32_t function = module().imported_function_count(); function < module().function_count();
       ++function) {
    const auto has = [&](bool own) {
      return std::ranges::any_of(rows(function), [&](const Row& row) {
        return row.line != 0 && !(own && sources_.is_library(row.file));
      });
    };
    if (has(false)) lined_functions_.push_back(function);
    if (has(true)) user_functions_.push_back(function);
  }
  if (dwarf_) warn_of_red_zone();
}

// LLVM lets a function that calls no other keep its variables below the stack pointer, without
// moving that. A handler that interrupts it then puts its own there.
void DebugInfo::warn_of_red_zone() {
  bool has_handlers = false;
  for (uint32_t import = 0; import < module().imported_function_count(); ++import)
    has_handlers |= program_.import_name(import) == "subscribe_interrupt";
  if (!has_handlers) return;
  for (const uint32_t function : user_functions_) {
    bool reads = false;
    bool moves = false;
    for_each_instruction(module(), function, [&](const Located& instruction) {
      if (instruction.is(wasm::Opcode::kGlobalGet, wasm::Opcode::kGlobalSet) &&
          names_.global(instruction.first) == "__stack_pointer")
        (instruction.is(wasm::Opcode::kGlobalGet) ? reads : moves) = true;
    });
    if (!reads || moves) continue;
    warnings_.push_back(fmt::format(
        "{} keeps its variables below the stack pointer, where an interrupt handler can overwrite "
        "them: compile with -Xclang -disable-red-zone, or in Rust with -C no-redzone",
        names_.function(function)));
    return;
  }
}

std::vector<Row> DebugInfo::text_rows(const ProgramFile& file) {
  const FileId id = sources_.add_program(file.path());
  std::vector<Row> rows;
  uint32_t function = module().imported_function_count();
  for (const std::vector<TextPosition>& positions : file.assembled().positions) {
    size_t index = 0;
    for_each_instruction(module(), function++, [&](const Located& instruction) {
      const TextPosition position = index < positions.size() ? positions[index++] : TextPosition{};
      rows.push_back({instruction.offset, id, position.line, position.column});
    });
  }
  return rows;
}

const Scope& DebugInfo::scope(uint32_t function) const {
  std::unique_ptr<Scope>& scope = scopes_[function];
  if (scope) return *scope;
  std::optional<Scope> described = dwarf_ ? dwarf_->read_function(function) : std::nullopt;
  scope = std::make_unique<Scope>(described ? std::move(*described)
                                            : scope_of_locals(module(), names_, function));
  const std::span<const Row> own = rows(function);
  const auto body =
      std::ranges::find_if(own, [](const Row& row) { return row.ends_prologue != 0; });
  if (body != own.end()) scope->prologue_end = body->offset;
  return *scope;
}

const Steps& DebugInfo::steps(uint32_t function) const {
  std::unique_ptr<Steps>& steps = steps_[function];
  if (!steps)
    steps = std::make_unique<Steps>(module(), function, rows(function), scope(function), sources_,
                                    is_text_);
  return *steps;
}

std::vector<GlobalName> DebugInfo::read_globals() const {
  std::vector<GlobalName> globals = dwarf_ ? dwarf_->read_globals() : std::vector<GlobalName>{};
  std::unordered_set<std::string> described;
  for (const GlobalName& global : globals) {
    if (global.is_variable) described.insert(unqualified(global.name));
  }
  for (uint32_t index = 0; index < module().global_count(); ++index) {
    const std::string name = names_.global(index);
    // Exporting a variable adds a global of its name, which holds only its address.
    if (described.contains(unqualified(name))) continue;
    globals.push_back({.name = name,
                       .is_library = names_.is_library_global(index),
                       .unit = names_.global_unit(index),
                       .declaration = Lazy<Declaration>::of(
                           declare_global(name, module().global_type(index), index))});
  }
  tell_namesakes_apart(globals);
  return globals;
}

}  // namespace everett::symbols
