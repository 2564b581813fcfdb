// Takes the input as a module's source map, and looks at the module through it. A broken map may
// only give a warning.

#include "host/base/error.hpp"
#include "host/debugger/workspace.hpp"

namespace {

// Its instructions lie between the file offsets 34 and 56.
constexpr const char* kMappedModule = R"((module
  (func (export "main") (loop (br_if 0 (call 1))))
  (func (result i32) (if (result i32) (i32.const 1) (then (i32.const 0)) (else (i32.const 1))))))";

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace everett;
  static const debugger::Workspace workspace(Files({{"program.wat", kMappedModule}}),
                                             {"program.wat"});
  Files files({{"program.wasm", std::string(as_text(workspace.file.binary()))},
               {"program.wasm.map", std::string(as_text({data, size}))}});
  const symbols::ProgramFile file(files, "program.wasm");
  const symbols::Symbols symbols(file, workspace.program, files, {});
  symbols.disassemble(CodeOffset{}, 0, 100);
  for (const symbols::SourceLine& source : symbols.source_files()) {
    symbols.source_text(source.file);
    try {
      if (symbols.resolve(source.file + ":2").offsets.empty()) std::abort();
    } catch (const Error&) {
      // It has no code there, or shares its name.
    }
  }
  return 0;
}
