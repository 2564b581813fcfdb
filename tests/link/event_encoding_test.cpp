#include "device/protocol/event_encoding.hpp"

#include <gmock/gmock.h>

#include <random>

namespace everett::protocol {
namespace {

using ::testing::ElementsAre;

// More imports than the coder has places for, with every number of arguments.
std::vector<io::Binding> many_bindings() {
  std::vector<io::Binding> bindings;
  for (uint16_t index = 0; index < 40; ++index) {
    bindings.push_back({.primitive = io::PrimitiveId{index},
                        .kind = index % 3 == 0 ? io::Kind::kInput : io::Kind::kOutput,
                        .argument_count = static_cast<uint8_t>(index % (io::kMaxArguments + 1))});
  }
  return bindings;
}

TEST(EventCoder, SendsOnlyWhatDiffersFromTheLastCall) {
  const std::vector<io::Binding> bindings = many_bindings();
  const io::Call write_pin{2, {}, 2, {10, 1}};
  std::array<uint8_t, 64> buffer{};
  Writer writer(buffer);
  EventCoder coder(Depth{100});
  for (const uint64_t depth : {107, 114, 120})
    coder.write(writer, bindings, Depth{depth}, write_pin, 0);
  EXPECT_THAT(std::vector(buffer.begin(), buffer.begin() + writer.size()),
              ElementsAre(0x13, 0x0e, 0x14, 0x02, 0x10, 0x02, 0x11, 0x01, 0x02));
}

TEST(EventCoder, ReadsBackAnyRun) {
  const std::vector<io::Binding> bindings = many_bindings();
  std::mt19937_64 random(1);
  // Mostly repeats, and otherwise of any width.
  const auto number = [&] { return random() % 2 == 0 ? random() % 2 : random() >> random() % 64; };
  EventCoder sender;
  EventCoder receiver;
  io::Event sent;
  io::Event received;
  for (int count = 0; count < 5000; ++count) {
    sent.depth = sent.depth + 1 + (number() >> 14) + random() % 2;
    sent.begin_call(static_cast<uint32_t>(random() % (bindings.size() + 1)) - 1, bindings);
    for (io::Value& argument : sent.call.arguments) argument = static_cast<io::Value>(number());
    if (!sent.is_interrupt() && carries_value(bindings[sent.call.import]))
      sent.value = static_cast<io::Value>(number());

    std::vector<uint8_t> buffer(EventCoder::most_bytes(sent.call));
    Writer writer(buffer);
    sender.write(writer, bindings, sent.depth, sent.call, sent.value);
    Reader reader(writer.written());
    ASSERT_FALSE(receiver.read(reader, bindings, received));
    ASSERT_TRUE(reader.ok() && reader.at_end());
    ASSERT_EQ(received.depth, sent.depth);
    ASSERT_EQ(received.call.import, sent.call.import);
    ASSERT_TRUE(io::same_call(received.call, sent.call));
    ASSERT_EQ(received.value, sent.value);
  }
}

TEST(EventCoder, RefusesWhatNoRunSends) {
  const std::vector<std::vector<uint8_t>> messages{{0x01, 0x02},        // no tag
                                                   {0xa9, 0x01, 0x02},  // no such import
                                                   {0x08, 0x00},        // no steps
                                                   {0x09, 0x01, 0x00},  // back in time
                                                   {0x09, 0x02}};       // no reading
  for (const std::vector<uint8_t>& message : messages) {
    Reader reader(message);
    io::Event event;
    EventCoder().read(reader, many_bindings(), event);
    EXPECT_FALSE(reader.ok()) << ::testing::PrintToString(message);
  }
}

}  // namespace
}  // namespace everett::protocol
