// The filterbanks and the HF generator against the standard's formulas in double precision.
#include <cmath>
#include <complex>
#include <numbers>

#include "codec/dsp/qmf.h"
#include "codec/ps/hybrid.h"
#include "codec/sbr/hf_generator.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using dsp::kQmfWindow;
using dsp::QmfKind;
using dsp::QmfSlot;
using std::numbers::pi;
using Complex = std::complex<double>;

constexpr double kExactDb = 120;
/// Banks are run over this many slots in two calls, neither a whole number of vectors, the second more than a frame.
constexpr int kSlots = 44;
constexpr int kFirstCall = 6;

template <class Slot>
Complex at(const Slot& slot, int band) {
  return {slot.re[band], slot.im[band]};
}

std::vector<QmfSlot> random_slots(int count) {
  std::vector<QmfSlot> slots(count);
  for (uint32_t seed = 1; QmfSlot & slot : slots) {
    std::ranges::copy(noise(dsp::kQmfBands, seed++), slot.re.begin());
    std::ranges::copy(noise(dsp::kQmfBands, seed++), slot.im.begin());
  }
  return slots;
}

/// Real and imaginary parts by turns.
template <class Slot>
std::vector<float> flatten(const std::vector<Slot>& slots, int first_band, int end_band) {
  std::vector<float> values;
  for (const Slot& slot : slots) {
    for (int k = first_band; k < end_band; ++k) values.insert(values.end(), {slot.re[k], slot.im[k]});
  }
  return values;
}

void append(std::vector<double>& values, Complex value) { values.insert(values.end(), {value.real(), value.imag()}); }

/// A bank's modulation is scale * exp(j pi (k + 1/2)(2n - offset) / (2 bands)), or its real part.
struct Bank {
  int bands;
  QmfKind kind;
  double scale;
  double offset;

  Complex modulation(int k, int n) const {
    const Complex value = std::polar(scale, pi * (k + 0.5) * (2 * n - offset) / (2 * bands));
    return kind == QmfKind::real ? value.real() : value;
  }
  double window(int i) const {
    if (kind != QmfKind::low_delay) return kQmfWindow[i * (64 / bands)];
    return bands == 64 ? dsp::kLowDelayQmfWindow[i]
                       : (dsp::kLowDelayQmfWindow[2 * i] + dsp::kLowDelayQmfWindow[2 * i + 1]) / 2;
  }
};

std::vector<double> analyse_by_formula(const Bank& bank, std::span<const float> x) {
  std::vector<double> values;
  for (int l = 0; l < kSlots; ++l) {
    std::vector<double> u(2 * bank.bands);
    const int newest = bank.bands * (l + 1) - 1;
    for (int i = 0; i < 10 * bank.bands && i <= newest; ++i) u[i % u.size()] += bank.window(i) * x[newest - i];
    for (int k = 0; k < bank.bands; ++k) {
      Complex total;
      for (int n = 0; n < 2 * bank.bands; ++n) total += u[n] * bank.modulation(k, n);
      append(values, total);
    }
  }
  return values;
}

std::vector<double> synthesise_by_formula(const Bank& bank, std::span<const QmfSlot> input) {
  const int bands = bank.bands;
  std::vector<double> y(static_cast<size_t>(kSlots + 10) * bands);
  for (int l = 0; l < kSlots; ++l) {
    for (int n = 0; n < 2 * bands; ++n) {
      double v = 0;
      for (int k = 0; k < bands; ++k) v += (at(input[l], k) * bank.modulation(k, n)).real();
      for (int i = n; i < 10 * bands; i += 2 * bands) y[l * bands + i] += bank.window(i) * v;
    }
  }
  return y;
}

TEST_CASE("QMF analysis follows its formula") {
  const Bank bank =
      GENERATE(Bank{32, QmfKind::complex, 2, 0.5}, Bank{64, QmfKind::complex, 1, 1}, Bank{32, QmfKind::real, 2, 96},
               Bank{32, QmfKind::low_delay, 2, 95}, Bank{64, QmfKind::low_delay, 1, 191});
  CAPTURE(bank.bands, bank.offset);
  const std::vector<float> x = noise(static_cast<size_t>(kSlots) * bank.bands, 1);
  const std::vector<double> expected = analyse_by_formula(bank, x);
  for_each_target([&] {
    dsp::QmfAnalysis analysis(bank.bands, bank.kind);
    std::vector<QmfSlot> slots(kSlots);
    analysis.analyse(x.data(), kFirstCall, slots.data());
    analysis.analyse(&x[kFirstCall * bank.bands], kSlots - kFirstCall, &slots[kFirstCall]);
    CHECK(snr_db(expected, flatten(slots, 0, bank.bands)) > kExactDb);
  });
}

TEST_CASE("QMF synthesis follows its formula") {
  const Bank bank = GENERATE(Bank{64, QmfKind::complex, 1. / 64, 255}, Bank{32, QmfKind::complex, 1. / 64, 127.5},
                             Bank{64, QmfKind::real, 1. / 32, 64}, Bank{32, QmfKind::real, 1. / 32, 32},
                             Bank{64, QmfKind::low_delay, 1. / 64, 63}, Bank{32, QmfKind::low_delay, 1. / 64, 31});
  CAPTURE(bank.bands, bank.offset);
  const std::vector<QmfSlot> slots = random_slots(kSlots);
  const std::vector<double> expected = synthesise_by_formula(bank, slots);
  for_each_target([&] {
    dsp::QmfSynthesis synthesis(bank.bands, bank.kind);
    std::vector<float> y(static_cast<size_t>(kSlots) * bank.bands);
    synthesis.synthesise(slots.data(), kFirstCall, y.data());
    synthesis.synthesise(&slots[kFirstCall], kSlots - kFirstCall, &y[kFirstCall * bank.bands]);
    CHECK(snr_db(expected, y) > kExactDb);
  });
}

Complex hybrid_by_formula(const ps::Layout& layout, std::span<const QmfSlot> input, int k, int l) {
  const ps::HybridBand& band = layout.bands[k];
  if (band.outputs == 0) return at(input[l], band.qmf_band);
  const int p = std::min<int>(band.qmf_band, 2);
  const int outputs = layout == ps::kLayout20 ? std::array{8, 2, 2}[p] : std::array{12, 8, 4}[p];
  const ps::HybridPrototype g = layout == ps::kLayout20
                                    ? std::array{ps::kPrototype20Q8, ps::kPrototype20Q2, ps::kPrototype20Q2}[p]
                                    : std::array{ps::kPrototype34Q12, ps::kPrototype34Q8, ps::kPrototype34Q4}[p];
  Complex total;
  for (int q = 0; q < outputs; ++q) {
    for (int m = 0; m < 13 && m <= l + 6 && (band.outputs >> q & 1) != 0; ++m) {
      const Complex turn =
          outputs == 2 ? std::cos(pi * q * (m - 6)) : std::polar(1., 2 * pi / outputs * (q + 0.5) * (m - 6));
      total += double{g[m]} * turn * at(input[l + 6 - m], band.qmf_band);
    }
  }
  return total;
}

TEST_CASE("the hybrid bank follows its formula, and its synthesis restores the input") {
  const ps::Layout layout = GENERATE(ps::kLayout20, ps::kLayout34);
  const int frame = GENERATE(30, 32);
  const std::vector<QmfSlot> input = random_slots(2 * frame + ps::kHybridReach);
  std::vector<double> expected;
  for (int l = 0; l < 2 * frame; ++l) {
    for (int k = 0; k < layout.count(); ++k) append(expected, hybrid_by_formula(layout, input, k, l));
  }
  for_each_target([&] {
    ps::HybridAnalysis analysis;
    std::vector<ps::HybridSlot> split(2 * frame);
    std::vector<QmfSlot> merged(2 * frame);
    for (const int l : {0, frame}) {
      analysis.analyse(&input[l], frame, layout, &split[l]);
      ps::hybrid_synthesis(&split[l], frame, layout, &merged[l]);
    }
    CHECK(snr_db(expected, flatten(split, 0, layout.count())) > kExactDb);
    CHECK(snr_db(flatten(input, 0, 64), flatten(merged, 0, 64)) > kExactDb);
  });
}

/// alpha0 and alpha1 of band p; `x` starts two slots early.
std::array<Complex, 2> predictor_by_formula(std::span<const QmfSlot> x, int p) {
  const auto phi = [&](int a, int b) {
    Complex total;
    for (size_t l = 2; l < x.size(); ++l) total += at(x[l - a], p) * std::conj(at(x[l - b], p));
    return total;
  };
  const Complex d = phi(2, 2) * phi(1, 1) - std::norm(phi(1, 2)) / (1 + 1e-6);
  const Complex alpha1 = (phi(0, 1) * phi(1, 2) - phi(0, 2) * phi(1, 1)) / d;
  return {-(phi(0, 1) + alpha1 * std::conj(phi(1, 2))) / phi(1, 1), alpha1};
}

TEST_CASE("the HF generator follows its formula") {
  constexpr int kCount = 38;
  const sbr::FrequencyTables tables = *sbr::make_frequency_tables({.spectrum = {5, 9}}, 44100);
  REQUIRE(tables.patch_count > 1);
  sbr::ChirpFactors chirp;
  chirp.update({3, 1, 2, 0, 3}, tables.noise.count);
  const std::vector<QmfSlot> low = random_slots(kCount + 2);

  std::vector<double> expected;
  for (int l = 2; l < kCount + 2; ++l) {
    for (const auto [source, target, width] : tables.patches()) {
      for (int p = source; p < source + width; ++p) {
        const auto [alpha0, alpha1] = predictor_by_formula(low, p);
        const double bw = chirp[tables.noise.band_of(target + p - source)];
        append(expected, at(low[l], p) + bw * alpha0 * at(low[l - 1], p) + bw * bw * alpha1 * at(low[l - 2], p));
      }
    }
  }
  for_each_target([&] {
    sbr::Predictors predictors;
    sbr::fit_predictors(&low[2], kCount, tables.k0, predictors);
    std::vector<QmfSlot> high(kCount);
    sbr::generate_high_band(&low[2], kCount, tables, predictors, chirp, high.data());
    const sbr::Patch last = tables.patches().back();
    CHECK(snr_db(expected, flatten(high, tables.kx, last.target + last.width)) > kExactDb);
  });
}

TEST_CASE("prediction explains a tone, little of noise, and nothing of silence") {
  constexpr int kCount = 32;
  std::vector<QmfSlot> x = random_slots(kCount + 2);
  for (int l = 0; l < kCount + 2; ++l) {
    x[l].re[1] = std::cos(0.7F * static_cast<float>(l));
    x[l].im[1] = std::sin(0.7F * static_cast<float>(l));
    x[l].re[2] = x[l].im[2] = 0;
  }
  for_each_target([&] {
    sbr::Predictors predictors;
    sbr::fit_predictors(&x[2], kCount, 3, predictors);
    CHECK(predictors.residual[0] > 0.7 * predictors.energy[0]);
    CHECK(predictors.energy[1] == Approx(kCount));
    CHECK(predictors.residual[1] < 1e-4);
    CHECK(predictors.reflection[1] == Approx(-std::cos(0.7)));
    CHECK(std::abs(at(predictors.alpha0, 2)) + std::abs(at(predictors.alpha1, 2)) + predictors.residual[2] == 0);
  });
}

}  // namespace
}  // namespace sone::test
