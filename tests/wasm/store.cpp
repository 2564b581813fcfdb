#include "tests/wasm/store.hpp"

#include <algorithm>
#include <cstring>

#include "device/wasm/instruction.hpp"
#include "host/base/error.hpp"

namespace everett::wasm::testing {

using Instance = Store::Instance;

// An item as one instance numbers it.
struct Address {
  Instance* instance = nullptr;
  uint32_t index = 0;
  bool operator==(const Address&) const = default;
};

struct Shared {
  Address definition;
  Address newest;  // the copy that last ran
};

struct Store::Instance : LoadedModule {
  using LoadedModule::LoadedModule;

  std::unique_ptr<MappedMemory> mapped;
  Arena arena;
  Machine machine;
  std::vector<Address> functions;  // the module's, then the foreign ones that it has seen
  std::map<std::pair<ExternKind, uint32_t>, std::shared_ptr<Shared>> items;
};

namespace {

bool same_signature(const FunctionType& first, const FunctionType& second) {
  return same_values(first.parameters, second.parameters) &&
         same_values(first.results, second.results);
}

FunctionType type_at(Address function) {
  return function.instance->module.function_type(function.index);
}

Slot translate_reference(Slot reference, const Instance& from, Instance& to) {
  if (reference == 0) return 0;
  const Address function = from.functions.at(reference - 1);
  const size_t index = std::ranges::find(to.functions, function) - to.functions.begin();
  if (index == to.functions.size()) to.functions.push_back(function);
  return index + 1;
}

std::vector<Slot> translate_values(std::span<const Slot> values, std::span<const ValueType> types,
                                   const Instance& from, Instance& to) {
  std::vector<Slot> translated(values.begin(), values.end());
  for (size_t i = 0; i < types.size(); ++i) {
    if (types[i] == ValueType::kFuncRef) translated[i] = translate_reference(values[i], from, to);
  }
  return translated;
}

Region region_of(ExternKind kind, uint32_t index) {
  if (kind == ExternKind::kMemory) return Region::kMemory;
  return Region{static_cast<uint32_t>(Region::kFirstTable) + index};
}

bool copy_item(ExternKind kind, Address from, Address to) {
  const Machine& source = from.instance->machine;
  Machine& target = to.instance->machine;
  if (kind == ExternKind::kGlobal) {
    Slot value = source.global(from.index);
    if (source.module().global_type(from.index) == ValueType::kFuncRef) {
      value = translate_reference(value, *from.instance, *to.instance);
    }
    return target.write_region(Region::kGlobals, to.index * sizeof value,
                               {reinterpret_cast<const uint8_t*>(&value), sizeof value});
  }
  std::vector<uint32_t> words(source.region_size(region_of(kind, from.index)) / sizeof(uint32_t));
  const std::span bytes(reinterpret_cast<uint8_t*>(words.data()), words.size() * sizeof(uint32_t));
  source.read_region(region_of(kind, from.index), 0, bytes);
  if (kind == ExternKind::kTable &&
      source.module().tables()[from.index].element == ValueType::kFuncRef) {
    for (uint32_t& word : words) word = translate_reference(word, *from.instance, *to.instance);
  }
  return target.resize_region(region_of(kind, to.index), bytes.size()) &&
         target.write_region(region_of(kind, to.index), 0, bytes);
}

void bring_up_to_date(Instance& instance) {
  for (const auto& [key, shared] : instance.items) {
    const Address here{&instance, key.second};
    if (shared->newest == here) continue;
    if (!copy_item(key.first, shared->newest, here) || !instance.machine.finish_restore()) {
      fail("a shared item does not fit its importer");
    }
    shared->newest = here;
  }
}

// A machine has one stack, so a chain of calls cannot come back into an instance that it has left.
Store::Outcome call_function(Address function, std::span<const Slot> arguments) {
  Instance& instance = *function.instance;
  Machine& machine = instance.machine;
  if (machine.status() == Status::kRunning) fail("an instance was re-entered");
  if (const LoadError error = machine.begin_call(function.index, arguments)) {
    fail("{}", error.message);
  }
  for (;;) {
    bring_up_to_date(instance);
    const Stop stop = machine.run(kNoDepthLimit);
    if (stop == Stop::kHalted) break;
    const std::optional<ImportCall> call = machine.pending_import();
    if (stop != Stop::kImport || !call) fail("stopped for no reason");
    const Address callee = instance.functions.at(call->function);
    const FunctionType type = type_at(callee);
    const bool is_foreign = call->function >= instance.module.function_count();
    Store::Outcome outcome{Trap::kIndirectCallMismatch};
    if (!is_foreign ||
        same_signature(
            type, instance.module.type(decode_instruction(instance.module, machine.pc()).first))) {
      outcome = call_function(
          callee, translate_values(call->arguments, type.parameters, instance, *callee.instance));
    }
    if (outcome.trap != Trap::kNone) {
      machine.trap_in_import(0);
      return outcome;
    }
    machine.return_from_import(
        translate_values(outcome.results, type.results, *callee.instance, instance));
  }
  return {machine.trap(), {machine.results().begin(), machine.results().end()}};
}

bool size_matches(uint64_t size, const SizeRange& defined, const SizeRange& wanted) {
  return size >= wanted.minimum &&
         (!wanted.has_maximum || (defined.has_maximum && defined.maximum <= wanted.maximum));
}

uint32_t exported(const Instance& instance, std::string_view name, ExternKind kind) {
  const std::optional<uint32_t> index = instance.find_export(name, kind);
  if (!index) fail("no export {}", name);
  return *index;
}

}  // namespace

Store::Store(Backing backing) : backing_(backing) {}
Store::~Store() = default;

bool Store::link(Instance& instance, const Import& import, Limits& limits) {
  const auto provider = published_.find(import.module);
  if (provider == published_.end()) return false;
  const std::optional<uint32_t> index = provider->second->find_export(import.name, import.kind);
  if (!index) return false;
  const Module& module = instance.module;
  if (import.kind == ExternKind::kFunction) {
    instance.functions.push_back(provider->second->functions[*index]);
    return same_signature(type_at(instance.functions.back()), module.function_type(import.index));
  }
  const std::shared_ptr<Shared> shared = provider->second->items.at({import.kind, *index});
  instance.items[{import.kind, import.index}] = shared;
  const Module& definer = shared->definition.instance->module;
  if (import.kind == ExternKind::kGlobal) {
    const Global& defined = definer.globals()[shared->definition.index];
    const Global& wanted = module.globals()[import.index];
    return defined.type == wanted.type && defined.is_mutable == wanted.is_mutable;
  }
  const uint64_t bytes =
      shared->newest.instance->machine.region_size(region_of(import.kind, shared->newest.index));
  if (import.kind == ExternKind::kMemory) {
    const SizeRange defined = definer.memory().value_or(SizeRange{});
    limits.memory_pages = std::min(limits.memory_pages, defined.maximum);
    return size_matches(bytes / kPageSize, defined, module.memory().value_or(SizeRange{}));
  }
  const TableType& defined = definer.tables()[shared->definition.index];
  const TableType& wanted = module.tables()[import.index];
  if (module.table_count() == 1) {
    limits.table_elements = std::min(limits.table_elements, defined.size.maximum);
  }
  return defined.element == wanted.element &&
         size_matches(bytes / sizeof(uint32_t), defined.size, wanted.size);
}

LoadError Store::instantiate(std::string binary, Instance*& instance) {
  // Kept even if it fails, since it may by then have put its functions in another's table.
  instance = instances_.emplace_back(std::make_unique<Instance>(std::move(binary))).get();
  if (instance->error) return instance->error;
  const Module& module = instance->module;
  Limits limits = kHostLimits;
  for (const Import& import : module.imports()) {
    if (!link(*instance, import, limits)) return {LoadError::Kind::kUnlinkable, "unlinkable"};
  }
  for (uint32_t i = module.imported_function_count(); i < module.function_count(); ++i) {
    instance->functions.push_back({instance, i});
  }
  for (const Export& item : module.exports()) {
    if (item.kind == ExternKind::kFunction) continue;
    const Address own{instance, item.index};
    instance->items.try_emplace({item.kind, item.index},
                                std::make_shared<Shared>(Shared{own, own}));
  }

  instance->mapped = std::make_unique<MappedMemory>(Machine::flat_arena_size(module, limits));
  instance->arena = Arena(instance->mapped->bytes());
  Machine& machine = instance->machine;
  if (const LoadError error = machine.allocate(module, limits, backing_, instance->arena)) {
    return error;
  }
  machine.allow_foreign_references();
  bring_up_to_date(*instance);
  if (const LoadError error = machine.initialize()) return error;
  if (const std::optional<uint32_t> start = module.start_function()) {
    const Trap trap = call_function(instance->functions[*start], {}).trap;
    if (trap != Trap::kNone) return {LoadError::Kind::kTrap, describe(trap)};
  }
  return {};
}

Store::Outcome Store::invoke(Instance& instance, std::string_view name,
                             std::span<const Slot> arguments) {
  return call_function(instance.functions[exported(instance, name, ExternKind::kFunction)],
                       arguments);
}

Slot Store::global(Instance& instance, std::string_view name) {
  bring_up_to_date(instance);
  return instance.machine.global(exported(instance, name, ExternKind::kGlobal));
}

}  // namespace everett::wasm::testing
