#include "device/protocol/channel.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "tests/link/noise.hpp"

namespace everett::protocol {
namespace {

using Message = std::vector<uint8_t>;
using ::testing::ElementsAre;

constexpr Session kSession{0x12345678};

struct Wire final : ByteSink {
  void write(Bytes more) override { bytes.insert(bytes.end(), more.begin(), more.end()); }
  std::vector<uint8_t> bytes;
};

// One end of a channel, which keeps what it has received.
struct End {
  End() { channel.open(kSession); }
  void hear(Bytes bytes) {
    for (const uint8_t byte : bytes) {
      channel.take(byte);
      const Bytes message = is_listening ? channel.receive() : Bytes();
      if (!message.empty()) received.emplace_back(message.begin(), message.end());
    }
    channel.acknowledge();
  }
  std::vector<uint8_t> said() { return std::exchange(wire.bytes, {}); }

  Wire wire;
  Channel channel{wire};
  bool is_listening = true;
  std::vector<Message> received;
};

int good_frames_in(Bytes bytes, Session session) {
  FrameReader reader;
  int count = 0;
  for (const uint8_t byte : bytes)
    count += reader.take(byte, session) >= FrameReader::Result::kFrame;
  return count;
}

TEST(Frame, TheChecksumHasItsCatalogueValue) {
  EXPECT_EQ(crc24(std::array<uint8_t, 9>{'1', '2', '3', '4', '5', '6', '7', '8', '9'}), 0x7979bdU);
}

TEST(Frame, TheGreetingKeepsItsShape) {
  Wire wire;
  write_greeting(wire, {Greeting::Kind::kOpen, 9, kSession});
  const Message body{0xff, 1, 9, 0x78, 0x56, 0x34, 0x12};
  const uint32_t crc = crc24(body) ^ 0xffffff;
  EXPECT_THAT(wire.bytes, ElementsAre(0xc0, 0xff, 1, 9, 0x78, 0x56, 0x34, 0x12, crc >> 16,
                                      crc >> 8 & 0xff, crc & 0xff, 0xc0));
}

TEST(Frame, NoSingleChangedByteGetsThrough) {
  Message payload(40);
  std::iota(payload.begin(), payload.end(), 0xb8);  // takes in both special bytes
  Wire wire;
  write_frame(wire, kSession, {0, payload});
  ASSERT_EQ(good_frames_in(wire.bytes, kSession), 1);
  for (uint8_t& byte : wire.bytes) {
    for (int flips = 1; flips < 256; ++flips) {
      byte ^= flips;
      ASSERT_EQ(good_frames_in(wire.bytes, kSession), 0);
      byte ^= flips;
    }
  }
}

// Sessions vary the checksum, so that its bytes take every value.
TEST(Frame, NoLostOrAddedByteGetsThrough) {
  for (uint32_t number = 1; number < 2000; ++number) {
    const Session session{number};
    Wire wire;
    write_frame(wire, session, {0, Message{2, static_cast<uint8_t>(number), 0}});
    for (size_t place = 0; place < wire.bytes.size(); ++place) {
      Message shorter = wire.bytes;
      shorter.erase(shorter.begin() + place);
      ASSERT_EQ(good_frames_in(shorter, session), 0) << number << " without byte " << place;
      for (const uint8_t added : Message{0, 0xff, wire.bytes[place]}) {
        if (added == 0xc0) continue;  // a second delimiter does no harm
        Message longer = wire.bytes;
        longer.insert(longer.begin() + place, added);
        ASSERT_EQ(good_frames_in(longer, session), 0) << number << " with more at " << place;
      }
    }
  }
}

TEST(Frame, OneFromAnotherSessionIsNoise) {
  Wire wire;
  write_frame(wire, kSession, {0, Message{1, 2, 3}});
  EXPECT_EQ(good_frames_in(wire.bytes, Session{0x12345679}), 0);
}

TEST(Channel, AMessageWithNothingToEscapeCostsFiveBytesMore) {
  End end;
  end.channel.send(Message{66, 7, 3, 20, 2});
  EXPECT_EQ(end.said().size(), 10U);
}

TEST(Channel, ARepeatedRequestArrivesOnce) {
  End host;
  End device;
  host.channel.send(Message{7});
  device.hear(host.said());
  device.said();  // the acknowledgement is lost
  host.channel.prod();
  device.hear(host.said());
  host.hear(device.said());
  EXPECT_THAT(device.received, ElementsAre(Message{7}));
  EXPECT_TRUE(host.channel.is_settled());
}

TEST(Channel, ALostFrameIsAskedForWithoutATimer) {
  End host;
  End device;
  device.channel.send(Message{1});
  device.said();
  device.channel.send(Message{2});
  host.hear(device.said());
  device.hear(host.said());
  host.hear(device.said());
  EXPECT_THAT(host.received, ElementsAre(Message{1}, Message{2}));
}

TEST(Channel, NoiseIsAnsweredOnlyOnce) {
  End device;
  device.hear(Message{1, 2, 0xc0});
  EXPECT_FALSE(device.said().empty());
  device.hear(Message{3, 4, 0xc0, 5, 0xc0});
  EXPECT_TRUE(device.said().empty());
}

TEST(Channel, EveryMessageArrivesOnceAndInOrderOverAnyNoise) {
  for (const uint32_t per_million : {0, 300, 3000}) {
    SCOPED_TRACE(per_million);
    constexpr size_t kMessages = 1500;
    std::mt19937 random(per_million);
    testing::Noise noise(per_million, per_million);
    std::array<End, 2> ends;
    std::array<std::vector<Message>, 2> sent;
    const auto is_done = [&] {
      return ends[0].received.size() == kMessages && ends[1].received.size() == kMessages;
    };
    for (int turn = 0; turn < 1'000'000 && !is_done(); ++turn) {
      const size_t side = random() % 2;
      End& end = ends[side];
      if (random() % 2 == 0 && end.channel.has_room() && sent[side].size() < kMessages) {
        Message& message = sent[side].emplace_back(1 + random() % (random() % 8 == 0 ? 240 : 12));
        for (uint8_t& byte : message) byte = static_cast<uint8_t>(random());
        end.channel.send(message);
      } else if (random() % 16 == 0) {
        ends[0].channel.prod();
      } else {
        end.is_listening = random() % 4 != 0;
        end.hear(noise.spoil(ends[1 - side].said()));
      }
    }
    EXPECT_TRUE(ends[0].received == sent[1]);
    EXPECT_TRUE(ends[1].received == sent[0]);
    EXPECT_TRUE(is_done());
  }
}

}  // namespace
}  // namespace everett::protocol
