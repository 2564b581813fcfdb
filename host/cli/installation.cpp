#include "host/cli/installation.hpp"

#include <sstream>

#include "host/base/error.hpp"
#include "host/base/files.hpp"
#include "host/base/text.hpp"

namespace everett::cli {

std::filesystem::path data_folder() {
  std::error_code error;
  const auto own = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  if (error) fail("cannot tell where everett is installed: {}", error.message());
  const auto installed = own.parent_path() / "share" / "everett";
  for (const auto& folder : {installed, own}) {
    if (std::filesystem::is_directory(folder / "templates" / "common", error)) return folder;
  }
  fail(
      "{}: Everett's examples and templates are not there. Move or link the program together "
      "with the rest of its installation",
      installed.string());
}

// Drops the title, and indents blocks of code instead of fencing them.
std::string readme_as_text(const std::filesystem::path& folder) {
  Files files;
  const std::string* readme = files.find(folder / "README.md");
  if (readme == nullptr) return "";
  std::istringstream lines(decode_text(*readme));
  std::string text;
  bool is_code = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      is_code = !is_code;
    } else if (is_code || !line.starts_with("# ")) {
      text += (is_code ? "  " : "") + line + '\n';
    }
  }
  return std::string(trim(text));
}

}  // namespace everett::cli
