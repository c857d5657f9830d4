#include <chrono>

#include "apps/compare/commands.h"
#include "apps/compare/verdict.h"
#include "apps/system/text.h"
#include "codec/status.h"
#include "sone/encoder.h"

namespace sone::app {
namespace {

/// Every combination of the listed codecs with the listed bitrates and qualities.
std::vector<EncoderRequest> list_requests(const RoundtripOptions& options) {
  std::vector<std::optional<Codec>> codecs(options.codecs.begin(), options.codecs.end());
  if (codecs.empty()) codecs.emplace_back();
  std::vector<EncoderRequest> requests;
  for (const std::optional<Codec>& codec : codecs) {
    EncoderRequest request = options.encoder;
    request.codec = codec;
    if (options.bitrates_kbps.empty() && options.qualities.empty()) requests.push_back(request);
    for (const float quality : options.qualities) requests.emplace_back(request).config.quality = quality;
    for (const double kbps : options.bitrates_kbps) requests.emplace_back(request).bitrate_kbps = kbps;
  }
  return requests;
}

std::string describe_setting(const EncoderRequest& request) {
  if (!request.bitrate_kbps) return text("-q {:g}", request.config.quality);
  return text("-b {:g}{}", *request.bitrate_kbps, request.average_bitrate ? " --abr" : "");
}

Result<AudioInput> reopen_audio(int descriptor, const InputOptions& options) {
  Result<InputFile> file = InputFile::reopen(descriptor);
  SONE_TRY(file);
  return AudioInput::open(std::move(*file), options);
}

/// Passes all of `input` to `take`, and then calls `finish`. Returns the speed, in multiples of real time.
template <typename Take, typename Finish>
Result<double> run_timed(AudioInput& input, const std::string& activity, Take take, Finish finish) {
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    const auto pcm = input.read();
    SONE_TRY(pcm);
    if (pcm->empty()) break;
    SONE_TRY(take(*pcm));
    if (progress_is_due()) show_progress(text("{}: {}", activity, clock_time(input.seconds_read())));
  }
  SONE_TRY(finish());
  return input.seconds_read() / std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// One input at one setting. The coded stream lies in a temporary file, so memory does not grow with its length.
class Roundtrip {
 public:
  Roundtrip(const RoundtripOptions& options, int input_descriptor, OutputFile coded)
      : options_(options), input_descriptor_(input_descriptor), coded_(std::move(coded)) {}

  Result<Measurement> run(const EncoderRequest& request, const std::string& input_name, const Verdict& verdict) {
    const Result<double> encode_speed = encode(request, input_name);
    SONE_TRY(encode_speed);
    const Result<double> decode_speed = time_decoding(input_name);
    SONE_TRY(decode_speed);

    InputOptions unresampled = options_.input;
    unresampled.sample_rate_hz = 0;
    Result<AudioInput> reference = reopen_audio(input_descriptor_, unresampled);
    SONE_TRY(reference);
    Result<AudioInput> decoded = open_coded();
    SONE_TRY(decoded);
    NamedInput named_reference{input_name, std::move(*reference)},
        named_decoded{"the coded stream", std::move(*decoded)};
    Result<Measurement> measurement = verdict.measure(named_reference, named_decoded);
    SONE_TRY(measurement);
    measurement->codec = name(codec_);
    if (!measurement->bitrate_kbps)
      measurement->bitrate_kbps = 0.008 * static_cast<double>(coded_.size()) / named_reference.audio.seconds_read();
    measurement->trip = {describe_setting(request), *encode_speed, *decode_speed};
    return measurement;
  }

 private:
  Result<double> encode(const EncoderRequest& request, const std::string& input_name) {
    Result<AudioInput> input = reopen_audio(input_descriptor_, options_.input);
    SONE_TRY(input);
    const Result<EncoderRequest> resolved = choose_container(request, "");
    SONE_TRY(resolved);
    const Result<EncoderConfig> config = choose_config(*resolved, input->format(), options_.input.sample_rate_hz != 0);
    SONE_TRY(config);
    codec_ = config->codec;
    input->set_sample_rate(config->format.sample_rate_hz);
    Result<FileEncoder> encoder = FileEncoder::create(*config, coded_);
    SONE_TRY(encoder);
    Result<double> speed = run_timed(
        *input, "encoding " + input_name, [&](std::span<const float> pcm) { return encoder->write(pcm); },
        [&] { return encoder->finish(); });
    if (speed) SONE_TRY(coded_.flush());
    if (speed && input->samples_read() == 0) return invalid_data("there is no audio in it");
    return speed;
  }

  Result<AudioInput> open_coded() const {
    InputOptions options;
    options.decoder.strict = true;
    options.decoder.threads = options_.encoder.config.threads;
    return reopen_audio(coded_.descriptor(), options);
  }

  Result<double> time_decoding(const std::string& input_name) const {
    Result<AudioInput> decoded = open_coded();
    SONE_TRY(decoded);
    return run_timed(
        *decoded, "decoding " + input_name, [](std::span<const float>) { return Status(); }, [] { return Status(); });
  }

  const RoundtripOptions& options_;
  int input_descriptor_;
  OutputFile coded_;
  Codec codec_ = Codec::aac;
};

Status try_settings(const RoundtripOptions& options, const std::string& input, Verdict& verdict) {
  // The input is read several times, so a pipe is first copied to a file.
  Result<InputFile> file = InputFile::open(input);
  SONE_TRY(file);
  SONE_TRY(file->make_seekable());
  for (const EncoderRequest& request : list_requests(options)) {
    Result<OutputFile> coded = OutputFile::create_nameless();
    SONE_TRY(coded);
    Roundtrip trip(options, file->descriptor(), std::move(*coded));
    Result<Measurement> measurement = trip.run(request, input, verdict);
    SONE_TRY(measurement);
    SONE_TRY(verdict.add(std::move(*measurement)));
  }
  return {};
}

}  // namespace

ExitStatus run_roundtrip(const RoundtripOptions& options) {
  Result<Verdict> verdict = Verdict::create(options.verdict, options.inputs);
  if (!verdict) return fail("", verdict.error());
  ExitStatus failure = ExitStatus::done;
  for (const std::string& input : options.inputs) {
    if (const Status tried = try_settings(options, input, *verdict); !tried) failure = fail(input, tried.error());
  }
  const ExitStatus status = verdict->finish(/*as_list=*/true);
  return failure != ExitStatus::done ? failure : status;
}

}  // namespace sone::app
