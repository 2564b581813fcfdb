#include "host/symbols/dwarf/line_header.hpp"

#include <llvm/DebugInfo/DWARF/DWARFFormValue.h>

namespace everett::symbols {
namespace {

// The folders or the files: the form of each field, and then the entries.
bool skip_entry_list(const llvm::DataExtractor& data, uint64_t& offset,
                     llvm::dwarf::FormParams sizes) {
  std::vector<llvm::dwarf::Form> forms(data.getU8(&offset));
  for (llvm::dwarf::Form& form : forms) {
    data.getULEB128(&offset);  // what the field means
    form = static_cast<llvm::dwarf::Form>(data.getULEB128(&offset));
  }
  const uint64_t count = data.getULEB128(&offset);
  for (uint64_t entry = 0; entry < count; ++entry) {
    const uint64_t start = offset;
    for (const llvm::dwarf::Form form : forms) {
      if (!llvm::DWARFFormValue::skipValue(form, data, &offset, sizes)) return false;
    }
    if (offset <= start || !data.isValidOffset(offset - 1)) return false;
  }
  return true;
}

}  // namespace

bool has_readable_line_header(llvm::DWARFUnit& unit) {
  const auto start =
      llvm::dwarf::toSectionOffset(unit.getUnitDIE().find(llvm::dwarf::DW_AT_stmt_list));
  if (!start) return true;
  const llvm::DWARFDataExtractor data(unit.getLineSection().Data, true, unit.getAddressByteSize());
  uint64_t offset = *start;
  llvm::dwarf::FormParams sizes{};
  sizes.Format = data.getInitialLength(&offset).second;
  sizes.Version = data.getU16(&offset);
  if (sizes.Version < 5) return true;
  sizes.AddrSize = data.getU8(&offset);
  // The size of a segment, the header's length, and five bytes that describe the line program.
  offset += 1 + sizes.getDwarfOffsetByteSize() + 5;
  const uint8_t opcode_count = data.getU8(&offset);
  offset += std::max(opcode_count, uint8_t{1}) - 1;
  const bool has_folders = skip_entry_list(data, offset, sizes);
  return has_folders && skip_entry_list(data, offset, sizes);
}

}  // namespace everett::symbols
