// Single tools against the standard's formulas, written out again in double precision.
#include <cmath>
#include <numbers>

#include "codec/aac/dequantise.h"
#include "codec/aac/filterbank.h"
#include "codec/aac/pqf.h"
#include "codec/aac/tables.h"
#include "codec/aac/tns.h"
#include "codec/dsp/vector_math.h"
#include "codec/dsp/window.h"
#include "codec/format.h"
#include "tests/aac/random_blocks.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::aac::test {
namespace {

using sone::test::noise;
using sone::test::snr_db;
using std::numbers::pi;
using Doubles = std::vector<double>;
using enum WindowSequence;

const ChannelStream& first_stream(const RawDataBlock& block) {
  return std::get<ChannelElement>(block.elements[0]).streams[0];
}

TEST_CASE("dequantisation follows its formula") {
  const auto config = make_config(ObjectType::lc, 44100, 1);
  const StreamParameters parameters = config.parameters();
  for (const RawDataBlock& block : random_blocks(config, {}, 12, 4)) {
    ChannelStream stream = first_stream(block);
    stream.pulse = {};
    Doubles wanted(kFrameLength);
    for_each_window_band(stream.info, parameters.bands(stream.info.window_sequence), [&](WindowBand band) {
      for (int k = band.first; k < band.first + band.width; ++k) {
        wanted[k] = stream.quantised[k] * std::cbrt(std::abs(stream.quantised[k])) *
                    std::exp2((stream.scalefactor[band.index] - 100) / 4.0);
      }
    });
    sone::test::for_each_target([&] {
      std::vector<float> spectrum(kFrameLength, NAN);
      dequantise(stream, parameters, spectrum.data());
      CHECK(std::ranges::equal(wanted, spectrum,
                               [](double a, double b) { return std::abs(a - b) <= 3e-7 * std::abs(a); }));
    });
  }
}

TEST_CASE("vector arithmetic handles any length") {
  sone::test::for_each_target([] {
    constexpr int kCount = 21;
    const std::vector<float> a = noise(kCount + 1, 1);
    const std::vector<float> b = noise(kCount + 1, 2);
    std::vector<float> sum = a, difference = b, mix = b;
    dsp::sum_and_difference(sum.data(), difference.data(), kCount);
    dsp::scale(mix.data(), 0.5F, kCount, mix.data());
    dsp::add_scaled(a.data(), 2, kCount, mix.data());
    for (int i = 0; i < kCount; ++i) {
      CHECK((sum[i] == a[i] + b[i] && difference[i] == a[i] - b[i] && mix[i] == 2 * a[i] + b[i] / 2));
      std::vector<float> spoilt = a;
      spoilt[i] = i % 2 == 0 ? NAN : -2;
      CHECK(!dsp::all_below(spoilt.data(), kCount, 2));
    }
    CHECK((sum[kCount] == a[kCount] && mix[kCount] == b[kCount]));
    CHECK(dsp::all_below(a.data(), kCount, 2));
  });
}

TEST_CASE("the filterbank restores a signal through every change of window") {
  const int length = GENERATE(1024, 960, 256);
  constexpr WindowSequence kSequences[] = {only_long, long_start, eight_short, eight_short,
                                           long_stop, long_start, long_stop,   only_long};
  const std::vector<float> input = noise((std::size(kSequences) + 1) * length, 1);
  std::vector<float> output(input.size() - length), spectrum(length), overlap(length);
  Filterbank filterbank(length);
  Window window;
  for (size_t i = 0; i < std::size(kSequences); ++i) {
    window = {kSequences[i], i % 3 == 0 ? WindowShape::kbd : WindowShape::sine, window.shape};
    filterbank.forward(&input[i * length], window, spectrum.data());
    filterbank.inverse(spectrum.data(), window, overlap.data(), &output[i * length]);
  }
  CHECK(snr_db(std::span(input).subspan(length), std::span(output).subspan(length)) > 120);
}

TEST_CASE("TNS synthesis undoes analysis") {
  const auto config = make_config(ObjectType::main, 44100, 1);
  const std::vector<float> input = noise(kFrameLength, 1);
  int filtered = 0;
  for (const RawDataBlock& block : random_blocks(config, {}, 40, 1)) {
    const ChannelStream& stream = first_stream(block);
    const Bands bands = config.parameters().bands(stream.info.window_sequence);
    std::vector<float> spectrum = input;
    tns_analysis(stream.tns, stream.info, bands, spectrum.data());
    filtered += spectrum != input ? 1 : 0;
    tns_synthesis(stream.tns, stream.info, bands, spectrum.data());
    CHECK(snr_db(input, spectrum) > 90);
  }
  CHECK(filtered > 5);
  for (int coef = -8; coef < 8; ++coef) CHECK(quantise_tns_reflection(tns_reflection(coef, 4), 4) == coef);
}

TEST_CASE("PQF analysis follows its formula, and synthesis undoes it") {
  const std::vector<float> input = noise(3 * kFrameLength + kPqfDelay, 1);
  std::vector<float> output(3 * kFrameLength);
  PqfSynthesis synthesis;
  PqfFrame bands;
  for (size_t first = 0; first < output.size(); first += kFrameLength) {
    pqf_analysis(&input[first], bands);
    synthesis.synthesise(bands, &output[first]);
  }
  CHECK(snr_db(std::span(input).subspan(kPqfDelay), std::span(output).subspan(kPqfDelay)) > 65);

  for (int band = 0; band < kPqfBands; ++band) {
    Doubles wanted(kPqfBandLength);
    for (int k = 0; k < kPqfBandLength; ++k) {
      for (int n = 0; n < 96; ++n) {
        wanted[k] += std::cos((2 * band + 1) * (2 * n + 5) * pi / 16) * kPqfPrototype[n] / 4 *
                     input[2 * kFrameLength + 4 * k + 95 - n];
      }
    }
    CHECK(snr_db(wanted, bands[band]) > 120);
  }
}

/// One PQF band of clause 16, step by step and with its names.
class ReferenceSsrBand {
 public:
  explicit ReferenceSsrBand(int band) : band_(band) {}

  /// Appends to `v`.
  void decode(const ChannelStream& stream, const float* spectrum) {
    const WindowSequence sequence = stream.info.window_sequence;
    GainControl::Windows points{};
    if (stream.gain_control && band_ > 0 && band_ <= std::ssize(stream.gain_control->bands)) {
      points = stream.gain_control->bands[band_ - 1];
    }
    for (int w = 0; w < stream.info.num_windows(); ++w) {
      Doubles t = windowed_imdct(stream.info, spectrum + 128 * w);
      const Doubles gmf = gain_modification(sequence, points, w);
      for (size_t j = 0; j < t.size(); ++j) t[j] /= gmf[j];
      const int first = sequence == long_stop ? 112 : 0;
      const int kept = sequence == long_start ? 368 : static_cast<int>(t.size()) / 2;
      for (int j = first; j < kept; ++j) v.push_back(t[j] + (j - first < std::ssize(pt_) ? pt_[j - first] : 0));
      pt_.assign(t.begin() + kept, sequence == long_start ? t.begin() + 400 : t.end());
      previous_shape_ = stream.info.window_shape;
    }
  }

  Doubles v;

 private:
  static double slope(WindowShape shape, int length, bool transition, int n) {
    static const auto kLong = dsp::kbd_slope(256, 4), kShort = dsp::kbd_slope(32, 6);
    if (transition) return n < 112 ? 0 : n >= 144 ? 1 : slope(shape, 32, false, n - 112);
    return shape == WindowShape::sine ? std::sin(pi * (n + 0.5) / (2 * length)) : (length == 32 ? kShort : kLong)[n];
  }

  Doubles windowed_imdct(const IcsInfo& info, const float* spectrum) const {
    const int m = info.is_short() ? 32 : 256;
    Doubles u(2 * m);
    for (int n = 0; n < 2 * m; ++n) {
      for (int k = 0; k < m; ++k) {
        const double line = spectrum[band_ * m + (band_ % 2 == 1 ? m - 1 - k : k)];
        if (line != 0) u[n] += line * std::cos(pi / m * (n + 0.5 + m / 2.0) * (k + 0.5)) / m;
      }
      u[n] *= n < m ? slope(previous_shape_, m, info.window_sequence == long_stop, n)
                    : slope(info.window_shape, m, info.window_sequence == long_start, 2 * m - 1 - n);
    }
    return u;
  }

  static double alev(const GainControl::Points& points, size_t m) {
    return std::max<size_t>(m, 1) > points.size() ? 1 : std::exp2(points[std::max<size_t>(m, 1) - 1].alevcode - 4);
  }

  static Doubles fmd(const GainControl::Points& points, int length) {
    Doubles values(length);
    for (int j = 0; j < length; ++j) {
      const size_t m = std::ranges::count_if(points, [=](auto point) { return 8 * point.aloccode <= j; });
      const int past = j - (m == 0 ? 0 : 8 * points[m - 1].aloccode);
      values[j] =
          past > 7 ? alev(points, m + 1)
                   : std::exp2(((8 - past) * std::log2(alev(points, m)) + past * std::log2(alev(points, m + 1))) / 8);
    }
    return values;
  }

  Doubles gain_modification(WindowSequence sequence, const GainControl::Windows& points, int w) {
    Doubles gmf(sequence == long_stop ? 112 : 0, 1.0);
    const auto append = [&](double level, const Doubles& part) {
      for (const double value : part) gmf.push_back(level * value);
    };
    if (sequence == only_long || sequence == eight_short) {
      append(alev(points[w], 0), pfmd_);
      pfmd_ = fmd(points[w], sequence == only_long ? 256 : 32);
    } else {
      append(alev(points[0], 0) * alev(points[1], 0), pfmd_);
      append(alev(points[1], 0), fmd(points[0], 112));
      pfmd_ = fmd(points[1], sequence == long_start ? 32 : 256);
    }
    append(1, pfmd_);
    if (sequence == long_start) gmf.resize(512, 1.0);
    return gmf;
  }

  int band_;
  WindowShape previous_shape_ = WindowShape::sine;
  Doubles pfmd_ = Doubles(256, 1.0);
  Doubles pt_ = Doubles(256);
};

TEST_CASE("SSR decodes by the standard's formulas, at every bandwidth") {
  const auto config = make_config(ObjectType::ssr, 48000, 1);
  const Blocks blocks = random_blocks(config, {.gain_control = true}, 24, 6);
  for (const WindowSequence sequence : {only_long, long_start, eight_short, long_stop}) {
    REQUIRE(std::ranges::any_of(blocks, [=](const RawDataBlock& block) {
      const ChannelStream& stream = first_stream(block);
      return stream.info.window_sequence == sequence && stream.gain_control && !stream.gain_control->bands.empty();
    }));
  }

  Doubles wanted(blocks.size() * kFrameLength);
  for (int b = 0; b < kPqfBands; ++b) {
    ReferenceSsrBand band(b);
    for (const RawDataBlock& block : blocks) {
      const ChannelStream& stream = first_stream(block);
      std::array<float, kFrameLength> spectrum;
      dequantise(stream, config.parameters(), spectrum.data());
      tns_synthesis(stream.tns, stream.info, config.parameters().bands(stream.info.window_sequence), spectrum.data());
      band.decode(stream, spectrum.data());
    }
    for (int j = 0; j < 96; ++j) {
      const double tap = kPqfPrototype[j] * std::cos((2 * b + 1) * (2 * j - 3) * pi / 16) / kFullScale;
      for (size_t n = j; n < wanted.size(); n += 4) wanted[n] += tap * band.v[(n - j) / 4];
    }
    CHECK(snr_db(wanted, decode(config, blocks, {.ssr_bands = b + 1})) > 115);
  }
}

}  // namespace
}  // namespace sone::aac::test
