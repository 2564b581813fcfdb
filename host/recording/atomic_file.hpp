#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

namespace everett::recording {

// A locked file whose writes wait in memory and then take effect all at once. Its journal is its
// own tail, so a copy of this one file is whole however the writer died. SQLite's journals are a
// second file, which would have to be mailed along.
class AtomicFile {
 public:
  enum class Mode : uint8_t { kExisting, kNew };

  // Throws if the file is in use, or for kNew, is not empty.
  AtomicFile(std::string path, Mode mode);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  const std::string& path() const { return path_; }
  bool read_only() const { return read_only_; }
  bool is_deleted() const;

  // These see the waiting writes. Writes must be whole pages, and a read must lie within one.
  uint64_t size() const { return size_; }
  size_t read(uint64_t offset, std::span<char> out) const;
  void write(uint64_t offset, std::string_view page);
  void truncate(uint64_t size);

  // If this throws, the file holds an earlier commit, and the writes go on waiting.
  void commit();
  // Waits until the last commit is on the disk itself.
  void sync() const;

 private:
  using Pages = std::map<uint64_t, std::string>;

  void lock();
  void read_journal();
  void write_journal();
  void apply_journal();
  void put(uint64_t offset, std::string_view bytes) const;
  std::string get(uint64_t offset, uint64_t length) const;

  std::string path_;
  int descriptor_ = -1;
  bool read_only_ = false;
  bool written_ = false;
  uint64_t size_ = 0;
  uint64_t committed_size_ = 0;
  Pages waiting_;
  Pages journalled_;  // committed, but maybe not in their places yet
};

}  // namespace everett::recording
