#include "host/recording/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <tuple>
#include <utility>

#include "host/base/error.hpp"
#include "host/recording/bytes.hpp"

namespace everett::recording {
namespace {

// A journal is its pages, each as offset, length and bytes, and then a footer: where the journal
// starts, the CRC of its pages, and this mark.
constexpr std::string_view kJournalMark = "EvrtRedo";
constexpr size_t kFooterBytes = 2 * kWordBytes + kJournalMark.size();

}  // namespace

AtomicFile::AtomicFile(std::string path, Mode mode) : path_(std::move(path)) {
  // Past a limit on file sizes, a write should fail like one to a full disk, not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  const bool is_new = mode == Mode::kNew;
  descriptor_ = ::open(path_.c_str(), O_RDWR | O_CLOEXEC | (is_new ? O_CREAT : 0), 0666);
  if (descriptor_ < 0 && !is_new && (errno == EACCES || errno == EROFS || errno == EPERM)) {
    read_only_ = true;
    descriptor_ = ::open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  }
  if (descriptor_ < 0) fail("{}: {}", path_, std::strerror(errno));

  try {
    struct stat status {};
    if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) {
      fail("{}: a recording must be a regular file", path_);
    }
    // The superuser may write anything, but should not.
    if (!is_new && (status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)) == 0) read_only_ = true;
    lock();
    size_ = committed_size_ = lseek(descriptor_, 0, SEEK_END);
    if (is_new && size_ != 0) fail("{}: the file exists, and is left as it is", path_);
    read_journal();
  } catch (...) {
    close(descriptor_);
    throw;
  }
}

AtomicFile::~AtomicFile() {
  sync();
  close(descriptor_);
}

// This kind of lock also keeps out SQLite's own tools, and unlike theirs it survives the closing of
// another descriptor for the same file.
void AtomicFile::lock() {
  struct flock whole {};
  whole.l_type = read_only_ ? F_RDLCK : F_WRLCK;
  whole.l_whence = SEEK_SET;
  if (fcntl(descriptor_, F_OFD_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES)) {
    fail("{}: the recording is in use by another process; close it there, or open a copy", path_);
  }
}

bool AtomicFile::is_deleted() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 && status.st_nlink == 0;
}

std::string AtomicFile::get(uint64_t offset, uint64_t length) const {
  std::string bytes(length, '\0');
  const ssize_t count = pread(descriptor_, bytes.data(), length, static_cast<off_t>(offset));
  if (count < 0) fail("{}: {}", path_, std::strerror(errno));
  return bytes;
}

void AtomicFile::put(uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail("{}: the recording cannot be written: {}", path_, std::strerror(errno));
    bytes.remove_prefix(count);
    offset += count;
  }
}

size_t AtomicFile::read(uint64_t offset, std::span<char> out) const {
  if (offset >= size_) return 0;
  for (const Pages* pages : {&waiting_, &journalled_}) {
    auto page = pages->upper_bound(offset);
    if (page == pages->begin()) continue;
    --page;
    if (offset - page->first < page->second.size()) {
      return page->second.copy(out.data(), out.size(), offset - page->first);
    }
  }
  const ssize_t count = pread(descriptor_, out.data(), out.size(), static_cast<off_t>(offset));
  return std::max<ssize_t>(count, 0);
}

void AtomicFile::write(uint64_t offset, std::string_view page) {
  waiting_[offset] = page;
  size_ = std::max(size_, offset + page.size());
}

void AtomicFile::truncate(uint64_t size) {
  waiting_.erase(waiting_.lower_bound(size), waiting_.end());
  size_ = size;
}

// A tail that is not a whole journal is from a commit that never happened. SQLite ignores it.
void AtomicFile::read_journal() {
  if (size_ < kFooterBytes) return;
  const uint64_t end = size_ - kFooterBytes;
  const std::string footer = get(end, kFooterBytes);
  std::string_view rest = footer;
  const uint64_t start = take_word(rest);
  const uint64_t crc = take_word(rest);
  if (rest != kJournalMark || start > end) return;
  const std::string journal = get(start, end - start);
  if (crc_of(journal) != crc) return;

  for (rest = journal; rest.size() >= 2 * kWordBytes;) {
    const uint64_t offset = take_word(rest);
    const std::string_view page = rest.substr(kWordBytes);
    const uint64_t length = std::min<uint64_t>(take_word(rest), page.size());
    if (offset < start) journalled_[offset] = page.substr(0, length);
    rest.remove_prefix(length);
  }
  size_ = committed_size_ = start;
}

// Nothing refers to pages past the old end yet, so they go straight to their places.
void AtomicFile::write_journal() {
  const auto first_new = waiting_.lower_bound(committed_size_);
  const uint64_t start = std::max(size_, committed_size_);
  std::string journal;
  for (auto page = waiting_.begin(); page != first_new; ++page) {
    append_word(journal, page->first);
    append_word(journal, page->second.size());
    journal += page->second;
  }
  const uint32_t crc = crc_of(journal);
  append_word(journal, start);
  append_word(journal, crc);
  journal += kJournalMark;

  try {
    for (auto page = first_new; page != waiting_.end(); ++page) put(page->first, page->second);
    put(start, journal);
  } catch (const Error&) {
    std::ignore = ftruncate(descriptor_, static_cast<off_t>(committed_size_));
    throw;
  }
  waiting_.erase(first_new, waiting_.end());
  journalled_ = std::exchange(waiting_, {});
  committed_size_ = size_;
}

void AtomicFile::apply_journal() {
  for (const auto& [offset, page] : journalled_) put(offset, page);
  if (ftruncate(descriptor_, static_cast<off_t>(committed_size_)) != 0) {
    fail("{}: the recording cannot be written: {}", path_, std::strerror(errno));
  }
  journalled_.clear();
}

void AtomicFile::commit() {
  if (waiting_.empty()) return;
  written_ = true;
  if (!journalled_.empty()) apply_journal();
  write_journal();
  apply_journal();
}

void AtomicFile::sync() const {
  if (written_) fdatasync(descriptor_);
}

}  // namespace everett::recording
