#include "host/recording/database.hpp"

#include "host/base/error.hpp"
#include "host/recording/bytes.hpp"

namespace everett::recording {
namespace {

std::string_view bytes_of(const Field& field) {
  const auto* blob = std::get_if<Blob>(&field);
  return blob != nullptr ? blob->bytes : std::get<std::string_view>(field);
}

uint32_t row_crc(std::string_view table, std::span<const Field> fields) {
  uint32_t crc = crc_of(table);
  for (const Field& field : fields) {
    const auto* number = std::get_if<int64_t>(&field);
    const std::string_view bytes = number != nullptr ? "" : bytes_of(field);
    std::string word;
    append_word(word, number != nullptr ? *number : bytes.size());
    crc = crc_of(bytes, crc_of(word, crc));
  }
  return crc;
}

int bind_field(sqlite3_stmt* statement, int index, const Field& field) {
  if (const auto* number = std::get_if<int64_t>(&field)) {
    return sqlite3_bind_int64(statement, index, *number);
  }
  const std::string_view bytes = bytes_of(field);
  const char* data = bytes.empty() ? "" : bytes.data();  // a null pointer would bind NULL
  return std::holds_alternative<Blob>(field)
             ? sqlite3_bind_blob64(statement, index, data, bytes.size(), SQLITE_STATIC)
             : sqlite3_bind_text64(statement, index, data, bytes.size(), SQLITE_STATIC,
                                   SQLITE_UTF8);
}

Field column_field(sqlite3_stmt* statement, int column) {
  if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
    return static_cast<int64_t>(sqlite3_column_int64(statement, column));
  }
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return std::string_view(data, sqlite3_column_bytes(statement, column));
}

}  // namespace

int64_t Row::integer(size_t column) const {
  if (column >= fields_.size() || !std::holds_alternative<int64_t>(fields_[column])) {
    fail("a number is missing");
  }
  return std::get<int64_t>(fields_[column]);
}

uint64_t Row::up_to(size_t column, uint64_t most) const {
  const auto number = static_cast<uint64_t>(integer(column));
  if (number > most) fail("the number {} is out of range", integer(column));
  return number;
}

std::string_view Row::bytes(size_t column) const {
  if (column >= fields_.size() || std::holds_alternative<int64_t>(fields_[column])) {
    fail("a text is missing");
  }
  return bytes_of(fields_[column]);
}

Database::Database(AtomicFile& file) : vfs_(file) {
  sqlite3* opened = nullptr;
  const int result = sqlite3_open_v2("recording", &opened, SQLITE_OPEN_READWRITE, vfs_.name());
  connection_.reset(opened);
  check(result);
  // A recording may come from anyone, so nothing in its schema gets to run.
  for (const int option : {SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW,
                           SQLITE_DBCONFIG_TRUSTED_SCHEMA}) {
    check(sqlite3_db_config(opened, option, 0, nullptr));
  }
  execute(
      "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = MEMORY; PRAGMA temp_store = MEMORY;"
      "PRAGMA cell_size_check = ON; PRAGMA ignore_check_constraints = ON");
}

void Database::check(int result) const {
  if (result != SQLITE_OK) fail("{}", sqlite3_errmsg(connection_.get()));
}

void Database::execute(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Database::run(const std::string& sql, std::initializer_list<Field> parameters,
                   const Visitor& visit) {
  auto kept = statements_.find(sql);
  if (kept == statements_.end()) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &prepared, nullptr));
    kept = statements_.try_emplace(sql, prepared, sqlite3_finalize).first;
  }
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> in_use(kept->second.get(),
                                                                     sqlite3_reset);
  sqlite3_stmt* statement = in_use.get();
  int index = 0;
  for (const Field& field : parameters) check(bind_field(statement, ++index, field));

  std::vector<Field> fields;
  int result = SQLITE_OK;
  while ((result = sqlite3_step(statement)) == SQLITE_ROW) {
    fields.clear();
    for (int column = 0; column < sqlite3_column_count(statement); ++column) {
      fields.push_back(column_field(statement, column));
    }
    visit(Row(fields));
  }
  if (result != SQLITE_DONE) check(result);
}

int64_t Database::integer(const std::string& sql) {
  int64_t number = 0;
  run(sql, {}, [&](const Row& row) { number = row.integer(0); });
  return number;
}

void Database::verify(std::span<const std::string_view> tables) {
  run("PRAGMA integrity_check(1)", {}, [](const Row& row) {
    if (row.bytes(0) != "ok") fail("its pages do not fit together");
  });
  checksum_ = 0;
  for (const std::string_view table : tables) {
    for_each(table, [&](const Row& row) { checksum_ += row_crc(table, row.fields()); });
  }
  if (integer("SELECT total FROM checksum") != checksum_) fail("its checksum does not match");
}

void Database::for_each(std::string_view table, const Visitor& visit) {
  run(fmt::format("SELECT * FROM {} ORDER BY rowid", table), {}, visit);
}

void Database::transaction(const std::function<void()>& changes) {
  const uint32_t before = checksum_;
  run("BEGIN");
  try {
    changes();
    run("REPLACE INTO checksum(rowid, total) VALUES (1, ?)", {checksum_});
    run("COMMIT");
  } catch (...) {
    checksum_ = before;
    sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

void Database::insert(std::string_view table, std::initializer_list<Field> fields) {
  std::string places = "?";
  for (size_t more = 1; more < fields.size(); ++more) places += ", ?";
  run(fmt::format("INSERT INTO {} VALUES ({})", table, places), fields);
  checksum_ += row_crc(table, fields);
}

void Database::erase(std::string_view table, int64_t id) {
  run(fmt::format("SELECT * FROM {} WHERE rowid = ?", table), {id},
      [&](const Row& row) { checksum_ -= row_crc(table, row.fields()); });
  run(fmt::format("DELETE FROM {} WHERE rowid = ?", table), {id});
}

void Database::clear(std::string_view table) {
  for_each(table, [&](const Row& row) { checksum_ -= row_crc(table, row.fields()); });
  run(fmt::format("DELETE FROM {}", table));
}

}  // namespace everett::recording
