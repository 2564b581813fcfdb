#include "host/symbols/program_file.hpp"

#include <filesystem>

#include "host/base/error.hpp"
#include "host/base/text.hpp"

namespace everett::symbols {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kWasmMagic = "\0asm"sv;

std::string guess_what_it_is(std::string_view contents, const std::string& extension) {
  for (const char* source : {".ts", ".c", ".cc", ".cpp", ".rs"}) {
    if (extension == source) return "source code; compile it to WebAssembly first";
  }
  if (contents.starts_with("\177ELF")) return "a native program; compile for wasm32 instead";
  if (contents.starts_with("\x1f\x8b")) return "compressed; unpack it first";
  if (contents.starts_with("SQLite format 3")) return "a recording; open it with 'everett debug'";
  if (extension == ".map") return "a source map; name the .wasm file beside it";
  return "";
}

}  // namespace

ProgramFile::ProgramFile(Files& files, const std::string& path) : path_(path) {
  const std::string& contents = files.read(path);
  if (contents.empty()) fail("{}: the file is empty", path);
  contents_ = as_bytes(contents);
  if (contents.starts_with(kWasmMagic)) return;
  if (kWasmMagic.starts_with(contents)) fail("{}: the file is truncated", path);

  const std::string extension = std::filesystem::path(path).extension().string();
  if (const std::string guess = guess_what_it_is(contents, extension); !guess.empty()) {
    fail("{}: not a WebAssembly module: the file is {}", path, guess);
  }
  const std::string text = decode_text(contents);
  const size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos) fail("{}: the file is empty but for white space", path);
  if (text[first] != '(' && text[first] != ';') {
    fail("{}: not a WebAssembly module: it starts with neither the binary header nor '(module'",
         path);
  }
  assembled_ = assemble_text(path, text);
}

}  // namespace everett::symbols
