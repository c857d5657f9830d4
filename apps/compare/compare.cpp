#include "apps/compare/commands.h"
#include "apps/compare/verdict.h"
#include "codec/status.h"

namespace sone::app {
namespace {

Status compare_files(const CompareOptions& options, Verdict& verdict) {
  if (options.reference == kStandardStream && options.test == kStandardStream)
    return invalid_argument("only one of the two can be standard input");
  Result<NamedInput> reference = NamedInput::open(options.reference, options.input);
  SONE_TRY(reference);
  Result<NamedInput> test = NamedInput::open(options.test, options.input);
  SONE_TRY(test);
  Result<Measurement> measurement = verdict.measure(*reference, *test);
  SONE_TRY(measurement);
  return verdict.add(std::move(*measurement));
}

}  // namespace

ExitStatus run_compare(const CompareOptions& options) {
  Result<Verdict> verdict = Verdict::create(options.verdict, {options.reference, options.test});
  if (!verdict) return fail("", verdict.error());
  if (const Status compared = compare_files(options, *verdict); !compared) return fail("", compared.error());
  return verdict->finish(/*as_list=*/false);
}

}  // namespace sone::app
