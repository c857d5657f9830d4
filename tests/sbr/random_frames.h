// Seeded random SBR and PS frames that are legal in sequence and reach every syntax element.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "codec/ps/frame.h"
#include "codec/sbr/parameters.h"

namespace sone::test {

class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}
  int between(int lowest, int highest) { return lowest + static_cast<int>(engine_() % (highest - lowest + 1)); }
  bool one_in(int chances) { return between(1, chances) == 1; }
  /// Mostly a small step from `value`, and now and then a leap.
  int wander(int value, int lowest, int highest) {
    return one_in(12) ? between(lowest, highest) : std::clamp(value + between(-1, 1), lowest, highest);
  }

 private:
  std::mt19937 engine_;
};

struct StereoPlan {
  std::optional<int> iid_mode{};  ///< Unset for one that changes now and then.
  std::optional<int> icc_mode{};
  bool phases = false;
  std::vector<int> bands_without_phase{};
};

class RandomPsFrames {
 public:
  RandomPsFrames(StereoPlan plan, int slots, uint32_t seed) : plan_(std::move(plan)), slots_(slots), dice_(seed) {}
  ps::Frame next();

 private:
  void change_header();
  void choose_borders(ps::Frame& frame);
  ps::Indices random_indices(ps::Parameter parameter, int bands);

  StereoPlan plan_;
  int slots_;
  Dice dice_;
  std::optional<ps::Header> header_;
  std::array<ps::Indices, ps::kParameterCount> previous_{};
};

struct SbrPlan {
  int core_rate_hz = 22050;
  int channels = 1;
  int time_slots = 16;
  bool crc = false;
  bool resets = false;  ///< Otherwise headers change only what needs no reset.
  std::optional<StereoPlan> stereo{};
  bool low_delay = false;
};

class RandomSbrFrames {
 public:
  RandomSbrFrames(const SbrPlan& plan, uint32_t seed);
  const sbr::Frame& next();
  /// Of the latest frame.
  const sbr::FrequencyTables& tables() const { return tables_; }
  std::vector<uint8_t> next_payload();

 private:
  void change_header(bool reset);
  sbr::Grid random_grid(int start);
  sbr::Grid random_low_delay_grid();
  sbr::BandValues random_values(int bands, int lowest, int highest, int step);
  void fill_channel(int index, bool independent);

  SbrPlan plan_;
  Dice dice_;
  std::optional<RandomPsFrames> stereo_;
  bool started_ = false;
  sbr::Frame frame_;
  sbr::FrequencyTables tables_;
  std::array<sbr::QuantisedChannel, 2> previous_;
};

/// An ADTS stream of noise in AAC-LC, with one of `payloads` in each frame.
std::vector<uint8_t> adts_stream(const SbrPlan& plan, const std::vector<std::vector<uint8_t>>& payloads);

}  // namespace sone::test
