#include "codec/container/mp4_movie_writer.h"

#include <algorithm>

#include "codec/container/itunes_gapless.h"

namespace sone::container::mp4 {
namespace {

constexpr uint32_t kUnity = 0x10000;  // in 16.16
constexpr int kFullVolume = 0x100;
/// About a second: what a player reads at a time.
constexpr size_t kPacketsPerChunk = 48;

void write_time(ByteWriter& writer, int time_version, int64_t ticks) {
  writer.number(ticks, time_version == 1 ? 8 : 4);
}

/// No date, so that the same input always gives the same file.
void write_dates(ByteWriter& writer, int time_version) { writer.zeros(time_version == 1 ? 16 : 8); }

class MovieWriter {
 public:
  MovieWriter(ByteWriter& writer, const Movie& movie)
      : writer_(writer),
        movie_(movie),
        samples_(movie.packet_sizes.size()),
        track_{.duration = movie.input_samples,
               .media_timescale = static_cast<uint32_t>(movie.entry.format.sample_rate_hz / movie.samples_per_tick),
               .media_duration = movie.is_fragmented ? 0 : ticks(movie.delay_samples + movie.input_samples),
               .time_version = movie.delay_samples + movie.input_samples > INT32_MAX ? 1 : 0} {}

  void write() {
    const OpenBox moov(writer_, "moov");
    write_mvhd();
    {
      const OpenBox trak(writer_, "trak");
      track_.write_tkhd(writer_);
      track_.write_edts(writer_, stated_delay());
      write_media();
    }
    movie_.is_fragmented ? write_mvex() : write_itunes_gapless();
  }

 private:
  void words(std::initializer_list<uint64_t> values) { write_words(writer_, values); }
  int64_t ticks(int64_t samples) const { return (samples + movie_.samples_per_tick - 1) / movie_.samples_per_tick; }
  int64_t stated_delay() const { return ticks(movie_.delay_samples - movie_.unstated_delay_samples); }

  void write_mvhd() {
    const OpenBox mvhd(writer_, "mvhd", track_.time_version);
    write_dates(writer_, track_.time_version);
    writer_.number(movie_.entry.format.sample_rate_hz, 4);
    write_time(writer_, track_.time_version, movie_.input_samples);
    words({kUnity, kFullVolume << 16, 0, 0});
    write_identity_matrix(writer_);
    writer_.zeros(24);
    words({kTrackId + 1});
  }

  void write_media() {
    const OpenBox mdia(writer_, "mdia");
    track_.write_mdhd_and_hdlr(writer_);
    const OpenBox minf(writer_, "minf");
    {
      const OpenBox smhd(writer_, "smhd", 0);
      words({0});
    }
    TrackHeaders::write_dinf(writer_);
    const OpenBox stbl(writer_, "stbl");
    write_stsd();
    write_stts();
    write_stsc();
    write_stsz();
    write_chunk_offsets();
    write_roll_group();
  }

  void write_stsd() {
    const OpenBox stsd(writer_, "stsd", 0);
    words({1});
    write_sample_entry(writer_, movie_.entry);
  }

  /// The last sample is shortened by the padding, for readers that take the length from here.
  void write_stts() {
    const OpenBox stts(writer_, "stts", 0);
    const uint64_t frame_length = ticks(movie_.frame_length);
    const uint64_t whole = track_.media_duration / frame_length;
    const uint64_t rest = track_.media_duration % frame_length;
    words({uint64_t{whole > 0} + uint64_t{rest > 0}});
    if (whole > 0) words({whole, frame_length});
    if (rest > 0) words({1, rest});
  }

  void write_stsc() {
    const OpenBox stsc(writer_, "stsc", 0);
    const uint64_t whole = samples_ / kPacketsPerChunk;
    const uint64_t rest = samples_ % kPacketsPerChunk;
    words({uint64_t{whole > 0} + uint64_t{rest > 0}});
    if (whole > 0) words({1, kPacketsPerChunk, 1});
    if (rest > 0) words({whole + 1, rest, 1});
  }

  void write_stsz() {
    const OpenBox stsz(writer_, "stsz", 0);
    words({0, samples_});
    for (const uint16_t size : movie_.packet_sizes) words({size});
  }

  void write_chunk_offsets() {
    std::vector<uint64_t> offsets;
    uint64_t offset = movie_.first_packet_offset;
    for (size_t i = 0; i < samples_; offset += movie_.packet_sizes[i++]) {
      if (i % kPacketsPerChunk == 0) offsets.push_back(offset);
    }
    // A tagger may move the audio by the size of a picture, and does not widen the offsets.
    const bool is_wide = offset > INT32_MAX;
    const OpenBox table(writer_, is_wide ? "co64" : "stco", 0);
    words({offsets.size()});
    for (const uint64_t chunk : offsets) writer_.number(chunk, is_wide ? 8 : 4);
  }

  void write_roll_group() {
    {
      const OpenBox sgpd(writer_, "sgpd", 1);
      writer_.text("roll");
      words({2, 1});                                // default_length, entry_count
      writer_.number(-movie_.pre_roll_packets, 2);  // roll_distance
    }
    if (samples_ > 0) write_roll_group_members(writer_, samples_);
  }

  void write_mvex() {
    const OpenBox mvex(writer_, "mvex");
    const OpenBox trex(writer_, "trex", 0);
    words({kTrackId, 1, static_cast<uint64_t>(ticks(movie_.frame_length)), 0, 0});
  }

  void write_itunes_gapless() {
    constexpr uint32_t kUtf8 = 1;
    const int64_t length = ticks(movie_.input_samples);
    const int64_t padding = static_cast<int64_t>(samples_) * ticks(movie_.frame_length) - stated_delay() - length;
    const OpenBox udta(writer_, "udta");
    const OpenBox meta(writer_, "meta", 0);
    write_hdlr(writer_, "mdir", "appl");
    const OpenBox ilst(writer_, "ilst");
    const OpenBox item(writer_, "----");
    for (const auto& [type, text] :
         {std::pair("mean", std::string_view("com.apple.iTunes")), std::pair("name", kItunesGaplessName)}) {
      const OpenBox label(writer_, type, 0);
      writer_.text(text);
    }
    const OpenBox data(writer_, "data", 0, kUtf8);
    words({0});  // locale
    writer_.text(format_itunes_gapless({stated_delay(), padding, length}));
  }

  ByteWriter& writer_;
  const Movie& movie_;
  size_t samples_;
  TrackHeaders track_;
};

}  // namespace

void write_file_type(ByteWriter& writer, const Movie& movie) {
  // Fragments use default-base-is-moof, beside which no brand older than iso5 may be listed (ISO/IEC
  // 14496-12, 8.8.7.1).
  const OpenBox ftyp(writer, "ftyp");
  writer.text(movie.is_fragmented ? "iso6" : "M4A ");
  writer.zeros(4);  // minor_version
  writer.text(movie.is_fragmented ? "iso5iso6" : "M4A mp42isom");
}

void write_movie(ByteWriter& writer, const Movie& movie) { MovieWriter(writer, movie).write(); }

void TrackHeaders::write_tkhd(ByteWriter& writer) const {
  constexpr uint32_t kEnabled = 1;
  constexpr uint32_t kInMovie = 2;
  const OpenBox tkhd(writer, "tkhd", time_version, is_audio ? kEnabled | kInMovie : kInMovie);
  write_dates(writer, time_version);
  write_words(writer, {id, 0});
  write_time(writer, time_version, duration);
  write_words(writer, {0, 0, 0, is_audio ? kFullVolume << 16 : 0U});
  write_identity_matrix(writer);
  write_words(writer, {0, 0});  // width, height
}

void TrackHeaders::write_edts(ByteWriter& writer, int64_t media_time, int64_t pause) const {
  constexpr int64_t kNoMedia = -1;
  const OpenBox edts(writer, "edts");
  const OpenBox elst(writer, "elst", time_version);
  const auto write_edit = [&](int64_t length, int64_t start) {
    write_time(writer, time_version, length);
    write_time(writer, time_version, start);
    write_words(writer, {kUnity});
  };
  write_words(writer, {pause > 0 ? 2U : 1U});
  if (pause > 0) write_edit(pause, kNoMedia);
  write_edit(duration - pause, media_time);
}

void TrackHeaders::write_mdhd_and_hdlr(ByteWriter& writer) const {
  constexpr uint32_t kUndeterminedLanguage = 0x55C4;
  {
    const OpenBox mdhd(writer, "mdhd", time_version);
    write_dates(writer, time_version);
    write_words(writer, {media_timescale});
    write_time(writer, time_version, media_duration);
    write_words(writer, {kUndeterminedLanguage << 16});
  }
  write_hdlr(writer, is_audio ? "soun" : "text");
}

void TrackHeaders::write_dinf(ByteWriter& writer) {
  constexpr uint32_t kDataIsInThisFile = 1;
  const OpenBox dinf(writer, "dinf");
  const OpenBox dref(writer, "dref", 0);
  write_words(writer, {1});
  const OpenBox url(writer, "url ", 0, kDataIsInThisFile);
}

void write_words(ByteWriter& writer, std::initializer_list<uint64_t> values) {
  for (const uint64_t value : values) writer.number(value, 4);
}

void write_identity_matrix(ByteWriter& writer) { write_words(writer, {kUnity, 0, 0, 0, kUnity, 0, 0, 0, 0x40000000}); }

void write_hdlr(ByteWriter& writer, std::string_view handler_type, std::string_view manufacturer) {
  const OpenBox hdlr(writer, "hdlr", 0);
  write_words(writer, {0});
  writer.text(handler_type);
  writer.text(manufacturer);
  writer.zeros(12 - manufacturer.size() + 1);  // and an empty name
}

void write_roll_group_members(ByteWriter& writer, size_t samples) {
  const OpenBox sbgp(writer, "sbgp", 0);
  writer.text("roll");
  writer.number(1, 4);  // entry_count
  writer.number(samples, 4);
  writer.number(1, 4);  // group_description_index
}

}  // namespace sone::container::mp4
