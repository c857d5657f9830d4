#include "sone/decoder.h"

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

#include "module.h"
#include "sone/pcm.h"

namespace sone::python {
namespace {

void convert(std::span<const float> from, float* to) { std::ranges::copy(from, to); }
void convert(std::span<const float> from, double* to) { std::ranges::copy(from, to); }
void convert(std::span<const float> from, int16_t* to) { pcm_to_s16(from, {to, from.size()}); }
void convert(std::span<const float> from, int32_t* to) {
  constexpr double kFullScale = 0x1p31;
  std::ranges::transform(from, to, [](float sample) {
    return static_cast<int32_t>(std::lrint(std::clamp(sample * kFullScale, -kFullScale, kFullScale - 1)));
  });
}

/// A decoder that writes its samples straight into the caller's arrays, which is the only copy that is made of them.
class BlockReader {
 public:
  virtual ~BlockReader() = default;
  virtual Damage damage() const = 0;

  /// The format of the next samples. None at the end, or while more bytes are needed.
  std::optional<PcmFormat> peek() {
    if (pending_.pcm.empty()) pending_ = next_block();
    return pending_.pcm.empty() ? std::nullopt : std::optional(pending_.format);
  }

  /// Fills `array` for as long as the samples have this format, and returns how many frames that gave.
  template <typename Sample>
  size_t read_into(const nb::ndarray<Sample, nb::ndim<2>, nb::c_contig, nb::device::cpu>& array,
                   const PcmFormat& format) {
    if (std::cmp_not_equal(array.shape(1), format.channels)) throw nb::value_error("the array has other channels");
    size_t filled = 0;
    while (filled < array.size() && peek() == format) {
      const std::span<const float> values = take(array.size() - filled);
      convert(values, array.data() + filled);
      filled += values.size();
    }
    return filled / format.channels;
  }

  /// Drops the next block, and returns how many frames it had.
  size_t skip_block() { return peek() ? take(SIZE_MAX).size() / pending_.format.channels : 0; }

 protected:
  virtual PcmBlock next_block() = 0;
  void drop_pending() { pending_ = {}; }

 private:
  std::span<const float> take(size_t most) {
    const std::span<const float> values = pending_.pcm.first(std::min(most, pending_.pcm.size()));
    pending_.pcm = pending_.pcm.subspan(values.size());
    return values;
  }

  PcmBlock pending_;
};

/// Reads through Python's functions. What they raise cannot pass through the library, so it is kept until that returns.
class CallbackSource final : public ByteSource {
 public:
  CallbackSource(nb::callable read, nb::callable seek, std::optional<uint64_t> size)
      : read_(std::move(read)), seek_(std::move(seek)), size_(size) {}

  Result<size_t> read(std::span<uint8_t> bytes) override {
    return call_python<Result<size_t>>([&] {
      const auto got = nb::cast<nb::bytes>(read_(bytes.size()));
      if (got.size() > bytes.size()) throw nb::value_error("the file's read() gave more bytes than were asked for");
      std::copy_n(static_cast<const uint8_t*>(got.data()), got.size(), bytes.begin());
      return got.size();
    });
  }

  std::optional<uint64_t> size() const override { return size_; }

  Status seek(uint64_t offset) override {
    return call_python<Status>([&] {
      seek_(offset);
      return Status();
    });
  }

  /// Passes on the outcome of a call to the library, unless Python raised an exception during it.
  template <typename Outcome>
  Outcome unless_raised(Outcome outcome) {
    if (raised_) std::rethrow_exception(std::exchange(raised_, nullptr));
    return outcome;
  }

 private:
  template <typename Outcome, typename Call>
  Outcome call_python(Call call) {
    const nb::gil_scoped_acquire lock;
    try {
      if (!raised_) return call();
    } catch (const std::exception&) {
      raised_ = std::current_exception();
    }
    return Error{ErrorCode::io, "the file could not be read"};
  }

  nb::callable read_;
  nb::callable seek_;
  std::optional<uint64_t> size_;
  std::exception_ptr raised_;
};

class FileReader final : public BlockReader {
 public:
  FileReader(nb::callable read, nb::callable seek, std::optional<uint64_t> size, const DecoderConfig& config)
      : source_(std::move(read), std::move(seek), size), decoder_(open(config)) {}

  const StreamInfo& info() const { return decoder_.info(); }
  Damage damage() const override { return decoder_.damage(); }

  void seek(int64_t frame) {
    drop_pending();
    check(source_.unless_raised(decoder_.seek(frame)));
  }

 private:
  FileDecoder open(const DecoderConfig& config) {
    const nb::gil_scoped_release without_lock;
    return value_of(source_.unless_raised(FileDecoder::open(source_, config)));
  }

  PcmBlock next_block() override { return value_of(source_.unless_raised(decoder_.read())); }

  CallbackSource source_;
  FileDecoder decoder_;
};

class StreamReader final : public BlockReader {
 public:
  explicit StreamReader(const DecoderConfig& config) : decoder_(value_of(StreamDecoder::create(config))) {}

  Damage damage() const override { return decoder_.damage(); }

  // Both end the life of a block that has not been read, as after an exception.
  void write(const nb::bytes& bytes) {
    drop_pending();
    check(decoder_.write({static_cast<const uint8_t*>(bytes.data()), bytes.size()}));
  }
  void flush() {
    drop_pending();
    decoder_.flush();
  }

 private:
  PcmBlock next_block() override {
    for (;;) {
      const DecodeStep step = value_of(decoder_.read());
      const bool must_stop = step.event == DecodeEvent::need_input || step.event == DecodeEvent::end;
      if (must_stop || !step.block.pcm.empty()) return step.block;
    }
  }

  StreamDecoder decoder_;
};

void bind_structs(nb::module_& module) {
  nb::enum_<Downmix>(module, "Downmix").value("mono", Downmix::mono).value("stereo", Downmix::stereo);
  nb::class_<DecoderConfig>(module, "DecoderConfig")
      .def(nb::init())
      .def_rw("downmix", &DecoderConfig::downmix)
      .def_rw("strict", &DecoderConfig::strict)
      .def_rw("ignore_crc", &DecoderConfig::ignore_crc)
      .def_rw("gapless", &DecoderConfig::gapless)
      .def_rw("threads", &DecoderConfig::threads);
  nb::class_<StreamInfo>(module, "StreamInfo")
      .def_prop_ro("codec", [](const StreamInfo& info) { return name(info.codec); })
      .def_prop_ro("container", [](const StreamInfo& info) { return name(info.container); })
      .def_ro("format", &StreamInfo::format, nb::rv_policy::copy)
      .def_ro("stated_frames", &StreamInfo::length_samples)
      .def_ro("bitrate_bps", &StreamInfo::bitrate_bps);
  nb::class_<Damage>(module, "Damage")
      .def_ro("concealed_frames", &Damage::concealed_frames)
      .def_ro("skipped_bytes", &Damage::skipped_bytes)
      .def_ro("truncated", &Damage::truncated)
      .def_prop_ro("first_cause", [](const Damage& damage) { return nb::bytes(damage.first_cause.c_str()); });
}

template <typename... Samples>
void bind_read_into(nb::class_<BlockReader>& type) {
  (type.def("read_into", &BlockReader::read_into<Samples>, nb::arg("array").noconvert(), nb::arg("format"),
            WithoutLock()),
   ...);
}

}  // namespace

void bind_decoders(nb::module_& module) {
  bind_structs(module);
  nb::class_<BlockReader> block_reader(module, "BlockReader");
  block_reader.def("peek", &BlockReader::peek, WithoutLock())
      .def("skip_block", &BlockReader::skip_block, WithoutLock())
      .def("damage", &BlockReader::damage);
  bind_read_into<float, double, int16_t, int32_t>(block_reader);

  nb::class_<FileReader, BlockReader>(module, "FileReader")
      .def(nb::init<nb::callable, nb::callable, std::optional<uint64_t>, const DecoderConfig&>(), nb::arg("read"),
           nb::arg("seek"), nb::arg("size").none(), nb::arg("config"))
      .def("info", &FileReader::info, nb::rv_policy::copy)
      .def("seek", &FileReader::seek, nb::arg("frame"), WithoutLock());
  nb::class_<StreamReader, BlockReader>(module, "StreamReader")
      .def(nb::init<const DecoderConfig&>(), nb::arg("config"))
      .def("write", &StreamReader::write, nb::arg("data"))
      .def("flush", &StreamReader::flush);
}

}  // namespace sone::python
