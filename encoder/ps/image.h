// How far the stereo image that a decoder would make lies from the original's.
//
// The standard's matrices give the right levels and coherence only if the decorrelated signal is as strong as the mono
// one and unrelated to it. For tones and after attacks it is neither. So the encoder runs the decorrelator itself, and
// judges a matrix by the loudness of the left, right, mid and side that it would really give.
#pragma once

#include <array>

#include "codec/ps/frame.h"
#include "codec/ps/mixing.h"
#include "encoder/ps/tuning.h"

namespace sone::ps {

inline constexpr int kStereoBands = 20;
/// One value for each of the kStereoBands, and zeros to finish a vector.
using StereoRow = std::array<float, 24>;

/// Sums over some slots: the energies and the real correlation of the original's channels, and of the decoder's inputs.
enum Statistic { kLeft, kRight, kLeftRight, kMono, kDecorrelated, kMonoDecorrelated, kStatisticCount };
using Image = std::array<StereoRow, kStatisticCount>;

/// One envelope's IID and ICC indices, by Parameter.
using Cues = std::array<Indices, 2>;
enum class IidGrid { coarse, fine };
using MatrixRows = std::array<StereoRow, kCoefficientCount>;

MatrixRows matrices_of(const Cues& cues, IidGrid grid);

/// Each band's squared errors of loudness, the fourth root of energy, times its weight, summed.
float image_error(const Image& image, const MatrixRows& matrices, const StereoRow& weights, const Tuning& tuning);

/// The cues of the least image_error() plus bits, when coded against `previous`, or over frequency if that is null.
Cues fit_cues(const Image& image, const StereoRow& weights, const Cues* previous, IidGrid grid, const Tuning& tuning);

}  // namespace sone::ps
