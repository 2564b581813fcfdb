#include "host/recording/recording.hpp"

#include <array>
#include <filesystem>
#include <fstream>

#include "host/base/error.hpp"
#include "host/recording/tables.hpp"

namespace everett::recording {
namespace {

constexpr int64_t kFormatVersion = 1;
constexpr int64_t kApplicationId = 0x45767274;  // "Evrt"

// Where SQLite's header keeps them.
constexpr std::string_view kSqliteMagic{"SQLite format 3\0", 16};
constexpr size_t kVersionOffset = 60;
constexpr size_t kApplicationIdOffset = 68;

constexpr const char* kSchema = R"(
CREATE TABLE setup(program TEXT, board TEXT, rules TEXT, entry TEXT, device TEXT);
CREATE TABLE arguments(value TEXT);
CREATE TABLE source_prefixes(recorded TEXT, actual TEXT);
CREATE TABLE device(name TEXT, value INTEGER);
CREATE TABLE device_pins(ability TEXT, pin INTEGER);
CREATE TABLE files(path TEXT, contents BLOB);
CREATE TABLE branches(id INTEGER PRIMARY KEY, parent INTEGER, fork INTEGER, last INTEGER, status TEXT);
CREATE TABLE events(branch INTEGER, after INTEGER, data BLOB, UNIQUE(branch, after));
CREATE TABLE cursor(branch INTEGER, depth INTEGER);
CREATE TABLE mocks(input TEXT, value TEXT);
CREATE TABLE sensors(input TEXT, value TEXT);
CREATE TABLE breakpoints(id INTEGER, is_watch INTEGER, place TEXT, condition TEXT);
CREATE TABLE bookmarks(name TEXT, branch INTEGER, depth INTEGER);
CREATE TABLE checksum(total INTEGER);
)";

constexpr std::string_view kCheckedTables[] = {
    "setup",  "arguments", "source_prefixes", "device",  "device_pins", "files",    "branches",
    "events", "cursor",    "mocks",           "sensors", "breakpoints", "bookmarks"};

// Read without SQLite, which may not understand a later format at all.
void check_header(const AtomicFile& file) {
  std::array<char, kApplicationIdOffset + 4> header{};
  const size_t length = file.read(0, header);
  const auto big_endian = [&](size_t offset) {
    int64_t number = 0;
    for (const char byte : std::span(header).subspan(offset, 4)) {
      number = number << 8 | static_cast<uint8_t>(byte);
    }
    return number;
  };
  const bool is_sqlite = std::string_view(header.data(), length).starts_with(kSqliteMagic);
  if (is_sqlite && length < header.size()) {
    fail("{}: the recording is damaged: it is cut short", file.path());
  }
  if (!is_sqlite || big_endian(kApplicationIdOffset) != kApplicationId) {
    fail("{}: this is not an Everett recording", file.path());
  }
  const int64_t version = big_endian(kVersionOffset);
  if (version == 0) fail("{}: the recording is damaged: it has no format version", file.path());
  if (version > kFormatVersion) {
    fail(
        "{}: the recording has format version {}, and this Everett reads up to version {}; "
        "open it with a newer Everett",
        file.path(), version, kFormatVersion);
  }
}

template <class Read>
auto refusing_damage(const std::string& path, const Read& read) {
  try {
    return read();
  } catch (const Error& error) {
    fail("{}: the recording is damaged: {}", path, error.what());
  }
}

}  // namespace

struct Recording::State {
  State(const std::string& path, AtomicFile::Mode mode) : file(path, mode) {}

  AtomicFile file;
  std::optional<Database> database;
  Setup setup;
  // What the database holds.
  std::vector<SavedBranch> branches;
  std::optional<uint64_t> revision;
  Notes notes;
};

Recording::Recording(std::unique_ptr<State> state) : state_(std::move(state)) {}
Recording::~Recording() = default;

const Setup& Recording::setup() const { return state_->setup; }
bool Recording::read_only() const { return state_->file.read_only(); }
bool Recording::is_deleted() const { return state_->file.is_deleted(); }

bool Recording::looks_like_one(const std::string& path) {
  // Reading a pipe would use up its first bytes.
  std::error_code missing;
  if (!std::filesystem::is_regular_file(path, missing)) return false;
  std::string start(kSqliteMagic.size(), ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kSqliteMagic;
}

std::unique_ptr<Recording> Recording::open(const std::string& path) {
  auto state = std::make_unique<State>(path, AtomicFile::Mode::kExisting);
  check_header(state->file);
  state->setup = refusing_damage(path, [&] {
    Database& database = state->database.emplace(state->file);
    database.verify(kCheckedTables);
    return read_setup(database);
  });
  return std::unique_ptr<Recording>(new Recording(std::move(state)));
}

std::unique_ptr<Recording> Recording::create(const std::string& path, const Setup& setup,
                                             const multiverse::Tree& tree, const Notes& notes) {
  std::error_code ignored;
  const bool existed = std::filesystem::exists(path, ignored);
  std::unique_ptr<Recording> created(
      new Recording(std::make_unique<State>(path, AtomicFile::Mode::kNew)));
  State& state = *created->state_;
  state.setup = setup;
  try {
    Database& database = state.database.emplace(state.file);
    database.transaction([&] {
      database.execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; {}",
                                   kApplicationId, kFormatVersion, kSchema));
      write_setup(database, setup);
      database.insert("cursor", {0, 0});
    });
    created->save(tree, notes);
  } catch (const Error&) {
    if (!existed) std::filesystem::remove(path, ignored);
    throw;
  }
  return created;
}

Notes Recording::load(multiverse::Tree& tree) {
  State& state = *state_;
  state.notes = refusing_damage(state.file.path(), [&] {
    read_tree(*state.database, tree);
    return read_notes(*state.database, tree);
  });
  state.branches.clear();
  for (const auto& branch : tree.branches()) state.branches.push_back({branch.end, branch.status});
  state.revision = tree.revision();
  return state.notes;
}

void Recording::save(const multiverse::Tree& tree, const Notes& notes) {
  if (read_only()) return;
  State& state = *state_;
  std::vector<std::pair<uint32_t, SavedBranch>> grown;
  if (state.revision != tree.revision()) {
    uint32_t id = 0;
    for (const auto& branch : tree.branches()) {
      const SavedBranch now{branch.end, branch.status};
      if (id >= state.branches.size() || state.branches[id] != now) grown.emplace_back(id, now);
      ++id;
    }
  }
  if (!grown.empty() || notes != state.notes) {
    state.database->transaction([&] {
      for (const auto& [id, now] : grown) {
        write_branch(*state.database, id, tree.branches()[id],
                     id < state.branches.size() ? &state.branches[id] : nullptr);
      }
      write_notes(*state.database, state.notes, notes);
    });
    state.branches.resize(tree.branches().size());
    for (const auto& [id, now] : grown) state.branches[id] = now;
    state.notes = notes;
  }
  state.revision = tree.revision();
  state.file.commit();
}

}  // namespace everett::recording
