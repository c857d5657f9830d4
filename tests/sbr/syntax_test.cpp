#include "tests/sbr/random_frames.h"
#include "tests/support/catch.h"

namespace sone::test {
namespace {

using namespace sbr;

std::vector<int> borders_of(const BandTable& table) {
  return {table.borders.begin(), table.borders.begin() + table.count + 1};
}

TEST_CASE("SBR frames are read as they were written") {
  const SbrPlan plan = {
      .channels = GENERATE(1, 2), .crc = GENERATE(false, true), .resets = true, .stereo = StereoPlan{}};
  RandomSbrFrames frames(plan, 1);
  FrameWriter writer;
  FrameReader reader(2 * plan.core_rate_hz, plan.channels);
  Frame read;
  for (int i = 0; i < 300; ++i) {
    const Frame& written = frames.next();
    const Result<bool> readable = reader.read(writer.write(written, frames.tables()), read);
    REQUIRE((readable && *readable && read == written));
  }
}

TEST_CASE("low-delay SBR frames are read as they were written, and end at their last bit") {
  const SbrPlan plan = {.channels = GENERATE(1, 2),
                        .time_slots = GENERATE(15, 16),
                        .crc = GENERATE(false, true),
                        .resets = true,
                        .low_delay = true};
  RandomSbrFrames frames(plan, 1);
  FrameWriter writer;
  FrameReader reader(2 * plan.core_rate_hz, plan.channels, false, LowDelaySyntax{plan.time_slots, {}, plan.crc});
  Frame read;
  for (int i = 0; i < 200; ++i) {
    const Frame& written = frames.next();
    BitReader payload(writer.write(written, frames.tables()));
    const Result<bool> readable = reader.read(payload, read);
    REQUIRE((readable && *readable && read == written));
    REQUIRE(static_cast<int>(payload.position()) == writer.bits());
  }
}

TEST_CASE("PS frames are read as they were written, and their bits are counted right") {
  RandomPsFrames frames({.phases = GENERATE(false, true)}, 32, 1);
  std::optional<ps::Header> header;
  for (int i = 0; i < 300; ++i) {
    const ps::Frame written = frames.next();
    BitWriter writer;
    write_frame(written, writer);
    ps::Frame read;
    const Result<bool> readable = read_frame(writer.bytes(), header, read);
    REQUIRE((ps::holds_ps_data(writer.bytes()) && readable && *readable && read == written));

    if (written.has_header || written.header.enable_ext || written.variable_borders) continue;
    size_t bits = 6;  // the extension's id, the header flag, the frame class and the number of envelopes
    for (const auto& envelope : std::span(written.envelopes).first(written.num_env)) {
      bits += count_bits(envelope[ps::kIid], ps::kIid, written) + count_bits(envelope[ps::kIcc], ps::kIcc, written);
    }
    REQUIRE(bits == writer.position());
  }
}

TEST_CASE("the SBR CRC leaves no remainder, and catches every flipped bit") {
  RandomSbrFrames frames({.crc = true}, 2);
  const std::vector<uint8_t> payload = frames.next_payload();
  BitReader bits(payload);
  bits.skip(4);
  const uint32_t check = bits.read(10);
  uint32_t remainder = 0;  // of the data, then the check, divided by x^10 + x^9 + x^5 + x^4 + x + 1
  const auto shift_in = [&](uint32_t bit) { remainder = (remainder << 1 | bit) ^ (remainder >> 9) * 0b110'0011'0011; };
  while (bits.bits_left() > 0) shift_in(bits.read(1));
  for (int i = 9; i >= 0; --i) shift_in(check >> i & 1);
  CHECK(remainder == 0);

  Frame frame;
  for (size_t bit = 4; bit < 8 * payload.size(); ++bit) {
    std::vector<uint8_t> damaged = payload;
    damaged[bit / 8] ^= 0x80 >> bit % 8;
    REQUIRE(!FrameReader(44100, 1).read(damaged, frame));
    if (bit < 14) REQUIRE(FrameReader(44100, 1, /*ignore_crc=*/true).read(damaged, frame));
  }
}

TEST_CASE("deltas that no codeword holds have no bit count") {
  const ValueCoding& coding = envelope_coding(AmpRes::db_3, false);
  const Deltas legal = make_deltas({20, 51, 20}, {}, 3, coding, false);
  BitWriter writer;
  write_deltas(legal, 3, coding, writer);
  CHECK(count_bits(legal, 3, coding) == static_cast<int>(writer.position()));
  CHECK(!count_bits(make_deltas({20, 52, 21}, {}, 3, coding, false), 3, coding));
  CHECK(!count_bits(make_deltas({64, 64, 64}, {}, 3, coding, false), 3, coding));
}

bool covers_range(const BandTable& table, const FrequencyTables& tables) {
  const std::vector<int> borders = borders_of(table);
  return std::ranges::is_sorted(borders) && borders.front() == tables.kx && borders.back() == tables.k2;
}

bool has_sound_patches(const FrequencyTables& tables) {
  int next = tables.kx;
  for (const auto [source, target, width] : tables.patches()) {
    if (target != next || width < 1 || source < 1 || source + width > tables.k0 || (target - source) % 2 != 0)
      return false;
    next += width;
  }
  return tables.patch_count > 0 && next <= tables.k2 && next >= tables.k2 - 2;
}

TEST_CASE("any header is either refused or gives tables that cover its range") {
  Dice dice(1);
  int accepted = 0;
  for (int i = 0; i < 20000; ++i) {
    const Header header = {.spectrum = {dice.between(0, 15), dice.between(0, 15), dice.between(0, 7),
                                        dice.between(0, 3), dice.one_in(2), dice.between(0, 3)},
                           .adjuster = {dice.between(0, 3)}};
    const int rate_hz =
        std::array{14700, 16000, 22050, 24000, 32000, 44100, 48000, 64000, 88200, 96000, 192000}[i % 11];
    const Result<FrequencyTables> tables = make_frequency_tables(header, rate_hz);
    if (!tables) continue;
    ++accepted;
    const bool sound = covers_range(tables->high, *tables) && covers_range(tables->low, *tables) &&
                       covers_range(tables->noise, *tables) && covers_range(tables->limiter, *tables) &&
                       has_sound_patches(*tables) && tables->kx <= kCoreBands && tables->width() <= kMaxBands;
    if (!sound) FAIL("header " << i);
  }
  CHECK(accepted > 5000);
}

TEST_CASE("grids give the standard's borders") {
  const TimeGrid short_frame = *make_time_grid({.num_env = 4}, 15);
  CHECK(short_frame.borders == std::array{0, 4, 8, 12, 15, 0});
  CHECK(short_frame.second_floor_start == 2);

  const TimeGrid transient = *make_time_grid({FrameClass::varvar, 4, {1, 1, {4}}, {3, 2, {6, 2}}, 3}, 16);
  CHECK(transient.borders == std::array{1, 5, 11, 13, 19, 0});
  CHECK(transient.transient == 2);
  CHECK(transient.second_floor_start == 2);

  CHECK(!make_time_grid({FrameClass::fixvar, 3, {}, {0, 2, {8, 8}}}, 16));
  CHECK(!make_time_grid({FrameClass::fixvar, 4, {}, {0, 3, {2, 2, 2}}, 6}, 16));
}

}  // namespace
}  // namespace sone::test
