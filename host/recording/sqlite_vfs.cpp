#include "host/recording/sqlite_vfs.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace everett::recording {
namespace {

struct Handle : sqlite3_file {
  AtomicFile* file;
};

AtomicFile& file_of(sqlite3_file* handle) { return *static_cast<Handle*>(handle)->file; }

// AtomicFile holds the lock for as long as it is open, and decides itself when to sync.
int nothing_to_do(sqlite3_file*, int) { return SQLITE_OK; }

constexpr sqlite3_io_methods kFileMethods{
    .iVersion = 1,
    .xClose = [](sqlite3_file*) { return SQLITE_OK; },
    .xRead =
        [](sqlite3_file* handle, void* buffer, int length, sqlite3_int64 offset) {
          const std::span out(static_cast<char*>(buffer), length);
          const auto missing = out.subspan(file_of(handle).read(offset, out));
          std::ranges::fill(missing, 0);
          return missing.empty() ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
        },
    .xWrite =
        [](sqlite3_file* handle, const void* page, int length, sqlite3_int64 offset) {
          file_of(handle).write(offset, std::string_view(static_cast<const char*>(page), length));
          return SQLITE_OK;
        },
    .xTruncate =
        [](sqlite3_file* handle, sqlite3_int64 size) {
          file_of(handle).truncate(size);
          return SQLITE_OK;
        },
    .xSync = nothing_to_do,
    .xFileSize =
        [](sqlite3_file* handle, sqlite3_int64* size) {
          *size = static_cast<sqlite3_int64>(file_of(handle).size());
          return SQLITE_OK;
        },
    .xLock = nothing_to_do,
    .xUnlock = nothing_to_do,
    .xCheckReservedLock =
        [](sqlite3_file*, int* reserved) {
          *reserved = 0;
          return SQLITE_OK;
        },
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 0; },
    .xDeviceCharacteristics = [](sqlite3_file*) { return SQLITE_IOCAP_POWERSAFE_OVERWRITE; },
};

}  // namespace

SqliteVfs::SqliteVfs(AtomicFile& file)
    : name_(fmt::format("everett-{}", static_cast<void*>(this))), vfs_(*sqlite3_vfs_find(nullptr)) {
  vfs_.zName = name();
  vfs_.szOsFile = sizeof(Handle);
  vfs_.pAppData = &file;
  vfs_.xOpen = [](sqlite3_vfs* vfs, const char*, sqlite3_file* handle, int flags, int* granted) {
    handle->pMethods = nullptr;
    if ((flags & SQLITE_OPEN_MAIN_DB) == 0) return SQLITE_CANTOPEN;
    handle->pMethods = &kFileMethods;
    static_cast<Handle*>(handle)->file = static_cast<AtomicFile*>(vfs->pAppData);
    if (granted != nullptr) *granted = flags;
    return SQLITE_OK;
  };
  vfs_.xDelete = [](sqlite3_vfs*, const char*, int) { return SQLITE_OK; };
  vfs_.xAccess = [](sqlite3_vfs*, const char*, int, int* exists) {
    *exists = 0;
    return SQLITE_OK;
  };
  vfs_.xFullPathname = [](sqlite3_vfs*, const char* path, int size, char* out) {
    sqlite3_snprintf(size, out, "%s", path);
    return SQLITE_OK;
  };
  sqlite3_vfs_register(&vfs_, 0);
}

}  // namespace everett::recording
