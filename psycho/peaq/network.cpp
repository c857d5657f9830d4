#include "psycho/peaq/network.h"

#include <Eigen/Core>
#include <cmath>

namespace sone::peaq {
namespace {

constexpr int kNodes = 3;

/// For each variable: the values that are scaled to 0 and to 1, then its weight at each hidden node.
constexpr double kInputLayer[kVariableCount][2 + kNodes] = {
    {393.916656, 921, -0.502657, 0.436333, 1.219602},
    {361.965332, 881.131226, 4.307481, 3.246017, 1.123743},
    {-24.045116, 16.212030, 4.984241, -2.211189, -0.192096},
    {1.110661, 107.137772, 0.051056, -1.762424, 4.331315},
    {-0.206623, 2.886017, 2.321580, 1.789971, -0.754560},
    {0.074318, 13.933351, -5.303901, -3.452257, -10.814982},
    {1.113683, 63.257874, 2.730991, -6.111805, 1.519223},
    {0.950345, 1145.018555, 0.624950, -1.331523, -5.955151},
    {0.029985, 14.819740, 3.102889, 0.871260, -5.922878},
    {0.000101, 1, -1.051468, -0.939882, -0.142913},
    {0, 1, -1.804679, -0.503610, -0.620456},
};
constexpr double kNodeBias[kNodes] = {-2.518254, 0.654841, -2.207228};
constexpr double kOutputWeights[kNodes] = {-3.817048, 4.107138, 4.629582};
constexpr double kOutputBias = -0.307594;
constexpr double kLowestOdg = -3.98;
constexpr double kHighestOdg = 0.22;

double sigmoid(double x) { return 1 / (1 + std::exp(-x)); }

}  // namespace

Grade grade_of(const Variables& variables) {
  using Inputs = Eigen::Vector<double, kVariableCount>;
  using Nodes = Eigen::Vector<double, kNodes>;
  const Eigen::Map<const Eigen::Matrix<double, kVariableCount, 2 + kNodes, Eigen::RowMajor>> layer(&kInputLayer[0][0]);
  const Inputs scaled = (Inputs(variables.data()) - layer.col(0)).cwiseQuotient(layer.col(1) - layer.col(0));
  const Nodes hidden = Nodes(kNodeBias) + layer.rightCols<kNodes>().transpose().lazyProduct(scaled);
  const double index = kOutputBias + Nodes(kOutputWeights).dot(hidden.unaryExpr(&sigmoid));
  return {kLowestOdg + (kHighestOdg - kLowestOdg) * sigmoid(index), index, variables};
}

}  // namespace sone::peaq
