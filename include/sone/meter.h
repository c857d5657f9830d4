// How much a test signal, such as a decoded stream, differs from its reference.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sone/format.h"

namespace sone {

/// The one rate at which PEAQ, the model of hearing behind the grade, is defined.
inline constexpr int kMeterSampleRateHz = 48000;

enum class MeterInput { reference, test };

/// What the basic version of PEAQ (ITU-R BS.1387) makes of two signals.
struct Scores {
  struct Variable {
    std::string_view name;  ///< A string literal, such as "TotalNMR".
    double value = 0;
  };

  /// The objective difference grade: about 0 if no difference is audible, about -4 if it is very annoying.
  std::optional<double> odg;
  std::string why_no_grade;
  std::optional<double> nmr_db;     ///< The mean ratio of noise to masked threshold. None if the reference is silent.
  std::vector<Variable> variables;  ///< What the grade was made from, if it is that of one or two channels.
};

struct Comparison {
  /// PEAQ knows one or two channels. With more, these are the means over the channels that have each value.
  Scores scores;
  std::vector<Scores> channels;  ///< With more than two: each on its own. An LFE channel has no values.
  std::optional<double> snr_db;  ///< At most 200, which identical signals get. None if the reference is silent.
  /// How far the level difference and the coherence of two channels have moved: 0 if not at all, about 5 at middling
  /// bitrates, and about 180 if diffuse sound has become mono. None for other channel counts, and for silence.
  std::optional<double> image_error;

  int64_t compared_samples = 0;   ///< Where the two overlap.
  int delay_samples = 0;          ///< By how much the test is late.
  int64_t length_difference = 0;  ///< The test's length less the reference's.
};

/// Is shown what a meter hears, in order to draw it. The spans last for the call.
class SONE_API MeterObserver {
 public:
  /// Frame n begins at sample n * kHop of what on_samples() is given, and is twice that long.
  static constexpr int kHop = 1024;
  static std::span<const float> band_centres_hz();

  virtual ~MeterObserver() = default;

  /// For each frame of each channel: the ratio of the noise's power to the masked threshold, in each band.
  virtual void on_frame(int64_t frame, int channel, std::span<const float> noise_to_mask) = 0;
  /// The next stretch of both signals, aligned and at kMeterSampleRateHz. It follows the frames that end in it.
  virtual void on_samples(std::span<const float> reference, std::span<const float> test) = 0;
};

struct MeterConfig {
  using Resample = std::function<Result<std::span<const float>>(MeterInput input, std::span<const float> pcm)>;

  PcmFormat format{kMeterSampleRateHz, 2};  ///< Of both signals.
  /// Needed at any other rate, since the library has no resampler good enough. It takes the next samples of a signal,
  /// or none at its end, and returns what is ready of them at kMeterSampleRateHz. That must be as much for both
  /// signals, and last until the next call for the same one. The delay and the SNR are found before it.
  Resample resample{};
  MeterObserver* observer = nullptr;  ///< If there is one, it must outlive the meter.
};

/// Finds the delay between two signals, up to 65536 samples either way, and measures the stretch that both have.
///
/// It keeps a few seconds of audio, and whatever one signal is ahead of the other: so write to them in turns.
class SONE_API QualityMeter {
 public:
  static Result<QualityMeter> create(const MeterConfig& config);
  QualityMeter(QualityMeter&&) noexcept;
  QualityMeter& operator=(QualityMeter&&) noexcept;
  ~QualityMeter();

  /// Takes any number of whole samples. NaN and infinity are an error, and then none of `pcm` is taken.
  Status write(MeterInput input, std::span<const float> pcm);
  /// Says that one signal is over, so that the rest of the other is counted and not kept.
  Status end(MeterInput input);
  /// Ends both. That the signals have no grade is not an error.
  Result<Comparison> finish();

 private:
  struct State;
  explicit QualityMeter(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// Two whole signals at once.
SONE_API Result<Comparison> compare_all(std::span<const float> reference, std::span<const float> test,
                                        const MeterConfig& config);

}  // namespace sone
