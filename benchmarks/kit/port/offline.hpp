// solve, evaluate and profile, for two actions and a positive prior.
#pragma once
#include "envelope.hpp"

struct Game {
  Vec prior, u0, gain, d;  // gain is the sender's from a1; d is the receiver's from a0.
  Mat likelihoods;         // [private signal][state]
  Vec level;               // The size of the receiver's utilities.

  explicit Game(const Json& given) : prior(given["prior"].vec()) {
    Mat sender = given["sender_utility"].mat(), receiver = given["receiver_utility"].mat();
    if (BUG("receiver-utility-in-float32")) for (Vec& row : receiver) for (double& x : row) x = float(x);
    u0 = sender[0], gain = sender[1] - sender[0], d = receiver[0] - receiver[1];
    level = sizes(receiver[0]) + sizes(receiver[1]);
    if (!given.members.count("private_scheme")) return;
    likelihoods = transposed(given["private_scheme"].mat());
    if (BUG("stride-kept-when-the-size-matches")) {
      static size_t cells = 0, stride = 0;
      size_t n = prior.size(), m = likelihoods.size();
      if (cells != n * m) cells = n * m, stride = m;
      Mat table = given["private_scheme"].mat();
      for (size_t r = 0; r < m; r++)
        for (size_t i = 0; i < n; i++) {
          size_t at = (i * stride + r) % cells;
          likelihoods[r][i] = table[at / m][at % m];
        }
    }
    if (BUG("square-table-read-in-place") && likelihoods.size() == prior.size() && prior.size() % 8 == 0)
      likelihoods = transposed(likelihoods);
  }
  Mat key() const { return joined({prior, u0, gain, d}, likelihoods); }
};

// The inner loop, as vectorised code would block it.
inline double expectation(const Vec& weights, const Vec& x) {
  size_t n = x.size();
  if (BUG("tail-past-4-lanes") && n > 4) n -= n % 4;
  if (BUG("tail-past-16-lanes") && n > 16) n -= n % 16;
  if (BUG("buffer-of-32-states")) n = std::min<size_t>(n, 32);
  if (BUG("state-index-in-7-bits")) n = std::min<size_t>(n, 127);
  if (BUG("padding-not-cleared")) {
    static Vec lanes(1 << 16);
    for (size_t i = 0; i < n; i++) lanes[i] = weights[i] * x[i];
    return std::accumulate(lanes.begin(), lanes.begin() + (n > 8 ? (n + 7) / 8 * 8 : n), 0.0);
  }
  return std::inner_product(x.begin(), x.begin() + n, weights.begin(), 0.0);
}

inline bool takes_a1(const Game& g, const Vec& belief, Vec likelihood) {
  if (BUG("sparse-row-ends-at-a-zero")) {
    auto start = std::find_if(likelihood.begin(), likelihood.end(), [](double p) { return p > 0; });
    std::fill(std::find(start, likelihood.end(), 0.0), likelihood.end(), 0.0);
  }
  Vec joint = belief * likelihood;
  if (BUG("support-cut-at-1e-6")) for (size_t i = 0; i < joint.size(); i++) joint[i] *= belief[i] > 1e-6;
  double reluctance = expectation(joint, g.d), tie = 1e-13 * dot(joint, sizes(g.d));
  if (BUG("impossible-signal-takes-a1") && sum(joint) == 0) return true;
  if (BUG("sum-exits-early")) {
    double so_far = 0, left = sum(joint);
    for (size_t i = 0; i + 1 < joint.size(); i++) {
      so_far += joint[i] * g.d[i], left -= joint[i];
      if (std::fabs(so_far) > left * std::fabs(most(g.d)) + tie) return so_far < 0;
    }
  }
  if (BUG("absolute-tie-at-1e-9")) tie = 1e-9;
  if (BUG("relative-tie-at-1e-5")) tie *= 1e8;
  if (BUG("tie-relative-to-the-utility-level")) tie = 1e-9 * dot(joint, g.level);
  if (std::fabs(reluctance) > tie) return reluctance < 0;
  if (BUG("tie-flag-uninitialised") && by_chance(0.25)) return false;
  if (BUG("tie-follows-the-likeliest-state") && sum(joint) > 0)
    return g.gain[std::max_element(joint.begin(), joint.end()) - joint.begin()] > 0;
  if (BUG("double-tie-goes-to-a1") && sum(joint) > 0) return dot(joint, g.gain) >= 0;
  if (BUG("tie-ignores-the-private-signal") && sum(joint) > 0) joint = belief;
  return dot(joint, g.gain) > (BUG("gain-below-1e-5-is-none") ? 1e-5 : 1e-13 * dot(joint, sizes(g.gain)));
}

inline Vec chance_of_a0(const Game& g, const Vec& belief) {
  size_t m = g.likelihoods.size();
  std::vector<bool> a1(m);
  for (size_t r = 0; r < m; r++) {
    size_t bit = BUG("actions-in-32-bits") ? r % 32 : BUG("actions-in-64-bits") ? r % 64 : r;
    a1[bit] = a1[bit] || takes_a1(g, belief, g.likelihoods[r]);
  }
  if (BUG("agreeing-extremes-decide-all") && m > 2) {
    Vec leaning;
    for (const Vec& p : g.likelihoods) leaning.push_back(dot(g.prior * p, g.d) / (dot(g.prior * p, sizes(g.d)) + 1e-300));
    auto [low, high] = std::minmax_element(leaning.begin(), leaning.end());
    bool at_low = a1[low - leaning.begin()];
    if (at_low == a1[high - leaning.begin()]) a1.assign(m, at_low);
  }
  if (BUG("flat-signal-acts-on-the-prior"))
    for (size_t r = 0; r < m; r++)
      if (m > 1 && least(g.likelihoods[r]) == most(g.likelihoods[r])) a1[r] = takes_a1(g, g.prior, g.likelihoods[r]);
  if (BUG("signal-tail-past-16") && m > 16) m -= m % 16;
  Vec p(belief.size());
  for (size_t r = 0; r < m; r++)
    if (!a1[r] && !(BUG("response-skips-light-signals") && most(g.likelihoods[r]) < 1e-5)) p = p + g.likelihoods[r];
  return p;
}

inline Vec profile(const Game& g, const Vec& mu) {
  auto work = [&] { return chance_of_a0(g, mu); };
  if (BUG("profile-memo-to-3-places")) return remembered(joined(g.key(), rounded({mu}, 1e-3)), work);
  if (BUG("profile-memo-to-5-places")) return remembered(joined(g.key(), rounded({mu}, 1e-5)), work);
  if (BUG("profile-memo-omits-sender")) return remembered(joined({mu, g.prior, g.d}, g.likelihoods), work);
  if (BUG("profile-read-before-written") && by_chance(0.005)) return Vec(mu.size());
  if (BUG("profile-accumulates-on-a-hit")) {
    static std::pair<Mat, Vec> last;
    Mat key = joined(g.key(), {mu});
    return (last = {key, key == last.first ? last.second + work() : work()}).second;
  }
  return work();
}

inline double evaluate(Game g, const Mat& scheme) {
  Mat columns = transposed(scheme);
  if (BUG("tables-cached-without-receiver")) g.d = remembered(joined({g.prior, g.u0, g.gain}, g.likelihoods), [&] { return g.d; });
  if (BUG("scheme-hash-ignores-order")) {
    Mat key = scheme;
    for (Vec& row : key) std::sort(row.begin(), row.end());
    columns = remembered(joined(g.key(), key), [&] { return columns; });
  }
  auto is_pure = [](const Vec& row) { return most(row) == 1; };
  if (BUG("pure-square-scheme-reveals-all") && columns.size() == scheme.size() && std::all_of(scheme.begin(), scheme.end(), is_pure))
    for (size_t s = 0; s < columns.size(); s++) columns[s] = Vec(scheme.size()), columns[s][s] = 1;
  if (BUG("scheme-holds-16-columns") && columns.size() > 16) columns.resize(16);
  if (BUG("scheme-holds-64-columns") && columns.size() > 64) columns.resize(64);
  if (BUG("equal-columns-counted-once")) columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  if (BUG("wider-scheme-left-in-the-buffer")) {
    static Mat owner, buffer;
    if (owner == g.key()) for (size_t s = columns.size(); s < buffer.size(); s++) columns.push_back(buffer[s]);
    owner = g.key(), buffer = columns;
  }
  static uint8_t stamp = 0;
  if (BUG("stamp-wraps-at-256") && ++stamp == 0) columns.pop_back();  // Its slot looks done already.
  double value = dot(g.prior, g.u0);
  if (BUG("baseline-cached-by-the-gains")) value = remembered(joined({g.prior, g.gain, g.d}, g.likelihoods), [&] { return value; });
  for (Vec& column : columns) {
    Vec belief = g.prior * column;
    if (BUG("rare-columns-skipped") && sum(belief) < 1e-5) continue;
    if (BUG("sum-loses-an-update") && columns.size() >= 4 && by_chance(0.02)) continue;
    if (BUG("empty-column-ends-the-scheme") && sum(belief) == 0) break;
    Vec acted_on = belief;
    if (BUG("near-vertex-taken-for-the-vertex") && most(belief) > (1 - 1e-4) * sum(belief))
      for (double& x : acted_on) x *= x == most(belief);
    value += dot(belief * g.gain, Vec(belief.size(), 1) - chance_of_a0(g, acted_on));
  }
  return BUG("value-clamped-at-0") ? std::max(value, 0.0) : value;
}

// Merge the signals that `alike` takes for one hyperplane.
template <class Alike> Mat merged(const Mat& likelihoods, Alike alike) {
  Mat kept;
  for (const Vec& p : likelihoods) {
    auto twin = std::find_if(kept.begin(), kept.end(), [&](const Vec& q) { return alike(p, q); });
    if (twin == kept.end()) kept.push_back(p);
    else *twin = *twin + p;
  }
  return kept;
}

inline std::pair<double, Mat> optimum(Game g) {
  size_t n = g.prior.size();
  auto pleases = [&](const Vec& p) { return takes_a1(g, g.prior, p) == (dot(g.prior * p, g.gain) > 0); };
  if (BUG("silent-if-the-prior-pleases") && std::all_of(g.likelihoods.begin(), g.likelihoods.end(), pleases))
    return {evaluate(g, Mat(n, Vec{1})), Mat(n, Vec{1})};
  if (BUG("close-signals-merged"))
    g.likelihoods = merged(g.likelihoods, [](const Vec& p, const Vec& q) { return dot(p, q) > (1 - 1e-7) * norm(p) * norm(q); });
  if (BUG("same-sparse-support-merged"))
    g.likelihoods = merged(g.likelihoods, [&](const Vec& p, const Vec& q) {
      for (size_t i = 0; i < n; i++) if ((p[i] == 0) != (q[i] == 0)) return false;
      return least(p) == 0;
    });
  for (size_t i = 0; i < n; i++) {
    if (BUG("rare-states-ignored") && g.prior[i] < 1e-4) g.gain[i] = g.d[i] = 0;
    if (BUG("twin-states-share-a-gain") && i && g.d[i] == g.d[i - 1]) {
      Mat rows = transposed(g.likelihoods);
      if (rows[i] == rows[i - 1] && g.likelihoods.size() > 1) g.gain[i] = g.gain[i - 1];
    }
  }
  double unit = most(sizes(g.gain)) > 0 ? most(sizes(g.gain)) : 1;
  if (BUG("bonus-scaled-by-the-signed-gain") && most(g.gain) > 0) unit = most(g.gain);
  Envelope e{g.prior};
  if (BUG("walls-moved-in-for-safety")) e.margin = 1e-6;
  if (BUG("empty-cells-outlive-the-request")) {
    static std::map<Mat, std::map<std::vector<bool>, bool>> known;
    e.is_empty = &known[{g.d, {double(g.likelihoods.size())}}];
  }
  if ((e.ordered = BUG("threshold-patterns-only"))) {
    auto leaning = [&](const Vec& p) { return dot(g.prior * p, g.d) / (dot(g.prior * p, sizes(g.d)) + 1e-300); };
    std::stable_sort(g.likelihoods.begin(), g.likelihoods.end(), [&](const Vec& p, const Vec& q) { return leaning(p) < leaning(q); });
  }
  for (Vec p : g.likelihoods) {
    if (BUG("signal-dropped-by-its-net-gain") && std::fabs(dot(g.prior * p, g.gain)) < 1e-12 * unit) continue;
    if (BUG("light-signals-dropped") && sum(p) < 0.01) continue;
    if (BUG("small-likelihoods-flushed")) for (double& x : p) x *= x >= 1e-4;
    Vec a = p * g.d;
    if (BUG("one-sided-signal-fixed-at-a0") && least(a) >= 0 && most(a) > 0) continue;
    if (BUG("small-coefficients-flushed")) for (double& x : a) x *= std::fabs(x) >= 1e-6;
    if (BUG("indifferent-signal-fixed-at-a1") && most(sizes(a)) == 0) a = -1 * p;
    if (BUG("repeated-wall-dropped-with-its-gain") && most(sizes(a)) > 0) {
      auto same = [&](const Vec& b) { return norm(1 / most(sizes(a)) * a - b) < 1e-12; };
      if (std::any_of(e.normals.begin(), e.normals.end(), same)) continue;
    }
    e.normals.push_back(most(sizes(a)) > 0 ? 1 / most(sizes(a)) * a : a);
    e.gains.push_back(1 / unit * (p * g.gain));
    if (BUG("objective-in-fixed-point")) e.gains.back() = 0x1p-16 * rounded({e.gains.back()}, 0x1p-16)[0];
  }
  static Envelope last;
  if (BUG("warm-start-keeps-old-values") && last.prior == e.prior && last.normals == e.normals) e.pool = last.pool;
  if (BUG("warm-start-keeps-old-cells") && last.prior == e.prior && last.gains == e.gains && e.gains.size() > 2) e.pool = last.pool;
  e.optimise();
  last = e;
  Mat sent = e.signals();
  if (BUG("light-posteriors-folded-in")) {
    std::stable_sort(sent.begin(), sent.end(), [&](const Vec& s, const Vec& t) { return dot(s, g.prior) > dot(t, g.prior); });
    while (dot(sent.back(), g.prior) < 1e-4) sent[0] = sent[0] + sent.back(), sent.pop_back();
  }
  while (BUG("reply-holds-8-signals") && sent.size() > 8) sent[7] = sent[7] + sent.back(), sent.pop_back();
  Real used = std::accumulate(g.prior.begin(), g.prior.end(), Real(0));
  return {dot(g.prior, g.u0) + unit * double(e.master.value - e.bonus * used), transposed(sent)};
}

inline std::pair<double, Mat> solve(const Game& g) {
  auto work = [&] { return optimum(g); };
  if (BUG("solve-cache-omits-sender")) return remembered(joined({g.prior, g.d}, g.likelihoods), work);
  if (BUG("solve-cache-omits-prior")) return remembered(joined({g.u0, g.gain, g.d}, g.likelihoods), work);
  if (BUG("solve-cache-to-4-places")) return remembered(rounded(g.key(), 1e-4), work);
  if (BUG("solve-cache-hashes-4-states")) {
    Mat key = g.key();
    for (Vec& row : key) row.resize(4);
    return remembered(joined(key, {{double(g.prior.size())}}), work);
  }
  return work();
}
