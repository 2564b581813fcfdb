#include "tests/wasm/subject.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <wabt/binary-writer.h>
#include <wabt/ir.h>
#include <wabt/stream.h>
#include <wabt/wast-parser.h>

#include "host/base/error.hpp"
#include "host/base/files.hpp"

namespace everett::wasm::testing {

std::string assemble(const std::string& text) {
  wabt::Features features;
  features.EnableAll();
  wabt::WastParseOptions options(features);
  wabt::Errors errors;
  std::unique_ptr<wabt::Module> module;
  const auto lexer = wabt::WastLexer::CreateBufferLexer("test", text.data(), text.size(), &errors);
  if (wabt::Failed(wabt::ParseWatModule(lexer.get(), &module, &errors, &options))) {
    fail("line {}: {}", errors.at(0).loc.line, errors.at(0).message);
  }
  wabt::MemoryStream stream;
  wabt::WriteBinaryModule(&stream, module.get(), {features, true, false, false});
  return std::string(as_text(stream.output_buffer().data));
}

std::string read_file(const std::filesystem::path& path) { return Files().read(path); }

LoadedModule::LoadedModule(std::string bytes)
    : binary(std::move(bytes)), memory(Module::arena_size(binary.size())) {
  Arena arena(memory.bytes());
  error = module.load(as_bytes(binary), arena);
}

std::optional<uint32_t> LoadedModule::find_export(std::string_view name, ExternKind kind) const {
  for (const Export& item : module.exports()) {
    if (item.name == name && item.kind == kind) return item.index;
  }
  return std::nullopt;
}

Subject::Subject(const LoadedModule& loaded, Backing backing, const Limits& limits,
                 size_t arena_size)
    : mapped_(arena_size != 0 ? arena_size : flat_arena_size(loaded.module, limits)),
      own_arena_(mapped_.bytes()) {
  LoadError error = loaded.error;
  if (!error) error = instantiate(loaded.module, limits, backing, own_arena_);
  if (!error) error = begin(loaded.find_export("main", ExternKind::kFunction).value_or(-1), {});
  if (error) fail("{}", error.message);
}

Regions Subject::capture() const {
  Regions regions(region_count());
  for (uint32_t i = 0; i < regions.size(); ++i) {
    regions[i].resize(region_size(Region{i}));
    read_region(Region{i}, 0, regions[i]);
  }
  return regions;
}

bool Subject::restore(const Regions& regions) {
  for (uint32_t i = 0; i < regions.size(); ++i) {
    if (!resize_region(Region{i}, regions[i].size())) return false;
    if (!write_region(Region{i}, 0, regions[i])) return false;
  }
  return finish_restore();
}

Stop Subject::advance(Depth limit) {
  for (;;) {
    const Stop stop = run(limit);
    if (stop != Stop::kImport) return stop;
    const Slot answer = raw(depth()) * 7;
    return_from_import({&answer, 1});
  }
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "everett-wasm-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) fail("cannot create {}", name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void run_tool(const std::vector<std::string>& arguments) {
  std::vector<char*> pointers(arguments.size() + 1);
  for (size_t i = 0; i < arguments.size(); ++i)
    pointers[i] = const_cast<char*>(arguments[i].c_str());
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), environ) != 0 ||
      waitpid(child, &status, 0) != child || status != 0) {
    fail("{} is missing, or failed", arguments[0]);
  }
}

}  // namespace everett::wasm::testing
