// From what the user asked for to a whole EncoderConfig.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sone/encoder_config.h"

namespace sone::app {

struct EncoderRequest {
  std::optional<Codec> codec;
  std::optional<Container> container;
  std::optional<double> bitrate_kbps;  ///< None for constant quality.
  std::optional<PsyModel> psy_model;
  std::optional<Search> search;
  bool average_bitrate = false;
  std::optional<int> max_rate_hz;
  std::string voice_over;  ///< A file, or empty.
  /// Everything else. choose_config() sets what the members above and the input decide.
  EncoderConfig config;
};

/// Chooses the container, and for MPEG audio the layer, from the output's name. The name may be "-", or empty if
/// the program is to choose it.
Result<EncoderRequest> choose_container(EncoderRequest request, const std::string& output_path);
/// With its dot, for a request whose container has been chosen.
std::string_view extension_for(const EncoderRequest& request);

/// For a config whose codec has been chosen. A method from a standard brings its partner, unless that is stated too.
void choose_methods(const EncoderRequest& request, EncoderConfig& config);

/// For a request whose container has been chosen. The config's sample rate is the input's if `keep_rate` is set or the
/// codec has it, and else the one to resample to.
Result<EncoderConfig> choose_config(const EncoderRequest& request, const PcmFormat& input, bool keep_rate);

}  // namespace sone::app
