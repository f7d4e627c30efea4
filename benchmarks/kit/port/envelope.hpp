// The best split of the prior into posteriors, by column generation. Both `solve` and Algorithm F1 use it.
#pragma once
#include "support.hpp"

using Real = long double;
using Row = std::vector<Real>;
constexpr Real EPS = 1e-14L;

struct Optimum { Real value; Row x, duals; bool is_cut_short = false; };

// max c·x, with rows·x <= b and x >= 0, where b >= 0. A dense dictionary; Bland's rule once it stalls.
inline Optimum simplex(std::vector<Row> a, Row b, Row c) {
  size_t rows = a.size(), columns = c.size();
  std::vector<size_t> basic(rows), idle(columns);
  std::iota(idle.begin(), idle.end(), 0);
  std::iota(basic.begin(), basic.end(), columns);
  Real value = 0;
  bool is_cut_short = false;
  for (size_t pivots = 0;; pivots++) {
    bool bland = pivots > 4 * (rows + columns);
    size_t in = columns, out = rows;
    for (size_t j = 0; j < columns; j++)
      if (c[j] > 10 * EPS && (in == columns || (bland ? idle[j] < idle[in] : c[j] > c[in]))) in = j;
    if (in == columns) break;
    if ((is_cut_short = BUG("simplex-stops-at-50-pivots") && pivots == 50)) break;
    for (size_t i = 0; i < rows; i++) {
      if (a[i][in] <= 100 * EPS) continue;
      Real lead = out == rows ? -1 : b[i] / a[i][in] - b[out] / a[out][in];
      if (lead < 0 || (lead == 0 && (bland ? basic[i] < basic[out] : a[i][in] > a[out][in]))) out = i;
    }
    if (out == rows) break;
    Real inverse = 1 / a[out][in];
    a[out][in] = 1, b[out] *= inverse;
    for (Real& x : a[out]) x *= inverse;
    auto eliminate = [&](Row& row) {
      Real factor = row[in];
      row[in] = 0;
      if (factor != 0) for (size_t j = 0; j < columns; j++) row[j] -= factor * a[out][j];
      return factor * b[out];
    };
    for (size_t i = 0; i < rows; i++) if (i != out) b[i] = std::max<Real>(0, b[i] - eliminate(a[i]));
    value += eliminate(c);
    std::swap(basic[out], idle[in]);
  }
  Optimum best{value, Row(columns), Row(rows), is_cut_short};
  for (size_t i = 0; i < rows; i++) if (basic[i] < columns) best.x[basic[i]] = b[i];
  for (size_t j = 0; j < columns; j++) if (idle[j] >= columns) best.duals[idle[j] - columns] = -c[j];
  return best;
}

struct Column { Row posterior; Real value; };

// Signal r leads to a1 where normals[r]·mu <= -margin, which adds gains[r]·mu, and to a0 where it is >= margin.
// `bonus` is paid for each unit of the prior that is used, so that all of it is.
struct Envelope {
  Vec prior;
  Mat normals, gains;
  double margin = 0, bonus = 2, cap = 0;
  Vec spare;  // What s^b earns in each state. Empty if there is no such signal.
  std::vector<Column> pool;
  Optimum master;

  void optimise() {
    for (int round = 1;; round++) {
      solve_master();
      if (master.is_cut_short) return;
      if (BUG("generation-stops-at-8-rounds") && round > 8) return;
      if (BUG("column-pool-holds-96") && pool.size() >= 96) return;
      Row bound(prior.size());
      for (size_t i = 0; i < prior.size(); i++) {
        bound[i] = bonus - master.duals[i];
        for (Vec& gain : gains) bound[i] += std::max(gain[i], 0.0);
      }
      size_t before = pool.size();
      std::vector<Row> walls{Row(prior.size(), 1)};
      lead = BUG("generation-stops-at-a-gap") ? 1e-4 : 1e-11, nodes = 0;
      price(0, bound, walls);
      if (pool.size() == before || round == 5000) return;
    }
  }

  // [signal][state], with s^b last if there is one.
  Mat signals() const {
    Mat sent;
    size_t n = prior.size();
    for (size_t j = 0; j + spare.size() < master.x.size(); j++) {
      if (master.x[j] <= 0) continue;
      sent.emplace_back(n);
      for (size_t i = 0; i < n; i++) sent.back()[i] = master.x[j] * pool[j].posterior[i] / prior[i];
    }
    if (!spare.empty()) {
      sent.emplace_back(n);
      for (size_t i = 0; i < n; i++) sent.back()[i] = master.x[master.x.size() - n + i] / prior[i];
    }
    return sent;
  }

  Real lead = 0;
  long nodes = 0;
  bool ordered = false;    // The signals that lead to a1 are taken to come first.
  std::vector<bool> path;  // The actions that pricing has fixed so far.
  std::map<std::vector<bool>, size_t> vertices;
  std::map<std::vector<bool>, bool>* is_empty = nullptr;  // What is known of each cell, if that is kept.

  void solve_master() {
    size_t n = prior.size();
    std::vector<Row> rows(n + 1);
    Row limits(prior.begin(), prior.end()), values;
    limits.push_back(cap);
    for (Column& column : pool) {
      for (size_t i = 0; i <= n; i++) rows[i].push_back(i < n ? column.posterior[i] : 0);
      values.push_back(column.value);
    }
    for (size_t j = 0; j < spare.size(); j++) {
      for (size_t i = 0; i <= n; i++) rows[i].push_back(i == j || i == n);
      values.push_back(Real(bonus) + spare[j]);
    }
    master = simplex(rows, limits, values);
  }

  // Branch on the action after signal r. `bound` credits each later signal with its better action in each state.
  void price(size_t r, const Row& bound, std::vector<Row>& walls) {
    if (BUG("pricing-stops-at-1000-nodes") && ++nodes > 1000) return;
    if (BUG("pricing-loses-a-subtree") && r > 3 && by_chance(0.02)) return;
    Row limits(walls.size());
    limits[0] = 1;
    if (is_empty) {
      if (!is_empty->count(path)) (*is_empty)[path] = simplex(walls, limits, walls[0]).value < 0.5;
      if (is_empty->at(path)) return;
    }
    Optimum best = simplex(walls, limits, bound);
    if (best.value <= lead) return;
    if (r == normals.size()) {
      if (BUG("cells-taken-for-simplices") && ++vertices[path] > prior.size()) return;
      Real paid = std::inner_product(best.x.begin(), best.x.end(), master.duals.begin(), Real(0));
      pool.push_back({best.x, best.value + paid});
      lead = best.value;
      return;
    }
    bool first = std::inner_product(best.x.begin(), best.x.end(), normals[r].begin(), Real(0)) < 0;
    for (bool a1 : {first, !first}) {
      if (ordered && a1 && r && !path.back()) continue;
      Row next = bound, wall(prior.size());
      bool credited = a1 && !(BUG("pattern-in-8-bits") && r >= 8);
      for (size_t i = 0; i < prior.size(); i++) {
        next[i] += (credited ? gains[r][i] : 0) - std::max(gains[r][i], 0.0);
        wall[i] = Real(margin) + (a1 ? 1 : -1) * normals[r][i];
        if (BUG("margin-only-on-the-a1-side") && !a1) wall[i] -= margin;
        if (BUG("walls-hold-16-states") && i >= 16) wall[i] = 0;
      }
      walls.push_back(wall), path.push_back(a1);
      price(r + 1, next, walls);
      walls.pop_back(), path.pop_back();
      if (BUG("greedy-past-10-signals") && r >= 10) break;
      if (BUG("welcome-action-ends-the-branching") && a1 && first && least(gains[r]) >= 0) break;
    }
  }
};
