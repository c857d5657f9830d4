#include "psycho/delay.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <vector>

#include "codec/dsp/fft.h"

namespace sone::psycho {
namespace {

struct Spectrum {
  explicit Spectrum(size_t size) : re(size), im(size) {}
  dsp::SplitComplex view() { return {re.data(), im.data()}; }
  std::complex<double> operator[](size_t k) const { return {re[k], im[k]}; }

  dsp::AlignedVector<float> re;
  dsp::AlignedVector<float> im;
};

void copy_channel(std::span<const float> pcm, size_t channels, size_t channel, dsp::AlignedVector<float>& plane) {
  std::ranges::fill(plane, 0.0F);
  for (size_t i = 0; i < pcm.size() / channels; ++i) plane[i] = std::clamp(pcm[i * channels + channel], -1.0F, 1.0F);
}

}  // namespace

int find_delay(std::span<const float> reference, std::span<const float> test, int channels, int max_delay) {
  const size_t length = std::max(reference.size(), test.size()) / channels;
  const int reach = static_cast<int>(std::min<size_t>(max_delay, length));
  const size_t size = std::bit_ceil(std::max<size_t>(length + reach, 64));
  dsp::Fft fft(static_cast<int>(size));
  Spectrum signal(size), both(size), cross(size);

  // One transform serves both signals: the reference goes in as real parts and the test as imaginary parts.
  for (int c = 0; c < channels; ++c) {
    copy_channel(reference, channels, c, signal.re);
    copy_channel(test, channels, c, signal.im);
    if (std::ranges::all_of(signal.re, std::logical_not()) || std::ranges::all_of(signal.im, std::logical_not()))
      continue;
    fft.transform(signal.view(), both.view());
    for (size_t k = 1; k < size / 2; ++k) {
      const std::complex<double> mirror = std::conj(both[size - k]);
      const std::complex<double> product = (both[k] + mirror) * std::conj(both[k] - mirror);  // -j R conj(T) times 4
      cross.re[k] -= static_cast<float>(product.imag());
      cross.im[k] += static_cast<float>(product.real());
    }
  }
  for (size_t k = 1; k < size / 2; ++k) {
    const auto weight = static_cast<float>(1 / (std::sqrt(std::sqrt(std::norm(cross[k]))) + 1e-12));
    cross.re[k] *= weight;
    cross.im[k] *= weight;
  }
  fft.transform(cross.view(), signal.view());

  const auto correlation = [&](int delay) { return signal.re[(size + delay) % size]; };
  int best = 0;
  for (int delay = -reach; delay <= reach; ++delay) {
    if (correlation(delay) > correlation(best)) best = delay;
  }
  return best;
}

}  // namespace sone::psycho
