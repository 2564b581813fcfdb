#include "host/dap/framing.hpp"

#include <gmock/gmock.h>

#include "host/base/error.hpp"

namespace everett::dap {
namespace {

TEST(Framing, MessagesSurviveAnyCutting) {
  const std::string stream =
      frame("{\"a\":\"é\"}") + frame("") + "Content-Type: json\r\ncontent-length:4\r\n\r\n\r\n\r\n";
  for (size_t piece = 1; piece <= stream.size(); ++piece) {
    Unframer unframer;
    std::vector<std::string> messages;
    for (size_t at = 0; at < stream.size(); at += piece) {
      unframer.feed(stream.substr(at, piece));
      while (auto message = unframer.next()) messages.push_back(*message);
    }
    EXPECT_THAT(messages, ::testing::ElementsAre("{\"a\":\"é\"}", "", "\r\n\r\n"));
  }
}

TEST(Framing, ABadLengthIsRefused) {
  for (const std::string length : {"", "-1", "12x", "1048577", "99999999999999999999999"}) {
    Unframer unframer;
    unframer.feed("Content-Length: " + length + "\r\n\r\n");
    EXPECT_THROW(unframer.next(), Error) << length;
  }
}

}  // namespace
}  // namespace everett::dap
