#include <random>

#include "codec/bits/crc.h"
#include "codec/bits/tuple_code.h"
#include "tests/support/catch.h"

namespace sone::test {

TEST_CASE("fields of every width come back as written") {
  std::mt19937 random(1);
  std::vector<std::pair<uint32_t, int>> fields;
  BitWriter writer;
  for (int i = 0; i < 2000; ++i) {
    const int count = static_cast<int>(random() % 33);
    fields.emplace_back(static_cast<uint32_t>(random() & ((uint64_t{1} << count) - 1)), count);
    writer.write(fields.back().first, count);
  }
  BitReader reader(writer.bytes());
  for (const auto& [value, count] : fields) REQUIRE(reader.read(count) == value);
  CHECK(reader.position() == writer.position());
  CHECK_FALSE(reader.overrun());
}

TEST_CASE("bits go most significant first, and alignment counts from its origin") {
  BitWriter writer;
  writer.write(0b101, 3);
  writer.write_bytes(std::array<uint8_t, 2>{0xFF, 0x01});
  writer.align(1);
  CHECK(writer.position() == 25);
  CHECK(std::vector(writer.bytes().begin(), writer.bytes().end()) == std::vector<uint8_t>{0xBF, 0xE0, 0x20, 0x00});
}

TEST_CASE("a reader gives zeros past the end and says so") {
  const std::array<uint8_t, 1> byte{0xFF};
  BitReader reader(byte);
  CHECK(reader.read(12) == 0xFF0);
  CHECK(reader.overrun());
  reader.skip(1000);
  CHECK(reader.read(32) == 0);
}

TEST_CASE("Huffman codewords shorter and longer than the first table decode") {
  std::vector<Codeword> unary;
  for (uint8_t length = 1; length <= 14; ++length) unary.push_back({1, length});
  unary.push_back({0, 14});
  BitWriter writer;
  for (const Codeword& codeword : unary) write_codeword(writer, codeword);
  const HuffmanDecoder decoder(unary, GENERATE(3, 8, 14));
  BitReader reader(writer.bytes());
  for (int symbol = 0; symbol < std::ssize(unary); ++symbol) CHECK(decoder.read(reader) == symbol);
  CHECK(reader.position() == writer.position());
}

TEST_CASE("a tuple is its magnitudes' codeword and then a sign for each value that is not 0") {
  // For the magnitudes 00, 01, 10 and 11.
  const std::array<Codeword, 4> words = {{{0b1, 1}, {0b01, 2}, {0b001, 3}, {0b000, 3}}};
  const TupleCode code{words, 2, 1, true};
  using Pair = std::array<int16_t, 2>;
  const auto [values, bits, length] = GENERATE(table<Pair, uint32_t, unsigned>(
      {{Pair{0, 0}, 0b1, 1}, {Pair{0, -1}, 0b011, 3}, {Pair{1, 0}, 0b0010, 4}, {Pair{-1, 1}, 0b00010, 5}}));
  const Codeword word = TupleEncoder(code).encode<2>(values.data());
  CHECK((word.bits == bits && word.length == length));
  Pair decoded{9, 9};
  const uint64_t followed_by_ones = ~(uint64_t{~bits} << (64 - length));
  CHECK(TupleDecoder(code).decode<2>(followed_by_ones, decoded.data()) == length);
  CHECK(decoded == values);
}

TEST_CASE("the MPEG CRC gives the check value of CRC-16/CMS, however its input is cut") {
  const std::array<uint8_t, 9> digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
  const size_t cut = GENERATE(0, 5, 41);
  Crc crc = Crc::mpeg();
  crc.add(digits, 0, cut);
  crc.add(digits, cut, 72 - cut);
  CHECK(crc.value() == 0xAEE7);
}

}  // namespace sone::test
