#pragma once

#include "codec/aac/config.h"
#include "codec/container/bytes.h"
#include "sone/encoder.h"

namespace sone::transport {

/// Makes an AudioMuxElement of each AAC packet, for any of the three LATM containers.
class LatmWriter {
 public:
  LatmWriter(const EncoderConfig& config, const aac::AudioSpecificConfig& stream);

  /// The element lasts until the next call.
  container::Bytes write(const Packet& packet);
  /// Puts the StreamMuxConfig into the next element, whether or not it is due.
  void repeat_config() { elements_until_config_ = 0; }
  /// Whether the next element can be read without those before it.
  bool next_stands_alone() const { return elements_until_config_ == 0; }

 private:
  aac::AudioSpecificConfig stream_;
  int considered_channels_;
  std::optional<int> config_period_;
  bool wants_version_1_;
  int elements_until_config_ = 0;
  BitWriter element_;
};

}  // namespace sone::transport
