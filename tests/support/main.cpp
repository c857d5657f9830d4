#define CATCH_CONFIG_RUNNER

#include <iostream>
#include <string_view>

#include "tests/support/catch.h"
#include "tests/support/test_data.h"

int main(int argc, char** argv) {
  constexpr int kSkipped = 77;
  if (argc > 1 && std::string_view(argv[1]) == "[data]" && !std::filesystem::exists(sone::test::data_path("vectors"))) {
    std::cout << "Skipped: no test data in ../shared or $SONE_TEST_DATA\n";
    return kSkipped;
  }
  return Catch::Session().run(argc, argv);
}
