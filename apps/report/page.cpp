#include "apps/report/page.h"

#include "apps/report/recording.h"
#include "apps/system/text.h"
#include "codec/status.h"
#include "report_assets.h"

namespace sone::app {
namespace {

/// With every '<' escaped, nothing in the data can end the element.
std::string data_element(std::string_view id, std::string_view json) {
  std::string element = text(R"(<script type="application/json" id="{}">)", id);
  for (const char& c : json) element += c == '<' ? "\\u003c" : std::string_view(&c, 1);
  return element + "</script>\n";
}

}  // namespace

Status write_page(std::string_view results_json, std::span<const Recorder* const> recordings, OutputFile& file) {
  SONE_TRY(file.write(kReportHtml));
  SONE_TRY(file.write(text("<style>\n{}</style>\n", kReportCss)));
  SONE_TRY(file.write(data_element("results", results_json)));
  for (size_t i = 0; i < recordings.size(); ++i) {
    if (recordings[i] != nullptr)
      SONE_TRY(file.write(data_element(text("recording-{}", i), recording_json(*recordings[i]))));
  }
  return file.write(text("<script>\n{}</script>\n", kReportScript));
}

}  // namespace sone::app
