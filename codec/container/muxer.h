// What every container's writer takes: an encoder's packets, one by one.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "codec/aac/config.h"
#include "codec/container/bytes.h"
#include "sone/encoder.h"

namespace sone::container {

/// Gathers a muxer's small writes for the sink.
class Output {
 public:
  explicit Output(ByteSink& sink) : sink_(&sink) {}

  void append(Bytes bytes) { pending_.append(bytes); }
  uint64_t position() const { return flushed_ + pending_.size(); }
  Status flush();

  bool can_overwrite() const { return sink_->can_overwrite(); }
  Status overwrite(uint64_t offset, Bytes bytes);

 private:
  ByteSink* sink_;
  ByteWriter pending_;
  uint64_t flushed_ = 0;
};

class Muxer {
 public:
  virtual ~Muxer() = default;

  virtual Status write(const Packet& packet) = 0;
  /// After the last packet; there is always at least one.
  virtual Status finish(int64_t input_samples) = 0;
};

/// The writer of `config.container`. The output must outlive it.
Result<std::unique_ptr<Muxer>> make_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output);

/// What the container's frame headers add to each AAC packet on average, which a stream's bitrate has to include.
int framing_bits_per_packet(const EncoderConfig& config);
/// The most that the container's length field allows.
std::optional<int> max_packet_bytes(const EncoderConfig& config);

}  // namespace sone::container
