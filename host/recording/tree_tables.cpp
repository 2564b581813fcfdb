// The tables of the tree: branches and events.

#include "host/base/error.hpp"
#include "host/recording/tables.hpp"

namespace everett::recording {
namespace {

using multiverse::Event;

// A row of events is closed once it passes this.
constexpr size_t kEventRowBytes = 1 << 16;

constexpr std::pair<wasm::Status, std::string_view> kStatusNames[] = {
    {wasm::Status::kRunning, "running"},
    {wasm::Status::kExited, "exited"},
    {wasm::Status::kTrapped, "trapped"}};

std::string_view status_name(wasm::Status status) {
  return std::ranges::find(kStatusNames, status, [](const auto& pair) { return pair.first; })
      ->second;
}

wasm::Status status_named(std::string_view name) {
  for (const auto& [status, known] : kStatusNames) {
    if (name == known) return status;
  }
  fail("a branch has an unknown status");
}

void append_unsigned(std::string& out, uint64_t number) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

void append_signed(std::string& out, int64_t number) {
  append_unsigned(out, static_cast<uint64_t>(number) << 1 ^ static_cast<uint64_t>(number >> 63));
}

uint64_t take_unsigned(std::string_view& in) {
  uint64_t number = 0;
  for (unsigned shift = 0; shift < 64 && !in.empty(); shift += 7) {
    const auto byte = static_cast<uint8_t>(in.front());
    in.remove_prefix(1);
    number |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return number;
  }
  fail("an event is cut short");
}

int64_t take_signed(std::string_view& in) {
  const uint64_t folded = take_unsigned(in);
  return static_cast<int64_t>(folded >> 1 ^ (0 - (folded & 1)));
}

void append_event(std::string& out, Depth after, const Event& event) {
  append_unsigned(out, event.depth - after);
  append_unsigned(out, event.is_interrupt() ? 0 : uint64_t{event.call.import} + 1);
  append_unsigned(out, event.call.count);
  for (const io::Value argument : event.call.given()) append_signed(out, argument);
  append_signed(out, event.value);
  append_unsigned(out, event.text.size());
  out += event.text;
}

Event take_event(std::string_view& in, Depth after, std::span<const io::Binding> bindings) {
  Event event;
  event.depth = after + take_unsigned(in);
  const uint64_t source = take_unsigned(in);
  if (source > bindings.size()) fail("an event names an import that the program lacks");
  if (source == 0) {
    event.call = io::Event::interrupt(event.depth, 0).call;
  } else {
    const io::Binding& binding = bindings[source - 1];
    event.call = {static_cast<uint32_t>(source - 1), binding.primitive, binding.argument_count};
  }
  if (take_unsigned(in) != event.call.count) fail("an event does not fit its import");
  for (size_t index = 0; index < event.call.count; ++index) {
    event.call.arguments[index] = take_signed(in);
  }
  event.value = take_signed(in);
  const uint64_t length = take_unsigned(in);
  if (length > in.size()) fail("an event is cut short");
  event.text = in.substr(0, length);
  in.remove_prefix(length);
  return event;
}

}  // namespace

void write_branch(Database& database, uint32_t id, const multiverse::Branch& branch,
                  const SavedBranch* saved) {
  if (saved != nullptr) database.erase("branches", id);
  database.insert("branches", {id, branch.parent, static_cast<int64_t>(branch.fork),
                               static_cast<int64_t>(branch.end), status_name(branch.status)});

  Depth last = saved != nullptr ? saved->end : branch.fork;
  auto reader = branch.events.read_after(last);
  for (const Event* event = reader.next(); event != nullptr;) {
    const Depth after = last;
    std::string data;
    for (; event != nullptr && data.size() < kEventRowBytes; event = reader.next()) {
      append_event(data, last, *event);
      last = event->depth;
    }
    database.insert("events", {id, static_cast<int64_t>(after), Blob{data}});
  }
}

void read_tree(Database& database, multiverse::Tree& tree) {
  uint32_t count = 0;
  database.for_each("branches", [&](const Row& branch) {
    const uint32_t id = count++;
    if (branch.integer(0) != id) fail("branch {} is missing", id);
    if (id > 0) tree.restore_branch(branch.up_to(1, id - 1), Depth{branch.up_to(2, INT64_MAX)});
    database.select("SELECT after, data FROM events WHERE branch = ? ORDER BY after", {id},
                    [&](const Row& row) {
                      Depth last{row.up_to(0, INT64_MAX)};
                      for (std::string_view data = row.bytes(1); !data.empty();) {
                        const Event event = take_event(data, last, tree.bindings());
                        tree.restore_event(event);
                        last = event.depth;
                      }
                    });
    tree.restore_end(Depth{branch.up_to(3, INT64_MAX)}, status_named(branch.bytes(4)));
  });
}

}  // namespace everett::recording
