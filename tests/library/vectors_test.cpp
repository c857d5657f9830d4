#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

struct Vector {
  std::string file, reference, rate, channels, samples, features;
};

std::vector<Vector> coded_vectors(const std::string& folder) {
  std::vector<Vector> vectors;
  std::ifstream manifest(data_path(folder + "manifest.tsv"));
  for (std::string line; std::getline(manifest, line);) {
    std::istringstream fields(line);
    Vector row;
    for (std::string* field : {&row.file, &row.reference, &row.rate, &row.channels, &row.samples, &row.features}) {
      std::getline(fields, *field, '\t');
    }
    if (row.file.find('/') != std::string::npos && !row.file.starts_with("pcm/")) vectors.push_back(row);
  }
  return vectors;
}

void check_against_manifest(const Vector& row, const Played& played) {
  if (row.features.find("advisory") != std::string::npos) return;
  CHECK(std::to_string(played.info.format.sample_rate_hz) == row.rate);
  if (played.formats.size() != 1) return;
  const auto samples = static_cast<int64_t>(played.pcm.size()) / played.formats[0].channels;
  if (!row.samples.empty()) CHECK(std::to_string(samples) == row.samples);
  const int64_t tolerance = played.info.container == Container::mpa ? 1152 : 0;  // some count their info frame
  if (!played.damage.truncated) CHECK(std::abs(played.info.length_samples.value_or(samples) - samples) <= tolerance);
}

void check_seeking(const Stream& stream, const DecoderConfig& config, const Played& whole) {
  constexpr size_t kValues = 6000;
  MemorySource source(stream);
  Result<FileDecoder> decoder = FileDecoder::open(source, config);
  const size_t channels = whole.formats[0].channels;
  const size_t samples = std::min<size_t>(whole.pcm.size() / channels, 1 << 20);
  for (const size_t target : {samples * 7 / 8, samples / 3, size_t{0}}) {
    REQUIRE(decoder->seek(static_cast<int64_t>(target)));
    const auto wanted = std::span(whole.pcm).subspan(target * channels);
    INFO("seek to " << target);
    CHECK(std::ranges::equal(read_rest(*decoder, kValues).pcm, wanted.first(std::min(wanted.size(), kValues))));
  }
}

TEST_CASE("others' streams have their stated length, and the same samples by every way of reading", "[data]") {
  const std::string folder = GENERATE("vectors/", "vectors-low-delay/");
  const std::vector<Vector> vectors = coded_vectors(folder);
  REQUIRE(!vectors.empty());
  for (const Vector& row : vectors) {
    const Stream stream = read_file(data_path(folder + row.file));
    DecoderConfig config;
    config.ignore_crc = row.features.find("crc-wrong") != std::string::npos;
    const Played played = play(stream, config);
    INFO(row.file << ": " << (played.error ? played.error->message : played.damage.first_cause));
    CHECK(played.error.has_value() == (row.reference == "refuse"));
    if (played.error) continue;
    check_against_manifest(row, played);
    CHECK(play_pushed(stream, 61, config).sounds_like(played));
    config.threads = 2;
    PipeSource pipe(stream);
    CHECK(play(pipe, config).sounds_like(played));
    if (played.formats.size() == 1) check_seeking(stream, config, played);
  }
}

TEST_CASE("others' low-delay streams decode as in FFmpeg, or as in the decoder that made the reference", "[data]") {
  const std::string folder = "vectors-low-delay/";
  for (const Vector& row : coded_vectors(folder)) {
    if (row.reference == "refuse" || row.features.find("pns") != std::string::npos) continue;
    const Stream stream = read_file(data_path(folder + row.file));
    const std::vector<float> wanted = row.reference == "ffmpeg"
                                          ? decode_with_ffmpeg(stream, "m4a")
                                          : decode_with_ffmpeg(read_file(data_path(folder + row.reference)), "flac");
    const double error = energy(wanted) * std::pow(10, -snr_db(wanted, play(stream).pcm) / 10);
    INFO(row.file);
    CHECK(32768 * std::sqrt(error / static_cast<double>(wanted.size())) < 1);  // the references have 16 bits
  }
}

}  // namespace
}  // namespace sone::test
