// The containers by themselves: packets of random bytes go in, and the same must come out.

#include <algorithm>
#include <random>

#include "codec/aac/layout.h"
#include "codec/container/adts.h"
#include "codec/container/limits.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_movie_writer.h"
#include "codec/container/stream_reader.h"
#include "codec/mpa/header.h"
#include "encoder/transport/containers.h"
#include "tests/support/catch.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

using namespace container;
using Packets = std::vector<Stream>;

constexpr int kDelay = 1105;

Stream random_bytes(size_t count, uint32_t seed) {
  std::mt19937 random(seed);
  Stream bytes(count);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(random());
  return bytes;
}

Stream text(std::string_view letters) { return {letters.begin(), letters.end()}; }

Stream join(const Packets& parts) {
  ByteWriter whole;
  for (const Stream& part : parts) whole.append(part);
  return {whole.bytes().begin(), whole.bytes().end()};
}

Packets aac_packets(size_t count) {
  Packets packets;
  for (uint32_t i = 0; i < count; ++i) packets.push_back(random_bytes(1 + i * 255 / 2 % 700, i));
  return packets;
}

/// Layer III frames of one size, give or take their padding.
Packets mp3_packets(size_t count, int bitrate_index = 9) {
  mpa::Header header = *mpa::header_for(3, 44100);
  header.bitrate_index = bitrate_index;
  Packets packets;
  for (uint32_t i = 0; i < count; ++i) {
    header.padding_bit = i % 3 != 0;
    packets.push_back(random_bytes(header.frame_bytes_at(bitrate_index == 0 ? 401000 : header.bitrate_bps()), i));
    std::ranges::copy(mpa::header_bytes(header), packets.back().begin());
  }
  return packets;
}

aac::AudioSpecificConfig stereo_config() {
  aac::AudioSpecificConfig config;
  config.sample_rate_hz = 44100;
  config.channel_configuration = 2;
  return config;
}

template <typename Sink = MemorySink>
Stream mux(Container container, const Packets& packets, int64_t input_samples = 0,
           const aac::AudioSpecificConfig& stream = stereo_config()) {
  const bool is_mp3 = container == Container::mpa;
  const EncoderInfo info{is_mp3 ? 1152 : 1024, kDelay, 16000, aac::write_audio_specific_config(stream)};
  Sink sink;
  transport::Output output(sink);
  const auto muxer = transport::make_muxer(quick_config(is_mp3 ? Codec::mp3 : Codec::aac, container), info, output);
  (*muxer)->set_length(input_samples);
  bool ok = true;
  for (const Stream& packet : packets) ok = ok && (*muxer)->write({packet, std::nullopt});
  REQUIRE((ok && (*muxer)->finish() && output.flush()));
  return sink.bytes();
}

struct Walked {
  Packets packets;  // a lost one is empty
  uint64_t junk_bytes = 0;
  bool is_cut_off = false;
  std::optional<Error> error;
  Trim trim;
  SharedAacConfig aac;
};

/// With `unpushed`, the input gets those bytes one by one.
Walked walk(Input input, Bytes unpushed = {}) {
  StreamReader reader(input);
  Walked walked;
  for (;;) {
    const Result<Item> item = reader.next();
    if (!item) walked.error = item.error();
    if (!item || item->kind == Item::Kind::end) return walked;
    if (item->kind == Item::Kind::pending) {
      unpushed.empty() ? input.close() : input.push(unpushed.first(1));
      unpushed = after(unpushed, 1);
    }
    walked.junk_bytes += item->junk_bytes;
    walked.is_cut_off |= item->kind == Item::Kind::cut_off;
    if (!item->takes_time()) continue;
    walked.packets.emplace_back(item->bytes.begin(), item->bytes.end());
    walked.trim = reader.demuxer().trim();
    walked.aac = item->aac;
  }
}

/// As a file, after checking that a pipe and pushed bytes give the same.
Walked demux(const Stream& stream) {
  MemorySource file(stream);
  PipeSource pipe(stream);
  const Walked walked = walk(Input(file));
  for (const Walked& other : {walk(Input(pipe)), walk(Input(), stream)}) {
    REQUIRE((other.packets == walked.packets && other.junk_bytes == walked.junk_bytes &&
             other.is_cut_off == walked.is_cut_off && other.error.has_value() == walked.error.has_value() &&
             (walked.is_cut_off || other.trim.length_ticks == walked.trim.length_ticks)));
  }
  return walked;
}

bool is_whole(const Walked& walked, const Packets& packets) {
  return walked.packets == packets && walked.junk_bytes == 0 && !walked.is_cut_off && !walked.error;
}

std::string refusal(const Stream& stream) { return demux(stream).error.value_or(Error()).message; }

Stream id3v2(const Stream& body) {
  Stream header = text(std::string_view("ID3\3\0\0", 6));
  for (const int shift : {21, 14, 7, 0}) header.push_back(body.size() >> shift & 0x7F);
  return join({header, body});
}

Stream ape_block(size_t item_bytes, bool is_header) {
  Stream block = text("APETAGEX");
  block.resize(32);
  for (int i = 0; i < 4; ++i) block[12 + i] = static_cast<uint8_t>((item_bytes + 32) >> (8 * i));
  block[23] = is_header ? 0xA0 : 0;
  return block;
}

TEST_CASE("every container gives back its packets, however few") {
  for (const size_t count : {1, 2, 3, 130}) {
    INFO(count << " packets");
    const auto length = static_cast<int64_t>(count * 1024 - 3);
    for (const Container container : {Container::adts, Container::latm, Container::mp4}) {
      const Walked walked = demux(mux(container, aac_packets(count), std::max<int64_t>(0, length - kDelay)));
      CHECK(is_whole(walked, aac_packets(count)));
      CHECK((walked.aac && *walked.aac == stereo_config()));
    }
    CHECK(is_whole(demux(mux(Container::mpa, mp3_packets(count))), mp3_packets(count)));
    CHECK(is_whole(demux(join(mp3_packets(count))), mp3_packets(count)));
    CHECK(is_whole(demux(join(mp3_packets(count, 0))), mp3_packets(count, 0)));
  }
}

TEST_CASE("MP4 and MP3 state the delay and the length; MP4 does so on a pipe too") {
  for (const int64_t length : {0, 1, 2 * 1024 - kDelay, 128 * 1024 - kDelay, 128 * 1024 - kDelay + 1}) {
    const Packets aac = aac_packets((length + kDelay + 1023) / 1024);
    const Packets mp3 = mp3_packets((length + kDelay + 1151) / 1152);
    for (const Stream& stream : {mux(Container::mp4, aac, length), mux<PipeSink>(Container::mp4, aac, length),
                                 mux(Container::mpa, mp3, length)}) {
      const Trim trim = demux(stream).trim;
      CHECK((trim.ticks_per_second == 44100 && trim.delay_ticks == kDelay && trim.length_ticks == length));
    }
    const Trim piped = demux(mux<PipeSink>(Container::mpa, mp3, length)).trim;
    CHECK((piped.delay_ticks == kDelay && !piped.length_ticks));
  }
}

TEST_CASE("either of MP4's two gapless records is enough") {
  for (const std::string_view record : {"elst", "iTunSMPB"}) {
    Stream stream = mux(Container::mp4, aac_packets(5), 3210);
    stream[as_text(stream).find(record)] = '_';
    const Trim trim = demux(stream).trim;
    CHECK((trim.delay_ticks == kDelay && trim.length_ticks == 3210));
  }
}

TEST_CASE("LATM carries each way of signalling SBR") {
  for (const bool hierarchical : {false, true}) {
    aac::AudioSpecificConfig config = stereo_config();
    config.sbr = true;
    config.sbr_sample_rate_hz = 88200;
    config.hierarchical = hierarchical;
    CHECK((*demux(mux(Container::latm, aac_packets(3), 0, config)).aac == config));
  }
}

TEST_CASE("an ADTS header reads as it was written") {
  const AdtsHeader header{true, true, 2, 11, 6, 8191, 0x123, 4};
  BitWriter writer;
  write_adts_header(writer, header);
  CHECK((parse_adts_header(writer.bytes()) == header));
}

TEST_CASE("tags are skipped wherever they are, even if they hold frames") {
  const Packets packets = mp3_packets(6);
  const Stream audio = join(packets);
  const Stream id3v1 = join({text("TAG"), Stream(125, ' ')});
  const Packets tags = {id3v2(audio),
                        join({id3v2(Stream(200000)), Stream(77)}),
                        id3v1,
                        join({text("TAG+"), Stream(223, ' '), id3v1}),
                        join({ape_block(audio.size(), true), audio, ape_block(audio.size(), false), id3v1}),
                        join({Stream(500, 'x'), ape_block(500, false)}),
                        join({text("LYRICSBEGIN"), audio, text("002515LYRICS200"), id3v1})};
  Packets twice = packets;
  twice.insert(twice.end(), packets.begin(), packets.end());
  for (const Stream& tag : tags) CHECK(is_whole(demux(join({tag, audio, tag, audio, tag})), twice));
  CHECK(is_whole(demux(join({id3v2(audio), mux(Container::adts, aac_packets(4))})), aac_packets(4)));
}

TEST_CASE("junk is counted, and takes time only where it has replaced frames") {
  Packets packets = mp3_packets(30);
  Packets parts = packets;
  for (const int at : {30, 15, 0}) parts.insert(parts.begin() + at, random_bytes(1000, at));
  const Walked with_junk = demux(join(parts));
  CHECK((with_junk.packets == packets && with_junk.junk_bytes == 3000));

  parts = packets;
  for (const int lost : {10, 11, 12}) std::ranges::fill(parts[lost], 0);
  parts[20].resize(100);
  parts[29].resize(100);
  for (const int lost : {10, 11, 12, 20}) packets[lost].clear();
  packets.pop_back();
  const Walked damaged = demux(join(parts));
  CHECK((damaged.packets == packets && damaged.is_cut_off));
}

TEST_CASE("a file that ends before its stated length is cut off") {
  Stream mp3 = mux(Container::mpa, mp3_packets(9), 9000);
  mp3.resize(mp3.size() - join(mp3_packets(3)).size());
  CHECK(demux(mp3).is_cut_off);
  Stream fragments = mux<PipeSink>(Container::mp4, aac_packets(9), 8000);
  fragments.pop_back();
  CHECK(demux(fragments).is_cut_off);
  Stream mp4 = mux(Container::mp4, aac_packets(9), 8000);
  mp4.resize(mp4.size() / 2);
  CHECK_THAT(refusal(mp4), Catch::Contains("no index"));
}

TEST_CASE("MP3 in WAV ends with its data chunk") {
  const Stream audio = join(mp3_packets(3));
  const auto wav = [&](char format) {
    const Stream size = {static_cast<uint8_t>(audio.size()), static_cast<uint8_t>(audio.size() >> 8), 0, 0};
    return join({text("RIFF....WAVEfmt "),
                 {3, 0, 0, 0, static_cast<uint8_t>(format), 0, 0, 0},
                 text("data"),
                 size,
                 audio,
                 text("LIST"),
                 audio});
  };
  CHECK(is_whole(demux(wav(0x55)), mp3_packets(3)));
  CHECK_THAT(refusal(wav(1)), Catch::Contains("WAV"));
}

TEST_CASE("a stream may be a single frame, and be cut short just after it") {
  const Stream frames = join(mp3_packets(2));
  for (const int bytes : {417, 418, 421, 600})
    CHECK(demux(Stream(frames.begin(), frames.begin() + bytes)).packets.size() == 1);
}

TEST_CASE("what is not ours is refused by name") {
  CHECK_THAT(refusal({}), Catch::Contains("empty"));
  CHECK_THAT(refusal(id3v2(Stream(10))), Catch::Contains("no audio"));
  CHECK_THAT(refusal(random_bytes(200000, 1)), Catch::Contains("no MPEG audio or AAC"));
  CHECK_THAT(refusal(join({text("OggS"), join(mp3_packets(9))})), Catch::Contains("Ogg"));
  Stream capture(2000);
  for (size_t sync = 77; sync < capture.size(); sync += 188) capture[sync] = 'G';
  CHECK_THAT(refusal(capture), Catch::Contains("transport stream"));
  for (const auto& [entry, name] : {std::pair("alac", "Apple Lossless"), std::pair("enca", "protected")}) {
    Stream stream = mux(Container::mp4, aac_packets(2), 1);
    std::copy_n(entry, 4, &stream[as_text(stream).find("mp4a")]);
    CHECK_THAT(refusal(stream), Catch::Contains(name));
  }
}

/// `front`, zeros up to `back_offset`, and `back`, without the memory for it.
class SparseSource final : public ByteSource {
 public:
  SparseSource(Bytes front, uint64_t back_offset, Bytes back, bool can_seek)
      : front_(front), back_(back), back_offset_(back_offset), can_seek_(can_seek) {}

  Result<size_t> read(std::span<uint8_t> bytes) override {
    const bool in_hole = position_ >= front_.size() && position_ < back_offset_;
    const Bytes stored = position_ < back_offset_ ? after(front_, position_) : after(back_, position_ - back_offset_);
    const size_t count = std::min<uint64_t>(bytes.size(), in_hole ? back_offset_ - position_ : stored.size());
    in_hole ? std::fill_n(bytes.begin(), count, 0) : std::copy_n(stored.begin(), count, bytes.begin());
    position_ += count;
    return count;
  }
  std::optional<uint64_t> size() const override {
    return can_seek_ ? std::optional(back_offset_ + back_.size()) : std::nullopt;
  }
  Status seek(uint64_t offset) override {
    position_ = offset;
    return {};
  }

 private:
  Bytes front_, back_;
  uint64_t back_offset_, position_ = 0;
  bool can_seek_;
};

TEST_CASE("MP4 has room for audio past 4 GiB, which a pipe cannot hold") {
  constexpr uint64_t kAudioOffset = uint64_t{5} << 30;
  const Packets packets = aac_packets(100);
  mp4::Movie movie;
  movie.entry = {{44100, 2, 0}, aac::write_audio_specific_config(stereo_config())};
  movie.frame_length = 1024;
  movie.input_samples = 100 * 1024;
  movie.first_packet_offset = kAudioOffset;
  ByteWriter front, back;
  for (const Stream& packet : packets) movie.packet_sizes.push_back(static_cast<uint16_t>(packet.size()));
  back.append(join(packets));
  front.number(1, 4);
  front.text("mdat");
  front.number(kAudioOffset + back.size(), 8);
  mp4::write_movie(back, movie);

  SparseSource file(front.bytes(), kAudioOffset, back.bytes(), true);
  CHECK(is_whole(walk(Input(file)), packets));
  SparseSource pipe(front.bytes(), kAudioOffset, back.bytes(), false);
  CHECK(walk(Input(pipe)).error.value().code == ErrorCode::limit_exceeded);
}

TEST_CASE("a pipe refuses bytes that it has passed, whether or not they are still at hand") {
  const Stream stream = random_bytes(100, 1);
  PipeSource pipe(stream);
  Input input(pipe);
  REQUIRE(input.at(0, 100).size() == 100);
  input.release(50);
  input.release(0);
  CHECK(input.at(49, 1).empty());
  CHECK(input.failure().value().code == ErrorCode::unsupported);
}

TEST_CASE("an input that waits for bytes draws no conclusion from what is asked of it meanwhile") {
  Input input;
  CHECK(input.at(0, 8).empty());
  CHECK(input.at(uint64_t{1} << 40, 8).empty());
  input.push(random_bytes(8, 1));
  CHECK(input.resume());
}

TEST_CASE("input past a limit is refused as such") {
  const auto is_over_limit = [](const Stream& front) {
    SparseSource endless(front, uint64_t{1} << 40, {}, true);
    return walk(Input(endless)).error.value().code == ErrorCode::limit_exceeded;
  };
  CHECK(is_over_limit(text("junk")));
  CHECK(is_over_limit(text("RIFF....WAVE")));
  CHECK(is_over_limit(join({{0x7F, 0, 0, 0}, text("moov")})));
  Stream fragments = mux<PipeSink>(Container::mp4, aac_packets(2), 1);
  fragments[as_text(fragments).find("trun") + 8] = 0x7F;  // sample_count
  CHECK(is_over_limit(fragments));
}

}  // namespace
}  // namespace sone::test
