#pragma once

#include <functional>
#include <memory>
#include <string>

#include "host/debugger/options.hpp"

namespace everett::dap {

using ClientId = uint64_t;

// The Debug Adapter Protocol over any transport that carries whole messages. All clients share one
// debugger: a response goes to the client that asked, and an event to every client.
class Adapter {
 public:
  // Called on the thread that runs the adapter. It must not wait for a slow client.
  using Send = std::function<void(std::string message)>;

  Adapter();  // waits for `launch`
  // Loads the program at once, and clients `attach`. Throws if it cannot be loaded.
  explicit Adapter(const debugger::Options& options);
  ~Adapter();

  // Answers requests until stop(), or until the client that launched the program disconnects.
  void run();

  // These four may be called from any thread. What came before stop() is still answered, but no
  // long move is finished.
  ClientId connect(Send send);
  void receive(ClientId client, std::string message);
  void disconnect(ClientId client);
  void stop();

 private:
  class Dispatcher;
  std::unique_ptr<Dispatcher> dispatcher_;
};

}  // namespace everett::dap
