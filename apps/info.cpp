#include <nlohmann/json.hpp>

#include "apps/commands.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Json = nlohmann::ordered_json;

Result<Json> describe(const InfoOptions& options) {
  auto input = AudioInput::open(options.input);
  SONE_TRY(input);
  const SourceInfo& source = input->source();
  return Json{{"container", source.container},
              {"codec", source.codec},
              {"sample_rate_hz", source.format.sample_rate_hz},
              {"channels", source.format.channels}};
}

}  // namespace

ExitStatus run_info(const InfoOptions& options) {
  const auto facts = describe(options);
  const Status printed = facts ? print(facts->dump(2) + "\n") : facts.error();
  return printed ? ExitStatus::done : fail(options.input, printed.error());
}

}  // namespace sone::app
