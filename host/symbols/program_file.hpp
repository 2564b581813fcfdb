#pragma once

#include <string>
#include <vector>

#include "host/base/files.hpp"

namespace everett::symbols {

struct TextPosition {
  uint32_t line = 0;  // 0 for an instruction that the text only implies
  uint32_t column = 0;
};

struct AssembledText {
  std::vector<uint8_t> binary;
  // For each function with a body, the place of each of its instructions.
  std::vector<std::vector<TextPosition>> positions;
};

// Throws with file, line, column and cause.
AssembledText assemble_text(const std::string& path, const std::string& text);

// A .wasm or .wat file as a binary module.
class ProgramFile {
 public:
  // Throws with the file and the cause: missing, empty, not WebAssembly, or a mistake in the text.
  ProgramFile(Files& files, const std::string& path);

  const std::string& path() const { return path_; }
  Bytes binary() const { return is_text() ? Bytes(assembled_.binary) : contents_; }
  bool is_text() const { return !assembled_.binary.empty(); }
  const AssembledText& assembled() const { return assembled_; }

 private:
  std::string path_;
  Bytes contents_;
  AssembledText assembled_;
};

}  // namespace everett::symbols
