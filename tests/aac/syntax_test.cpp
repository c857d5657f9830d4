#include "codec/aac/syntax.h"

#include <bit>
#include <random>

#include "codec/aac/dynamic_range.h"
#include "codec/aac/layout.h"
#include "codec/aac/low_delay_extensions.h"
#include "codec/format.h"
#include "tests/aac/random_blocks.h"
#include "tests/support/catch.h"

namespace sone::aac::test {
namespace {

using Bytes = std::vector<uint8_t>;
using Catch::Contains;

Result<RawDataBlock> read_block(const AudioSpecificConfig& config, const Bytes& bytes, Crc* crc = nullptr) {
  BitReader reader(bytes);
  RawDataBlock block;
  const Status status = read_raw_data_block(reader, config.parameters(), block, crc);
  if (!status) return status.error();
  CHECK(reader.bits_left() == 0);
  return block;
}

TEST_CASE("a block reads back as it was written") {
  const auto type = GENERATE(ObjectType::main, ObjectType::lc, ObjectType::ssr, ObjectType::ltp);
  for (const int rate : {96000, 64000, 44100, 32000, 22050, 16000, 8000}) {
    const auto config = make_config(type, rate, 7, rate == 32000 && type != ObjectType::ssr ? 960 : 1024);
    const Tools tools{.noise = true, .coupling = true, .gain_control = type == ObjectType::ssr};
    for (RawDataBlock& block : random_blocks(config, tools, 12, rate)) {
      block.elements.emplace_back(*config.program);
      const auto read = read_block(config, write_block(config, block));
      REQUIRE(read);
      REQUIRE((*read == block));
    }
  }
}

TEST_CASE("a low-delay frame reads back as it was written") {
  const auto config =
      make_config(GENERATE(ObjectType::ld, ObjectType::eld), GENERATE(48000, 32000, 16000), 6, GENERATE(512, 480));
  for (const RawDataBlock& block : random_blocks(config, {.noise = true}, 20, 1)) {
    const Bytes bytes = write_block(config, block);
    BitReader reader(bytes);
    RawDataBlock read;
    REQUIRE(read_low_delay_elements(reader, config.parameters(), *layout_of(config), read));
    read_low_delay_extensions(reader, read);
    REQUIRE((read == block));
  }
}

TEST_CASE("a block that is cut anywhere is refused") {
  const auto config = make_config(ObjectType::lc, 44100, 2);
  Bytes bytes = write_block(config, random_blocks(config, {}, 1, 5)[0]);
  while (!bytes.empty()) {
    bytes.pop_back();
    REQUIRE(!read_block(config, bytes));
  }
}

TEST_CASE("illegal side information is named") {
  const auto config = make_config(ObjectType::lc, 44100, 1);
  RawDataBlock block;
  ChannelStream& stream = block.add<ChannelElement>().streams[0];
  stream.info.max_sfb = 1;
  const auto message = [&] { return read_block(config, write_block(config, block)).error().message; };
  SECTION("codebook") {
    stream.codebook[0] = kReservedCodebook;
    CHECK_THAT(message(), Contains("reserved codebook"));
  }
  SECTION("scalefactor") {
    stream.codebook[0] = 1;
    stream.scalefactor[0] = -1;
    CHECK_THAT(message(), Contains("scalefactor"));
  }
  SECTION("prediction") {
    stream.info.prediction = Prediction();
    CHECK_THAT(message(), Contains("profile"));
  }
  SECTION("pulse") {
    stream.pulse = {48, {{31, 1}, {31, 1}, {31, 1}, {31, 1}}};
    CHECK_THAT(message(), Contains("pulse"));
  }
}

TEST_CASE("the CRC covers the start of a pair and of its second channel, padded with zeros") {
  const auto config = make_config(ObjectType::lc, 44100, 2);
  RawDataBlock block;
  auto& pair = block.add<ChannelElement>();
  pair.id = ElementId::cpe;
  pair.streams[0].global_gain = 0x55;
  pair.streams[1].global_gain = 0xC3;
  block.add<FillElement>().payload = {0x10, 0xA5};
  const Bytes bytes = write_block(config, block);

  constexpr size_t kEmptyStreamBits = 8 + 11 + 3;
  Crc wanted = Crc::mpeg();
  wanted.add(bytes, 3, 5 + 2 * kEmptyStreamBits);
  wanted.add({}, 0, 192 - 5 - 2 * kEmptyStreamBits);
  wanted.add(bytes, 8 + kEmptyStreamBits, kEmptyStreamBits);
  wanted.add({}, 0, 128 - kEmptyStreamBits);
  Crc crc = Crc::mpeg();
  REQUIRE(read_block(config, bytes, &crc));
  CHECK(crc.value() == wanted.value());
}

TEST_CASE("padding fills what it is given to within 6 bits") {
  const auto config = make_config(ObjectType::lc, 44100, 1);
  for (int bits = 0; bits < 4500; bits += bits < 200 ? 1 : 13) {
    BitWriter writer;
    write_padding(writer, bits);
    const int spare = bits - static_cast<int>(writer.position());
    REQUIRE((spare >= 0 && spare <= 6));
    write_block_end(writer);
    REQUIRE(read_block(config, {writer.bytes().begin(), writer.bytes().end()}));
  }
}

TEST_CASE("dynamic range data reads back and fills whole bytes") {
  const DynamicRangeInfo full{3, 0x8005, 92, {{10, -127}, {100, 0}, {255, 40}}};
  for (const DynamicRangeInfo& info : {DynamicRangeInfo(), full}) {
    BitWriter writer;
    write_dynamic_range_info(writer, info);
    CHECK(writer.position() % 8 == 4);
    BitReader reader(writer.bytes());
    CHECK((read_dynamic_range_info(reader) == info));
  }
}

TEST_CASE("an AudioSpecificConfig signals SBR and PS in every way") {
  struct Case {
    Bytes bytes;
    Codec codec;
    int core_rate_hz;
    std::optional<bool> sbr;
  };
  const Case cases[] = {{{0x12, 0x10}, Codec::aac, 44100, {}},
                        {{0x12, 0x10, 0x56, 0xE5, 0x00}, Codec::aac, 44100, false},
                        {{0x13, 0x90, 0x56, 0xE5, 0xA0}, Codec::he_aac, 22050, true},
                        {{0x13, 0x88, 0x56, 0xE5, 0xA5, 0x48, 0x80}, Codec::he_aac_v2, 22050, true},
                        {{0x2B, 0x92, 0x08, 0x00}, Codec::he_aac, 22050, true},
                        {{0xEB, 0x8A, 0x08, 0x00}, Codec::he_aac_v2, 22050, true},
                        {{0x0F, 0x80, 0x61, 0xA8, 0x0C}, Codec::aac_main, 50000, {}}};
  for (const Case& each : cases) {
    const auto config = read_audio_specific_config(each.bytes);
    REQUIRE(config);
    CHECK(config->codec() == each.codec);
    CHECK(config->sample_rate_hz == each.core_rate_hz);
    CHECK((config->sbr == each.sbr));
    CHECK(config->sbr_sample_rate_hz == (each.sbr == true ? 44100 : 0));
    CHECK(write_audio_specific_config(*config) == each.bytes);
  }
}

TEST_CASE("low-delay configurations are read and written as others write them") {
  const auto [bytes, codec, frame_length, core_hz, sbr_hz] = GENERATE(table<Bytes, Codec, int, int, int>({
      {{0xBA, 0x31, 0x00}, Codec::aac_ld, 512, 44100, 0},
      {{0xBB, 0x0D, 0x00}, Codec::aac_ld, 480, 24000, 0},
      {{0xF8, 0xE8, 0x50, 0x00}, Codec::aac_eld, 480, 44100, 0},
      {{0xF8, 0xEC, 0x51, 0x28, 0xA0, 0x00}, Codec::aac_eld, 480, 24000, 24000},
      {{0xF8, 0xEE, 0x31, 0xAF, 0x00, 0x00}, Codec::aac_eld, 480, 22050, 44100},
  }));
  const auto config = read_audio_specific_config(bytes);
  REQUIRE(config);
  CHECK(std::tuple(config->codec(), config->frame_length, config->sample_rate_hz, config->sbr_sample_rate_hz) ==
        std::tuple(codec, frame_length, core_hz, sbr_hz));
  CHECK(write_audio_specific_config(*config) == bytes);
}

TEST_CASE("other object types are refused by name") {
  const auto message = [](const Bytes& bytes) { return read_audio_specific_config(bytes).error().message; };
  CHECK_THAT(message({0x8A, 0x10}), Contains("ER AAC-LC"));
  CHECK_THAT(message({0xBA, 0x11, 0x80}), Contains("VCB11"));
  CHECK_THAT(message({0xBA, 0x11, 0x40}), Contains("RVLC"));
  CHECK_THAT(message({0xF8, 0xE8, 0x42, 0x00}), Contains("HCR"));
  CHECK_THAT(message({0xBA, 0x11, 0x04}), Contains("epConfig 1"));
  CHECK_THAT(message({0xF8, 0xE6, 0x20, 0x24, 0x33, 0xA7, 0x08, 0x00, 0x00}), Contains("AAC-ELD v2"));
  CHECK_THAT(message({0xF9, 0x48, 0x40}), Contains("xHE-AAC"));
  CHECK_THAT(message({0x12}), Contains("cut short"));
  CHECK_THAT(message({0x16, 0x90}), Contains("sample rate"));
}

Layout layout_after_transport(int channels, uint32_t mask) {
  auto config = make_config(ObjectType::lc, 48000, 1);
  describe_channels(channels, mask, config);
  return *layout_of(*read_audio_specific_config(write_audio_specific_config(config)));
}

std::vector<int> pcm_order(const Layout& layout) {
  std::vector<int> order;
  for (const LayoutElement& element : layout.elements) {
    order.insert(order.end(), element.pcm_channel.begin(), element.pcm_channel.begin() + element.channels());
  }
  return order;
}

TEST_CASE("the usual layouts map to AAC's order") {
  CHECK(pcm_order(layout_after_transport(6, 0x3F)) == std::vector{2, 0, 1, 4, 5, 3});
  CHECK(layout_after_transport(6, 0x60F).channel_mask == 0x3F);
  CHECK(pcm_order(layout_after_transport(8, 0x63F)) == std::vector{2, 0, 1, 6, 7, 4, 5, 3});
  CHECK(pcm_order(layout_after_transport(8, 0xFF)) == std::vector{2, 6, 7, 0, 1, 4, 5, 3});
  CHECK(make_config(ObjectType::lc, 48000, 6).channel_configuration == 6);
  CHECK(make_config(ObjectType::lc, 48000, 4).program->comment.empty());
}

TEST_CASE("every channel mask survives") {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    const uint32_t mask = random() & (round % 2 == 0 ? 0x3FFFF : 0x7FF);
    const int channels = std::popcount(mask);
    if (channels < 2 || (mask | speaker::kLowFrequency) == 0x60F) continue;
    const Layout layout = layout_after_transport(channels, mask);
    REQUIRE(layout.channel_mask == mask);
    std::vector<int> order = pcm_order(layout);
    std::ranges::sort(order);
    REQUIRE((order.back() == channels - 1 && std::ranges::adjacent_find(order) == order.end()));
  }
}

TEST_CASE("channels without positions keep their order") {
  for (int channels = 9; channels <= kMaxChannels; ++channels) {
    const Layout layout = layout_after_transport(channels, 0);
    CHECK(layout.channels == channels);
    CHECK(layout.channel_mask == 0);
    CHECK(std::ranges::is_sorted(pcm_order(layout)));
  }
}

}  // namespace
}  // namespace sone::aac::test
