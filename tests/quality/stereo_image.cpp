#include "tests/quality/stereo_image.h"

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "codec/dsp/fft.h"

namespace sone::test {
namespace {

constexpr size_t kWindow = 1024;
constexpr size_t kHop = kWindow / 2;
/// A tile lasts 85 ms.
constexpr size_t kHopsPerTile = 8;
/// In bins of 47 Hz: about one and a half critical bands each, up to 15 kHz.
constexpr std::array kBandEdges = {1, 4, 8, 12, 17, 23, 30, 39, 50, 64, 82, 106, 138, 180, 240, 320};
constexpr size_t kBands = kBandEdges.size() - 1;

struct Tile {
  double left = 0;
  double right = 0;
  double correlation = 0;

  double energy() const { return left + right + 1e-12; }
  double balance() const { return (left - right) / energy(); }
  double coherence() const { return 2 * correlation / energy(); }
};

std::vector<Tile> tiles_of(std::span<const float> pcm) {
  dsp::RealFft fft(kWindow);
  std::vector<float> window(kWindow);
  for (size_t i = 0; i < kWindow; ++i)
    window[i] = static_cast<float>(std::pow(std::sin(std::numbers::pi * static_cast<double>(i) / kWindow), 2));
  const size_t hops = (pcm.size() / 2 - kHop) / kHop / kHopsPerTile * kHopsPerTile;
  std::vector<Tile> tiles(hops / kHopsPerTile * kBands);
  for (size_t hop = 0; hop < hops; ++hop) {
    std::array<float, kWindow> samples, re[2], im[2];
    for (size_t channel = 0; channel < 2; ++channel) {
      for (size_t i = 0; i < kWindow; ++i) samples[i] = window[i] * pcm[2 * (hop * kHop + i) + channel];
      fft.transform(samples.data(), {re[channel].data(), im[channel].data()});
    }
    for (size_t band = 0; band < kBands; ++band) {
      Tile& tile = tiles[hop / kHopsPerTile * kBands + band];
      for (int k = kBandEdges[band]; k < kBandEdges[band + 1]; ++k) {
        tile.left += re[0][k] * re[0][k] + im[0][k] * im[0][k];
        tile.right += re[1][k] * re[1][k] + im[1][k] * im[1][k];
        tile.correlation += re[0][k] * re[1][k] + im[0][k] * im[1][k];
      }
    }
  }
  return tiles;
}

}  // namespace

double image_fidelity_db(std::span<const float> reference, std::span<const float> test) {
  const std::vector<Tile> wanted = tiles_of(reference);
  const std::vector<Tile> heard = tiles_of(test);
  double error = 1e-12;
  double total_loudness = 0;
  for (size_t i = 0; i < wanted.size(); ++i) {
    const double loudness = std::pow(wanted[i].energy(), 0.25);
    error += loudness * (std::pow(wanted[i].balance() - heard.at(i).balance(), 2) +
                         std::pow(wanted[i].coherence() - heard[i].coherence(), 2));
    total_loudness += loudness;
  }
  return -10 * std::log10(error / total_loudness);
}

}  // namespace sone::test
