#include <algorithm>
#include <array>

#include "device/wasm/hash.hpp"
#include "device/wasm/module.hpp"
#include "device/wasm/reader.hpp"
#include "device/wasm/validator.hpp"
#include "limits/limits.hpp"

namespace everett::wasm {

// Finds the sections first, so that each array is allocated once at its final size.
class Decoder {
 public:
  Decoder(Module& module, Arena& arena) : module_(module), arena_(arena), reader_(module.binary_) {}

  LoadError decode() {
    find_sections();
    read_types();
    read_imports();
    for_each(kFunction, &Decoder::read_function);
    for_each(kTable, &Decoder::read_table);
    for_each(kMemory, &Decoder::read_memory);
    for_each(kGlobal, &Decoder::read_global);
    read_exports();
    read_start();
    module_.elements_ = reserve<Segment>(count_in(kElement));
    for_each(kElement, &Decoder::read_element_segment);
    module_.data_ = reserve<Segment>(count_in(kData));
    for_each(kData, &Decoder::read_data_segment);
    read_data_count();
    if (count_in(kCode) != module_.function_count() - module_.imported_functions_) {
      reader_.malformed("function and code sections differ in length");
    }
    return reader_.ok() && sections_[kCode].end != 0 ? read_code() : reader_.error();
  }

 private:
  enum Section : uint8_t {
    kCustom,
    kType,
    kImport,
    kFunction,
    kTable,
    kMemory,
    kGlobal,
    kExport,
    kStart,
    kElement,
    kCode,
    kData,
    kDataCount,
    kTag
  };
  struct Extent {
    uint32_t begin = 0;
    uint32_t end = 0;
  };

  void out_of_memory() { reader_.fail(LoadError::Kind::kNoMemory, kNoRoomForModule); }

  // An empty array with room to append `capacity` items.
  template <class T>
  std::span<T> reserve(size_t capacity) {
    T* items = arena_.allocate<T>(capacity);
    if (items == nullptr && capacity != 0) out_of_memory();
    return {items, size_t{0}};
  }

  template <class T>
  void append(std::span<T>& items, const T& item) {
    if (!reader_.ok()) return;
    items = {items.data(), items.size() + 1};
    items.back() = item;
  }

  void find_sections() {
    if (reader_.remaining() < 4 || reader_.little_endian(4) != 0x6d736100) {
      reader_.malformed("not a WebAssembly module");
    }
    const uint64_t version = reader_.little_endian(4);
    if (version >> 16 == 1) reader_.unsupported(proposal::kComponents);
    if (version != 1) reader_.malformed("unknown binary version");
    unsigned last_rank = 0;
    while (reader_.remaining() != 0) {
      const uint8_t id = reader_.byte();
      const uint32_t size = reader_.count();
      const Extent extent{reader_.position(), reader_.position() + size};
      if (id == kTag) reader_.unsupported(proposal::kExceptions);
      if (id >= kTag) return reader_.malformed("unknown section");
      if (id == kCustom) {
        reader_.select(extent.begin, extent.end);
        reader_.name();
      } else {
        const unsigned rank = id == kDataCount ? 2 * kCode - 1 : 2 * id;
        if (rank <= last_rank) reader_.malformed("section repeated or out of order");
        last_rank = rank;
        sections_[id] = extent;
      }
      reader_.select(extent.end, module_.binary_.size());
    }
  }

  bool open(Section section) {
    reader_.select(sections_[section].begin, sections_[section].end);
    return sections_[section].end != 0;
  }

  void close() {
    if (reader_.remaining() != 0) reader_.malformed("section size mismatch");
  }

  uint32_t count_in(Section section) { return open(section) ? reader_.count() : 0; }

  void for_each(Section section, void (Decoder::*read_item)()) {
    for (uint32_t left = count_in(section); left > 0 && reader_.ok(); --left) (this->*read_item)();
    close();
  }

  std::span<const ValueType> read_value_types() {
    const uint32_t count = reader_.count();
    if (count > limits::kTypeValues) {
      reader_.fail(LoadError::Kind::kLimit, "a type has over 1,000 parameters or results");
    }
    const uint8_t* first = module_.binary_.data() + reader_.position();
    for (uint32_t i = 0; i < count && reader_.ok(); ++i) reader_.value_type();
    return {reinterpret_cast<const ValueType*>(first), count};
  }

  void read_type() {
    const uint8_t form = reader_.byte();
    if ((form >= 0x4e && form <= 0x50) || form == 0x5e || form == 0x5f) {
      reader_.unsupported(proposal::kGc);
    }
    if (form != 0x60) reader_.malformed("not a function type");
    append(module_.types_, {read_value_types(), read_value_types()});
  }

  void read_types() {
    module_.types_ = reserve<FunctionType>(count_in(kType));
    for_each(kType, &Decoder::read_type);
  }

  SizeRange read_size_range() {
    const uint8_t flags = reader_.byte();
    if (flags > 7) reader_.malformed("unknown limits flags");
    if ((flags & 4) != 0) reader_.unsupported(proposal::kMemory64);
    if ((flags & 2) != 0) reader_.unsupported(proposal::kThreads);
    const SizeRange range{reader_.u32(), flags == 1 ? reader_.u32() : UINT32_MAX, flags == 1};
    reader_.require(range.minimum <= range.maximum, "minimum size is above the maximum");
    return range;
  }

  void read_function() {
    const uint32_t type = reader_.u32();
    if (!reader_.require(type < module_.type_count(), "unknown type")) return;
    Function function{};
    function.type = type;
    function.local_count = module_.type(type).parameters.size();
    append(module_.functions_, function);
  }

  void read_table() {
    if (module_.table_count() == limits::kTables) {
      reader_.fail(LoadError::Kind::kLimit, "over 100 tables");
    }
    if (reader_.peek() == 0x40) reader_.unsupported(proposal::kGc);
    const ValueType element = reader_.reference_type();
    append(module_.tables_, {read_size_range(), element});
  }

  void read_memory() {
    if (module_.memory_) reader_.unsupported(proposal::kMultiMemory);
    const SizeRange pages = read_size_range();
    reader_.require((pages.has_maximum ? pages.maximum : pages.minimum) <= limits::kMemoryPages,
                    "memory is larger than 4 GiB");
    module_.memory_ = pages;
  }

  Global read_global_type() {
    const ValueType type = reader_.value_type();
    const uint8_t mutability = reader_.byte();
    if (mutability > 1) reader_.malformed("unknown mutability");
    return {0, type, mutability == 1};
  }

  void read_global() {
    Global global = read_global_type();
    global.initializer = read_constant(global.type);
    append(module_.globals_, global);
  }

  ExternKind read_kind() {
    const uint8_t kind = reader_.byte();
    if (kind == 4) reader_.unsupported(proposal::kExceptions);
    if (kind > 3) reader_.malformed("unknown kind of import or export");
    return static_cast<ExternKind>(kind & 3);
  }

  uint32_t count_of(ExternKind kind) const {
    if (kind == ExternKind::kFunction) return module_.function_count();
    if (kind == ExternKind::kTable) return module_.table_count();
    if (kind == ExternKind::kGlobal) return module_.global_count();
    return module_.memory_ ? 1 : 0;
  }

  void read_import() {
    Import import{reader_.name(), reader_.name(), read_kind()};
    import.index = count_of(import.kind);
    if (import.kind == ExternKind::kFunction) read_function();
    if (import.kind == ExternKind::kTable) read_table();
    if (import.kind == ExternKind::kMemory) read_memory();
    if (import.kind == ExternKind::kGlobal) append(module_.globals_, read_global_type());
    append(module_.imports_, import);
  }

  void read_imports() {
    const uint32_t imports = count_in(kImport);
    module_.imports_ = reserve<Import>(imports);
    module_.functions_ = reserve<Function>(imports + count_in(kFunction));
    module_.tables_ = reserve<TableType>(std::min(imports + count_in(kTable), limits::kTables));
    module_.globals_ = reserve<Global>(imports + count_in(kGlobal));
    for_each(kImport, &Decoder::read_import);
    module_.imported_functions_ = module_.function_count();
    imported_globals_ = module_.global_count();
  }

  void declare(uint32_t function) {
    if (reader_.require(function < module_.function_count(), "unknown function")) {
      module_.functions_[function].is_declared = 1;
    }
  }

  void read_export() {
    const Export item{reader_.name(), read_kind(), reader_.u32()};
    reader_.require(item.index < count_of(item.kind), "export of an unknown item");
    if (item.kind == ExternKind::kFunction) declare(item.index);
    append(module_.exports_, item);
  }

  void read_exports() {
    module_.exports_ = reserve<Export>(count_in(kExport));
    for_each(kExport, &Decoder::read_export);
    // A hash set in borrowed room keeps the search for duplicates linear.
    const size_t buckets = 2 * module_.exports_.size() + 1;
    const auto** seen = Arena(arena_.unused()).allocate<const Export*>(buckets);
    if (seen == nullptr) return out_of_memory();
    for (const Export& item : module_.exports_) {
      uint64_t hash = 0;
      for (const char letter : item.name) hash = mix_hash(hash, static_cast<uint8_t>(letter));
      size_t bucket = static_cast<size_t>(hash) % buckets;
      while (seen[bucket] != nullptr &&
             reader_.require(seen[bucket]->name != item.name, "duplicate export name")) {
        bucket = (bucket + 1) % buckets;
      }
      seen[bucket] = &item;
    }
    std::fill_n(seen, buckets, nullptr);
  }

  void read_start() {
    if (!open(kStart)) return;
    const uint32_t start = reader_.u32();
    close();
    if (!reader_.require(start < module_.function_count(), "unknown function")) return;
    const FunctionType type = module_.function_type(start);
    reader_.require(type.parameters.empty() && type.results.empty(),
                    "the start function has parameters or results");
    module_.start_ = start;
  }

  // Validates a constant expression and returns where it starts.
  uint32_t read_constant(ValueType type) {
    const uint32_t start = reader_.position();
    Validator validator(module_, reader_, arena_.unused());
    if (const auto function = validator.check_constant(type, imported_globals_)) declare(*function);
    module_.scratch_size_ =
        std::max<size_t>(module_.scratch_size_, validator.max_operands() * sizeof(Slot));
    validator.clear_scratch();
    return start;
  }

  void read_element_segment() {
    const uint32_t flags = reader_.u32();
    if (flags > 7) reader_.malformed("unknown kind of segment");
    Segment segment{.element = ValueType::kFuncRef, .has_expressions = (flags & 4) != 0};
    if ((flags & 1) != 0) {
      segment.mode = (flags & 2) != 0 ? Segment::Mode::kDeclared : Segment::Mode::kPassive;
    } else {
      const uint32_t table = (flags & 2) != 0 ? reader_.u32() : 0;
      reader_.require(table < module_.table_count(), "unknown table");
      segment.table = table;
      segment.destination = read_constant(ValueType::kI32);
    }
    if ((flags & 3) != 0 && segment.has_expressions) {
      segment.element = reader_.reference_type();
    } else if ((flags & 3) != 0 && reader_.byte() != 0) {
      reader_.malformed("unknown kind of segment");
    }
    if (segment.mode == Segment::Mode::kActive && reader_.ok()) {
      reader_.require(module_.tables_[segment.table].element == segment.element, "type mismatch");
    }
    segment.length = reader_.count();
    segment.contents = reader_.position();
    for (uint32_t i = 0; i < segment.length && reader_.ok(); ++i) {
      if (segment.has_expressions) {
        read_constant(segment.element);
      } else {
        declare(reader_.u32());
      }
    }
    append(module_.elements_, segment);
  }

  void read_data_segment() {
    const uint32_t flags = reader_.u32();
    if (flags > 2) reader_.malformed("unknown kind of segment");
    Segment segment{};
    if (flags == 1) {
      segment.mode = Segment::Mode::kPassive;
    } else {
      const uint32_t memory = flags == 2 ? reader_.u32() : 0;
      reader_.require(memory < count_of(ExternKind::kMemory), "unknown memory");
      segment.destination = read_constant(ValueType::kI32);
    }
    segment.length = reader_.u32();
    segment.contents = reader_.position();
    reader_.bytes(segment.length);
    append(module_.data_, segment);
  }

  void read_data_count() {
    module_.has_data_count_ = open(kDataCount);
    if (module_.has_data_count_ && reader_.u32() != module_.data_.size()) {
      reader_.malformed("data count and data section differ in length");
    }
    close();
  }

  // The side table grows into the free arena, whose last quarter is the validator's scratch.
  LoadError read_code() {
    const Extent extent = sections_[kCode];
    module_.code_ = module_.binary_.subspan(extent.begin, extent.end - extent.begin);
    reader_ = Reader(module_.code_);
    auto* branches = arena_.allocate<Branch>(0);
    const std::span<uint8_t> room = arena_.unused();
    const std::span<uint8_t> scratch = room.last(room.size() / 4);
    Validator validator(module_, reader_, scratch);
    validator.record_branches({branches, (room.size() - scratch.size()) / sizeof(Branch)});
    reader_.u32();
    for (uint32_t i = module_.imported_functions_; i < module_.function_count(); ++i) {
      const uint32_t size = reader_.count();
      const uint32_t end = reader_.position() + size;
      reader_.select(reader_.position(), end);
      validator.check_function(i, module_.functions_[i]);
      close();
      reader_.select(end, module_.code_.size());
      if (!reader_.ok()) break;
    }
    close();
    module_.scratch_size_ = std::max(module_.scratch_size_, validator.scratch_needed());
    validator.clear_scratch();
    module_.branches_ = {arena_.allocate<Branch>(validator.branch_count()),
                         validator.branch_count()};
    LoadError error = reader_.error();
    if (error) error.file_offset += extent.begin;
    return error;
  }

  Module& module_;
  Arena& arena_;
  Reader reader_;
  std::array<Extent, kTag> sections_{};
  uint32_t imported_globals_ = 0;
};

LoadError Module::load(Bytes binary, Arena& arena) {
  *this = {};
  if (binary.size() > limits::kModuleBytes) return {LoadError::Kind::kLimit, "larger than 1 GiB"};
  binary_ = binary;
  const LoadError error = Decoder(*this, arena).decode();
  if (error) *this = {};
  return error;
}

}  // namespace everett::wasm
