#pragma once

#include <sqlite3.h>

#include "host/recording/atomic_file.hpp"

namespace everett::recording {

// While this lives, SQLite can open the one file under name(). It can open no other, so journals
// and temporary tables must be kept in memory.
class SqliteVfs {
 public:
  explicit SqliteVfs(AtomicFile& file);
  ~SqliteVfs() { sqlite3_vfs_unregister(&vfs_); }
  SqliteVfs(const SqliteVfs&) = delete;
  SqliteVfs& operator=(const SqliteVfs&) = delete;

  const char* name() const { return name_.c_str(); }

 private:
  std::string name_;
  sqlite3_vfs vfs_;
};

}  // namespace everett::recording
