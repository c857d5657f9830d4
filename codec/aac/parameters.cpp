#include "codec/aac/parameters.h"

#include "codec/aac/tables.h"

namespace sone::aac {
namespace {

/// MPEG-4 adds one rate, which has no tables of its own.
constexpr int kIndexOf7350Hz = 12;

// TNS_MAX_ORDER (ISO/IEC 13818-7, 7.1.6).
constexpr int kTnsOrderMain = 20;
constexpr int kTnsOrderLong = 12;
constexpr int kTnsOrderShort = 7;

}  // namespace

StreamParameters::StreamParameters(ObjectType type, int sample_rate_hz, int length)
    : object_type(type), frame_length(length) {
  const RateParameters& rate = kRateParameters[nearest_rate_index(sample_rate_hz)];
  pred_sfb_max = rate.pred_sfb_max;
  if (is_low_delay(type)) {
    const LowDelayBands& both = kLowDelayBands[nearest_rate_index(sample_rate_hz)];
    const auto& [swb_offset, tns_max_bands] = length == kFrameLength512 ? both.of_512 : both.of_480;
    long_bands = short_bands = {swb_offset, tns_max_bands, kTnsOrderMain};
    return;
  }
  const bool ssr = type == ObjectType::ssr;
  const bool full_length = length == kFrameLength;
  long_bands = {full_length ? rate.swb_offset_1024 : rate.swb_offset_960,
                ssr ? rate.ssr_tns_max_bands_long : rate.tns_max_bands_long,
                type == ObjectType::main ? kTnsOrderMain : kTnsOrderLong};
  short_bands = {full_length ? rate.swb_offset_128 : rate.swb_offset_120,
                 ssr ? rate.ssr_tns_max_bands_short : rate.tns_max_bands_short, kTnsOrderShort};
}

std::optional<int> sample_rate_of_index(int index) {
  if (index < 0 || index > kIndexOf7350Hz) return std::nullopt;
  return index == kIndexOf7350Hz ? 7350 : kRateParameters[index].sample_rate_hz;
}

std::optional<int> index_of_sample_rate(int sample_rate_hz) {
  for (int index = 0; index <= kIndexOf7350Hz; ++index) {
    if (sample_rate_of_index(index) == sample_rate_hz) return index;
  }
  return std::nullopt;
}

int nearest_rate_index(int sample_rate_hz) {
  size_t index = 0;
  while (index + 1 < kRateParameters.size() && sample_rate_hz < kRateParameters[index].min_rate_hz) ++index;
  return static_cast<int>(index);
}

}  // namespace sone::aac
