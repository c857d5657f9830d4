// Containers around a live encoder: when bytes reach the sink, and what the headers say.

#include <algorithm>
#include <numeric>

#include "codec/container/info_frame.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_fragment_writer.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using namespace container;
using Catch::Contains;

constexpr size_t kSecond = 44100;

/// A pipe that keeps each write apart.
class WriteLog final : public ByteSink {
 public:
  Status write(std::span<const uint8_t> bytes) override {
    writes.emplace_back(bytes.begin(), bytes.end());
    return {};
  }

  Stream joined(size_t first = 0) const {
    Stream stream;
    for (const Stream& part : std::span(writes).subspan(first)) stream.insert(stream.end(), part.begin(), part.end());
    return stream;
  }

  std::vector<Stream> writes;
};

EncoderConfig live_config(Codec codec, Container container) {
  EncoderConfig config = quick_config(codec, container);
  config.live = true;
  return config;
}

FileEncoder open(const EncoderConfig& config, ByteSink& sink) {
  Result<FileEncoder> encoder = FileEncoder::create(config, sink);
  if (!encoder) FAIL(encoder.error().message);
  return std::move(*encoder);
}

void feed(FileEncoder& encoder, size_t samples) { REQUIRE(encoder.write(music(samples, 44100, 2))); }

/// The size of each packet of each fragment.
std::vector<std::vector<uint32_t>> fragments_of(Bytes boxes) {
  std::vector<std::vector<uint32_t>> fragments;
  while (const std::optional<mp4::Box> box = mp4::take_box(boxes)) {
    if (box->type != "moof") continue;
    mp4::FieldReader run(mp4::find_box(box->body, "traf/trun"));
    const bool has_durations = (run.word() & mp4::trun::kSampleDuration) != 0;
    std::vector<uint32_t>& sizes = fragments.emplace_back(run.word());
    run.skip(4);  // data_offset
    for (uint32_t& size : sizes) size = static_cast<uint32_t>(run.number(has_durations ? 8 : 4));
  }
  return fragments;
}

struct StatedRates {
  explicit StatedRates(Bytes file) {
    constexpr size_t kFromTypeToBufferSize = 4 + 4 + 5 + 3 + 5 + 2;
    mp4::FieldReader fields(after(file, as_text(file).find("esds") + kFromTypeToBufferSize));
    buffer_bytes = fields.number(3);
    peak_bps = fields.word();
    average_bps = fields.word();
  }

  uint64_t buffer_bytes, peak_bps, average_bps;
};

TEST_CASE("each live packet is one write, within the stated wait") {
  for (const auto& [codec, container] : {std::pair(Codec::aac, Container::adts),
                                         {Codec::he_aac, Container::latm},
                                         {Codec::mp2, Container::mpa},
                                         {Codec::mp3, Container::mpa},
                                         {Codec::aac, Container::mp4}}) {
    INFO(name(codec) << " in " << name(container));
    EncoderConfig config = live_config(codec, container);
    if (container == Container::mp4) config.fragment_ms = 1;
    WriteLog sink;
    FileEncoder encoder = open(config, sink);
    const EncoderInfo info = encoder.info();
    feed(encoder, 2 * kSecond);
    const int header_writes = container == Container::mp4 ? 1 : 0;
    const auto packets = [&] { return std::ssize(sink.writes) - header_writes; };
    const auto playable = [&] { return packets() * info.frame_length - info.delay_samples; };
    CHECK(encoder.input_samples() - playable() <= info.max_wait_samples.value());
    REQUIRE(encoder.finish());
    CHECK(playable() == encoder.input_samples() + encoder.padding_samples());
    CHECK(play(sink.joined(), {.strict = true}).error.has_value() == false);
  }
}

TEST_CASE("a live FileEncoder takes none of a buffer that it refuses") {
  WriteLog sink;
  FileEncoder encoder = open(live_config(Codec::aac, Container::adts), sink);
  std::vector<float> pcm(20000);
  CHECK(!encoder.write(std::span(pcm).first(19999)));
  pcm.back() = NAN;
  CHECK_THAT(encoder.write(pcm).error().message, Contains("sample 9999"));
  CHECK((encoder.input_samples() == 0 && sink.writes.empty()));
}

TEST_CASE("a decoder can start at a requested join point") {
  for (const auto& [codec, container] : {std::pair(Codec::he_aac_v2, Container::latm),
                                         {Codec::he_aac, Container::adts},
                                         {Codec::mp3, Container::mpa},
                                         {Codec::aac, Container::mp4}}) {
    INFO(name(codec) << " in " << name(container));
    WriteLog sink;
    FileEncoder encoder = open(live_config(codec, container), sink);
    feed(encoder, 11000);
    REQUIRE(encoder.request_join_point());
    const size_t join = sink.writes.size();
    feed(encoder, 20000);
    REQUIRE(encoder.finish());

    Stream tail = sink.joined(join);
    if (container == Container::mp4) {
      CHECK(fragments_of(sink.joined()).front().size() < 15);
      tail.insert(tail.begin(), sink.writes.front().begin(), sink.writes.front().end());
    }
    const Played played = play(tail, {.strict = true, .gapless = false});
    CHECK(!played.error);
    CHECK(played.info.codec == codec);
    CHECK(played.pcm.size() > 2 * 20000);
  }
}

TEST_CASE("a live MP3's first frame is Info, Xing after a change of bitrate, and audio on a pipe") {
  const auto record = [](auto sink, int later_bps) {
    FileEncoder encoder = open(live_config(Codec::mp3, Container::mpa), sink);
    feed(encoder, 20000);
    REQUIRE(encoder.set_bitrate(later_bps));
    feed(encoder, 20000);
    REQUIRE(encoder.finish());
    return sink.bytes();
  };
  constexpr size_t kNameOffset = 36;
  const Stream steady = record(MemorySink(), 128000), changed = record(MemorySink(), 192000);
  CHECK(has_text(steady, kNameOffset, "Info"));
  CHECK(has_text(changed, kNameOffset, "Xing"));
  CHECK(play(changed).pcm.size() == 2 * 40000);
  const Stream piped = record(PipeSink(), 192000);
  CHECK(!parse_info_frame(*mpa::parse_header(piped), piped));
  CHECK(std::ranges::equal(piped, Bytes(changed).last(piped.size())));
}

TEST_CASE("fragments have the length that is asked for, and brands that allow them") {
  for (const auto& [live, fragment_ms, packets] : {std::tuple(true, 0, 22U), {true, 1, 1U}, {false, 100, 4U}}) {
    EncoderConfig config = quick_config(Codec::aac, Container::mp4);
    config.live = live;
    config.fragment_ms = fragment_ms;
    const Stream file = encode_music(config, kSecond);
    const auto fragments = fragments_of(file);
    REQUIRE(fragments.size() > 1);
    for (const auto& sizes : std::span(fragments).first(fragments.size() - 1)) CHECK(sizes.size() == packets);
    CHECK(as_text(mp4::find_box(file, "ftyp")) == std::string_view("iso6\0\0\0\0iso5iso6", 16));
    CHECK(play(file).pcm.size() == 2 * kSecond);
    CHECK(decode_with_ffmpeg(file, "m4a").size() >= 2 * kSecond);
  }
}

TEST_CASE("a fragment's header fits the room that is reserved for it") {
  ByteWriter writer;
  mp4::write_fragment_header(writer, {.frame_length = 1024, .packet_sizes = {1, 2, 3}, .media_duration = 3000});
  CHECK(writer.size() == mp4::most_fragment_header_bytes(3));
}

TEST_CASE("fragmented MP4 states its measured rates, or on a pipe what the settings promise") {
  EncoderConfig config = live_config(Codec::aac, Container::mp4);
  const auto record = [&](auto sink) {
    FileEncoder encoder = open(config, sink);
    feed(encoder, 2 * kSecond);
    REQUIRE(encoder.finish());
    return sink.bytes();
  };
  for (const RateMode mode : {RateMode::constant, RateMode::quality}) {
    config.rate_mode = mode;
    const Stream file = record(MemorySink());
    std::vector<uint32_t> sizes;
    for (const auto& fragment : fragments_of(file)) sizes.insert(sizes.end(), fragment.begin(), fragment.end());
    const double average_bps = std::accumulate(sizes.begin(), sizes.end(), 0.0) * 8 * 44100 / 1024 / std::ssize(sizes);

    const StatedRates measured(file), promised(record(PipeSink()));
    CHECK(measured.buffer_bytes == std::ranges::max(sizes));
    CHECK(measured.average_bps == Approx(average_bps).margin(1));
    CHECK(measured.peak_bps >= measured.average_bps);
    CHECK(promised.average_bps == (mode == RateMode::constant ? 128000 : 0));
    CHECK((promised.peak_bps >= measured.peak_bps && promised.buffer_bytes >= measured.buffer_bytes));
  }
}

TEST_CASE("a fragment length that cannot work is refused") {
  EncoderConfig config = quick_config(Codec::aac, Container::mp4);
  for (const int fragment_ms : {-1, 60001}) {
    config.fragment_ms = fragment_ms;
    CHECK_THAT(encode_all({}, config).error().message, Contains("1 to 60000 ms"));
  }
}

}  // namespace
}  // namespace sone::test
