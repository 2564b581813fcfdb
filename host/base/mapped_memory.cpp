#include "host/base/mapped_memory.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <cstring>

#include "host/base/error.hpp"

namespace everett {

MappedMemory::MappedMemory(size_t size) {
  void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) {
    fail("cannot reserve {} MiB of address space: {}", size >> 20, std::strerror(errno));
  }
  bytes_ = {static_cast<uint8_t*>(start), size};
}

MappedMemory::~MappedMemory() { munmap(bytes_.data(), bytes_.size()); }

}  // namespace everett
