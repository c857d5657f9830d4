// The stages of the SBR and PS encoders, each against its formula or a search of all possibilities.
#include <cmath>
#include <complex>
#include <memory>
#include <random>

#include "encoder/ps/downmix.h"
#include "encoder/ps/parameter_encoder.h"
#include "encoder/sbr/element_encoder.h"
#include "tests/support/catch.h"
#include "tests/support/targets.h"

namespace sone {
namespace {

template <class Slots>
void fill_with_noise(Slots&& slots, float amplitude, std::mt19937& random) {
  std::uniform_real_distribution<float> sample(-amplitude, amplitude);
  for (auto& slot : slots) {
    for (int k = 0; k < dsp::kQmfBands; ++k) {
      slot.re[k] = sample(random);
      slot.im[k] = sample(random);
    }
  }
}

template <class Slot>
std::complex<double> sample_of(const Slot& slot, int band) {
  return {slot.re[band], slot.im[band]};
}

sbr::Courses random_courses(int bands, std::mt19937& random) {
  std::uniform_real_distribution<float> level(0, 12);
  sbr::Courses courses = {.bands = bands};
  for (int band = 0; band < bands; ++band) {
    courses.weight[band] = level(random);
    for (int slot = 0; slot < sbr::kHorizon; ++slot) {
      courses.original[slot][band] = std::exp2(2 * level(random));
      courses.patch[slot][band] = std::exp2(level(random));
    }
  }
  return courses;
}

double span_cost(const sbr::Courses& courses, int first, int end) {
  double cost = 0;
  for (int band = 0; band < courses.bands; ++band) {
    double original = 0;
    double patch = 0;
    for (int slot = first; slot < end; ++slot) {
      original += courses.original[slot][band];
      patch += courses.patch[slot][band];
    }
    for (int slot = first; slot < end; ++slot) {
      cost += courses.weight[band] *
              std::pow(std::log2(courses.original[slot][band] / (original / patch * courses.patch[slot][band])), 2);
    }
  }
  return cost;
}

/// The least cost of up to `envelopes` envelopes from `start` to the frame's edge, of which `free` may have any length.
float least_cost(const sbr::SpanCosts& costs, int start, int envelopes, int free, float envelope_bits) {
  float least = start == sbr::kMaxTimeSlots ? 0 : INFINITY;
  for (int end = start + 2; end <= sbr::kMaxTimeSlots && envelopes > 0; ++end) {
    const int left = free - ((end - start) % 2 == 0 && end - start <= 8 ? 0 : 1);
    if (left >= 0)
      least = std::min(least,
                       costs[start][end] + envelope_bits + least_cost(costs, end, envelopes - 1, left, envelope_bits));
  }
  return least;
}

TEST_CASE("SBR's energies and span costs follow their formulas") {
  std::mt19937 random(1);
  std::vector<dsp::QmfSlot> slots(sbr::kSlotsPerTimeSlot * sbr::kHorizon);
  fill_with_noise(slots, 100, random);
  const sbr::Courses courses = random_courses(11, random);
  test::for_each_target([&] {
    sbr::SlotEnergies energies{};
    sbr::measure_slots(slots.data(), energies);
    const dsp::QmfRow mean = sbr::mean_energy(energies, 3, 8);
    for (int k = 0; k < dsp::kQmfBands; ++k) {
      double total = 0;
      for (int slot = 6; slot < 16; ++slot) total += std::norm(sample_of(slots[slot], k));
      REQUIRE(mean[k] == Approx(total / 10));
    }
    REQUIRE(sbr::log2_of(courses.patch[0], 11)[10] == Approx(std::log2(courses.patch[0][10])).margin(1e-3));

    sbr::SpanCosts costs;
    sbr::measure_spans(courses, costs);
    for (int first = 0; first < sbr::kHorizon; ++first) {
      for (int end = first + 1; end <= sbr::kHorizon; ++end)
        REQUIRE(costs[first][end] == Approx(span_cost(courses, first, end)).epsilon(1e-3).margin(1e-3));
    }
  });
}

TEST_CASE("the grid search finds the cheapest borders, and the syntax keeps them") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    sbr::SpanCosts costs;
    sbr::measure_spans(random_courses(1, random), costs);
    const sbr::GridLimits limits = {trial % 4, trial % 3 == 0 ? 0 : sbr::GridLimits::kLongestOverhang};
    const auto envelope_bits = static_cast<float>(random() % 2000);
    sbr::TimeGrid time = sbr::search_grid(costs, envelope_bits, limits).grid;
    REQUIRE(time.borders[0] == limits.start);
    if (limits.overhang == 0) {
      float cost = 0;
      for (int i = 0; i < time.envelopes; ++i) cost += costs[time.borders[i]][time.borders[i + 1]] + envelope_bits;
      REQUIRE(cost == Approx(least_cost(costs, limits.start, 4, 1, envelope_bits)));
    }

    for (int i = 0; i < time.envelopes; ++i) time.high_resolution[i] = random() % 2 == 0;
    if (const int transient = static_cast<int>(random() % time.envelopes); transient > 0) time.transient = transient;
    BitWriter writer;
    sbr::write_grid(sbr::describe_grid(time), writer);
    BitReader reader(writer.bytes());
    sbr::Grid grid;
    REQUIRE(sbr::read_grid(reader, grid));
    const Result<sbr::TimeGrid> read = sbr::make_time_grid(grid, sbr::kMaxTimeSlots);
    REQUIRE(read);
    REQUIRE(read->borders == time.borders);
    REQUIRE(read->high_resolution == time.high_resolution);
    REQUIRE(read->transient == time.transient);
  }
}

TEST_CASE("SBR payloads are legal and keep to their cap at any rate and level") {
  std::mt19937 random(3);
  const int rate_hz = GENERATE(16000, 22050, 24000, 32000, 44100, 48000);
  const int channels = GENERATE(1, 2);
  const double bps = GENERATE(4000, 20000, 100000);
  EncoderConfig config;
  config.format = {rate_hz, channels};
  config.codec = Codec::he_aac;
  const sbr::Setup setup = sbr::SetupCatalogue(config, {}).setup_for(bps);
  const auto encoder = std::make_unique<sbr::ElementEncoder>(setup, channels);
  sbr::FrameReader reader(rate_hz, channels);
  std::array<sbr::QuantisedChannel, 2> previous;
  for (int index = 0; index < 12; ++index) {
    for (int c = 0; c < channels; ++c) {
      dsp::QmfSlot* slots = encoder->advance(c);
      for (int slot = 0; slot < sbr::kFrameSlots; slot += 8)
        fill_with_noise(std::span(slots + slot, 8), std::exp2(static_cast<float>(random() % 30) - 3), random);
    }
    const int max_bytes = sbr::least_payload_bytes(setup, channels) + (index % 2 == 0 ? 0 : 200);
    const auto payload = encoder->encode({.has_header = index % 4 == 0, .max_bytes = max_bytes, .extended_data = {}});
    REQUIRE(std::ssize(payload) <= max_bytes);
    sbr::Frame frame;
    REQUIRE(reader.read(payload, frame));
    for (int c = 0; c < channels; ++c) {
      sbr::QuantisedChannel resolved;
      REQUIRE(sbr::resolve_channel(frame, c, reader.tables(), sbr::kMaxTimeSlots, previous[c], resolved));
      REQUIRE(sbr::limit_values(resolved, frame.is_balance(c)));
      if (index > 0) REQUIRE(resolved.grid.borders[0] == previous[c].grid.end() - sbr::kMaxTimeSlots);
      if (frame.has_header) REQUIRE(!frame.channels[c].envelopes[0].over_time);
      previous[c] = resolved;
    }
  }
}

TEST_CASE("the downmix has the channels' mean energy whatever their phase") {
  const std::complex<float> relation = GENERATE(std::complex<float>(1, 0), std::complex<float>(-1, 0),
                                                std::complex<float>(0, 0.5F), std::complex<float>(0, 0));
  std::mt19937 random(4);
  std::vector<dsp::QmfSlot> left(4 * ps::kMaxSlots + ps::kHybridReach);
  fill_with_noise(left, 1000, random);
  std::vector<dsp::QmfSlot> right = left;
  for (dsp::QmfSlot& slot : right) {
    for (int k = 0; k < dsp::kQmfBands; ++k) {
      const std::complex<float> turned = relation * std::complex(slot.re[k], slot.im[k]);
      slot.re[k] = turned.real();
      slot.im[k] = turned.imag();
    }
  }
  test::for_each_target([&] {
    const auto downmixer = std::make_unique<ps::Downmixer>();
    std::vector<ps::HybridSlot> mono(ps::kMaxSlots);
    for (int slot = 0; slot < 4 * ps::kMaxSlots; slot += ps::kMaxSlots)
      downmixer->mix(&left[slot], &right[slot], {}, mono.data());
    const ps::Moments& moments = downmixer->moments()[0];
    for (int k = 0; k < dsp::kQmfBands; ++k) {
      double energy = 0;
      for (int slot = 0; slot < ps::kBlockSlots; ++slot) energy += std::norm(sample_of(mono[slot], k));
      REQUIRE(energy == Approx((moments.first[k] + moments.second[k]) / 2).epsilon(1e-3));
      REQUIRE(std::abs(sample_of(moments.cross, k) / double{moments.first[k]} -
                       std::conj(std::complex<double>(relation))) < 1e-4);
    }
  });
}

TEST_CASE("the cues that made an image are found again, whatever the decorrelator gives") {
  const ps::IidGrid grid = GENERATE(ps::IidGrid::coarse, ps::IidGrid::fine);
  std::mt19937 random(5);
  ps::Cues cues{};
  ps::StereoRow weights{};
  for (int band = 0; band < ps::kStereoBands; ++band) {
    cues[ps::kIid][band] = static_cast<int8_t>(band % 9 - 4);
    cues[ps::kIcc][band] = static_cast<int8_t>(band % 7);
    weights[band] = 1e7F;
  }
  const ps::MatrixRows h = ps::matrices_of(cues, grid);
  ps::Image image{};
  for (int band = 0; band < ps::kStereoBands; ++band) {
    const float decorrelated = image[ps::kDecorrelated][band] = 0.8F;
    const float likeness = image[ps::kMonoDecorrelated][band] = static_cast<float>(random() % 100) / 250 - 0.2F;
    image[ps::kMono][band] = 1;
    const auto product = [&](int mono_a, int mono_b) {
      const float a = h[mono_a][band], c = h[mono_a + ps::kH21][band], b = h[mono_b][band],
                  d = h[mono_b + ps::kH21][band];
      return a * b + c * d * decorrelated + (a * d + c * b) * likeness;
    };
    image[ps::kLeft][band] = product(ps::kH11, ps::kH11);
    image[ps::kRight][band] = product(ps::kH12, ps::kH12);
    image[ps::kLeftRight][band] = product(ps::kH11, ps::kH12);
  }
  test::for_each_target([&] {
    const ps::Cues centred{};
    REQUIRE(ps::fit_cues(image, weights, nullptr, grid, {}) == cues);
    REQUIRE(ps::fit_cues(image, weights, &centred, grid, {}) == cues);
    REQUIRE(ps::fit_cues(image, {}, &cues, grid, {}) == cues);  // holding is shortest
    REQUIRE(ps::image_error(image, h, weights, {}) < 1);
    REQUIRE(ps::image_error(image, ps::matrices_of(centred, grid), weights, {}) > 1e5F);
  });
}

TEST_CASE("an image that jumps gets a border within a block of the jump") {
  const int first_on_right = GENERATE(1, 2, 3);
  CAPTURE(first_on_right);
  const auto images_from = [](int right_from) {
    ps::ImageWindow images{};
    for (int block = 0; block < std::ssize(images); ++block) {
      for (int band = 0; band < ps::kStereoBands; ++band) {
        ps::Image& image = images[block];
        image[ps::kLeft][band] = block < right_from ? 1.9e8F : 1e7F;
        image[ps::kRight][band] = 2e8F - image[ps::kLeft][band];
        image[ps::kLeftRight][band] = std::sqrt(image[ps::kLeft][band] * image[ps::kRight][band]);
        image[ps::kMono][band] = image[ps::kDecorrelated][band] = 1e8F;
      }
    }
    return images;
  };
  ps::ParameterEncoder encoder({});
  encoder.set_richness(1);
  std::optional<ps::Header> header;
  ps::Frame frame;
  const auto encode = [&](int right_from) {
    const Result<bool> is_read = ps::read_frame(encoder.encode(images_from(right_from), !header, 200), header, frame);
    REQUIRE((is_read && *is_read));
  };
  constexpr int kNever = 2 * ps::kBlocksPerFrame;
  encode(kNever);
  encode(kNever);
  REQUIRE(frame.num_env == 0);
  encode(first_on_right);
  REQUIRE(frame.variable_borders);
  const auto inner_borders = std::span(frame.border_position).first(frame.num_env - 1);
  REQUIRE(std::ranges::any_of(inner_borders, [&](int slot) {
    const int slots_late = slot + 1 - first_on_right * ps::kBlockSlots;
    return slots_late >= 0 && slots_late <= ps::kBlockSlots;
  }));
}

}  // namespace
}  // namespace sone
