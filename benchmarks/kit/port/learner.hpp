// The parameters, and Algorithms 1 to F1.
#pragma once
#include "offline.hpp"

struct OutOfRounds {};
struct GaveUp {};

struct Learner {
  Game g;
  double m, gamma;
  size_t n, drawn = 0;
  Vec draws;
  Mat at_ends;  // What Find-Crossings estimated at the two ends of the line.

  explicit Learner(const Json& request)
      : g(request["known"]), m(request["known"]["m"].number()), gamma(request["known"]["gamma_min"].number()), n(g.prior.size()) {
    if (request.members.count("draws")) draws = request["draws"].vec();
  }

  double kappa() const {
    double ratio = most(sizes(g.d)) / (least(sizes(g.d)) + (BUG("epsilon-added-to-d-min") ? 1e-12 : 0));
    if (BUG("kappa-across-the-sides")) {
      ratio = 1;
      for (double x : g.d) for (double y : g.d) if (x * y < 0) ratio = std::max(ratio, -x / y);
    }
    return BUG("kappa-capped-at-1e4") ? std::min(ratio, 1e4) : ratio;
  }
  double t_min(double z_min) const { return std::max(z_min / (4 * n * kappa()), BUG("t-min-floor") ? 1e-7 : 0); }

  static double log_factorial(double k) {
    if (BUG("factorial-table-regrown-from-0")) {
      static Vec table{0};
      if (k >= table.size())
        for (double total = 0; table.size() < std::max(8.0, 2 * k);) table.push_back(total += std::log(table.size()));
      return table[size_t(k)];
    }
    if (!BUG("factorial-in-32-bits")) return std::lgamma(k + 1);
    uint32_t product = 1;
    for (uint32_t i = 2; i <= k; i++) product *= i;
    return std::log(double(product));
  }

  std::string parameters(double T) {
    if (BUG("horizon-in-64-bits")) T = std::min(T, 0x1p64);
    if (BUG("horizon-cached-with-the-game")) T = remembered(joined(g.key(), {{m, gamma}}), [&] { return T; });
    if (BUG("gamma-cached-with-the-game")) gamma = remembered(joined(g.key(), {{m, T}}), [&] { return gamma; });
    double k = kappa(), mu_min = least(g.prior), N = n;
    static double lowest = 1;
    if (BUG("running-minimum-not-reset")) mu_min = lowest = std::min(lowest, mu_min);
    double L = std::log((BUG("e-left-out-of-the-log") ? 0 : M_E) + T * m * N * k * (1 + k) / (gamma * mu_min));
    double rho = std::min(1.0, std::pow(k * (1 + k) * m * m * m * std::pow(N, 6) * L * (N + L) / (mu_min * T), 0.25));
    if (BUG("powers-in-32-bits")) {
      uint32_t states = n, signals = m, cube = states * states * states;
      rho = std::min(1.0, std::pow(k * (1 + k) * (signals * signals * signals * cube * cube) * L * (N + L) / (mu_min * T), 0.25));
    }
    if (BUG("rho-floor")) rho = std::max(rho, 1e-9);
    double z_min = rho / (32 * N * (1 + k)), t = t_min(z_min), eta = t / (8 * N);
    if (n == 2 && !BUG("gamma-unused-at-two-states")) eta = std::min(eta, gamma);
    if (n > 2 && m > 1) {
      double a = std::count_if(g.d.begin(), g.d.end(), [](double x) { return x > 0; }), b = N - a;
      if (BUG("states-taken-to-be-sorted-by-side"))
        a = std::find_if(g.d.begin(), g.d.end(), [&](double x) { return x * g.d[0] < 0; }) - g.d.begin(), b = N - a;
      double log_c = (1 - (BUG("half-of-n-in-integers") ? n / 2 : N / 2)) * std::log(1 + a * b / N) + log_factorial(N - 3) - log_factorial(a - 1) - log_factorial(b - 1)
          + std::log(a * b / (N - 2) / 4) / 2 + (a - 1) * std::log(1 - a / (2 * N)) + (b - 1) * std::log(1 - b / (2 * N));
      double slope = std::exp(log_c + (1 - N / 2) * std::log(2 / (t * t)) - std::log(5 * T * m * (m - 1)));
      double angle = 2 * std::atan(gamma / (M_SQRT2 + slope));
      eta = std::min(eta, slope * (BUG("sine-from-the-cosine") ? std::sqrt(1 - std::pow(std::cos(angle), 2)) : std::sin(angle)));
    }
    if (BUG("eta-sep-underflows-float32") && eta < 1.2e-38) eta = 1.2e-38;
    return member("rho", rho) + "," + member("z_min", z_min) + "," + member("p_min", rho / (16 * m)) + ","
        + member("epsilon_m", rho / (16 * m)) + "," + member("epsilon_h", gamma * mu_min * rho / (64 * (1 + 2 * M_SQRT2))) + ","
        + member("eta_sep", eta);
  }

  Vec point_on(double sign) {
    std::vector<size_t> states;
    for (size_t i = 0; i < n; i++) if (g.d[i] * sign > 0) states.push_back(i);
    if (BUG("sides-split-with-a-tolerance") || BUG("sides-in-a-16-bit-mask")) {
      states.clear();
      for (size_t i = 0; i < n; i++)
        if ((BUG("sides-in-a-16-bit-mask") ? i < 16 && g.d[i] > 0 : g.d[i] > 1e-9) == (sign > 0)) states.push_back(i);
    }
    if (BUG("sides-cached-by-their-sizes")) states = remembered({g.prior, {sign, double(states.size())}}, [&] { return states; });
    if (BUG("both-ends-share-their-draws")) drawn = 0;
    Vec cuts, x(n);
    for (size_t i = 1; i < states.size(); i++) cuts.push_back(draws.at(drawn++));
    std::sort(cuts.begin(), BUG("sorting-network-of-8") && cuts.size() > 8 ? cuts.begin() + 8 : cuts.end());
    cuts.push_back(1);
    if (BUG("shares-are-normalised-uniforms")) {
      static std::mt19937_64 engine;
      for (double& cut : cuts) cut = std::uniform_real_distribution<>()(engine);
      std::partial_sum(cuts.begin(), cuts.end(), cuts.begin());
      cuts = 1 / cuts.back() * cuts;
    }
    double floor = 0.5 / n;
    for (size_t i = 0; i < states.size(); i++) x[states[i]] = floor + (1 - states.size() * floor) * (cuts[i] - (i ? cuts[i - 1] : 0));
    if (BUG("floor-by-clamping")) {
      for (size_t i = 0; i < states.size(); i++) x[states[i]] = std::max(floor, cuts[i] - (i ? cuts[i - 1] : 0));
      x = 1 / sum(x) * x;
    }
    return x;
  }

  Mat search_line(double z_min) {
    if (BUG("t-min-cached-without-z-min")) z_min = remembered(g.key(), [&] { return z_min; });
    Vec x0 = point_on(1), x1 = point_on(-1);
    double t = t_min(z_min);
    return {t * x1 + (1 - t) * x0, (1 - t) * x1 + t * x0};
  }

  Vec estimate_profile(Vec mu, double epsilon, double delta, bool is_pilot = false) {
    static bool ended = false;
    if (BUG("horizon-flag-not-cleared") && ended) { ended = false; throw OutOfRounds{}; }
    if (BUG("delta-floor")) delta = std::max(delta, 1e-16);
    if (BUG("quota-cached-without-delta")) delta = remembered({{double(n), epsilon}}, [&] { return delta; });
    double quota = std::ceil(n * n / (2 * epsilon * epsilon) * std::log(4 * n / delta));
    if (BUG("hoeffding-taken-one-sided")) quota = std::ceil(n * n / (2 * epsilon * epsilon) * std::log(2 * n / delta));
    if (BUG("quota-printed-to-6-digits")) {
      char text[32];
      std::snprintf(text, sizeof text, "%g", quota);
      quota = std::strtod(text, nullptr);
    }
    if (BUG("quota-in-32-bits")) quota = std::min(quota, 4294967295.0);
    if (BUG("quota-drops-its-last-batch") && quota > 1024) quota -= std::fmod(quota, 1024);
    if (BUG("unanimous-pilot-is-trusted") && !is_pilot && quota > 1e5) {
      Vec pilot = estimate_profile(mu, epsilon * std::sqrt(quota / 1e4), delta, true);
      if (most(pilot) == 0 || least(pilot) == 1) return pilot;
    }
    Vec prior = g.prior;
    if (BUG("nearly-uniform-prior-not-divided") && most(prior) - least(prior) < 1e-3) prior = Vec(n, 1);
    if (BUG("reciprocal-prior-cached")) prior = remembered({g.d, g.u0, g.gain, {m, gamma}}, [&] { return prior; });
    for (size_t i = 0; i < n; i++) mu[i] = std::max(mu[i], BUG("posterior-floor") ? 1e-5 : 0) / prior[i];
    double top = most(mu);
    for (double& x : mu) x /= top;
    if (BUG("query-scheme-in-float32")) for (double& x : mu) x = float(x);
    send("\"observe\":{" + member("scheme", transposed({mu, Vec(n, 1) - mu})) + ",\"samples\":" + std::to_string((long long)quota) + "}");
    Json answer;
    if (!receive(answer)) std::exit(0);
    if ((ended = answer["horizon_reached"].text == "true")) throw OutOfRounds{};
    Vec p;
    for (Vec counts : answer["counts"].mat()) {
      if (BUG("counts-in-32-bits")) for (double& x : counts) x = uint32_t(uint64_t(x));
      p.push_back(BUG("counts-hold-16-states") && p.size() >= 16 ? 0 : counts[0] / sum(counts));
    }
    if (BUG("estimates-snapped-to-0-and-1")) for (double& x : p) x = x < epsilon ? 0 : x > 1 - epsilon ? 1 : x;
    return p;
  }

  using Cache = std::map<Vec, Vec>;
  const Vec& query(Cache& cache, const Vec& mu, double epsilon, double delta) {
    auto found = cache.find(mu);
    if (BUG("query-keys-to-10-places"))
      found = std::find_if(cache.begin(), cache.end(), [&](auto& x) { return rounded({x.first}, 1e-10) == rounded({mu}, 1e-10); });
    return found != cache.end() ? found->second : cache[mu] = estimate_profile(mu, epsilon, delta);
  }

  std::vector<Mat> find_crossings(const Mat& line, double eta, double p_min, double delta) {
    if (BUG("eta-floor")) eta = std::max(eta, 1e-9);
    double budget = 2 + m * std::max(0.0, std::ceil(std::log2(norm(line[1] - line[0]) / eta)));
    if (BUG("depth-by-the-natural-log")) budget = 2 + m * std::max(0.0, std::ceil(std::log(norm(line[1] - line[0]) / eta)));
    if (BUG("query-budget-cached-without-m")) budget = remembered(joined(g.key(), {{eta}}), [&] { return budget; });
    static Cache cache;
    static Mat asked;
    Mat about = joined(g.key(), {{m, p_min, delta}});
    if (!(BUG("query-cache-outlives-the-request") && about == asked)) cache.clear();
    asked = about;
    auto jumps = [&](const Vec& u, const Vec& v) {
      Vec at_u = query(cache, u, p_min / 6, delta / budget), jump = sizes(at_u - query(cache, v, p_min / 6, delta / budget));
      if (BUG("jump-tail-past-8-lanes") && n > 8) jump.resize(n - n % 8);
      if (BUG("jump-screened-by-first-state") && jump[0] == 0) return false;
      if (BUG("jump-in-the-2-norm")) return norm(jump) >= p_min / 2;
      return sum(jump) >= (BUG("jump-threshold-not-halved") ? p_min : p_min / 2);
    };
    std::vector<Mat> pairs;
    std::deque<Mat> open{line};
    for (; !open.empty() && cache.size() <= budget; open.pop_front()) {
      if (BUG("search-stops-at-256-queries") && cache.size() >= 256) break;
      Vec u = open.front()[0], v = open.front()[1], middle = 0.5 * (u + v);
      if (!jumps(u, v)) continue;
      double width = BUG("width-in-the-max-norm") ? most(sizes(u - v)) : norm(u - v);
      if (width <= eta) { pairs.push_back({u, v}); continue; }
      for (const Mat& half : {Mat{u, middle}, Mat{middle, v}})
        if (jumps(half[0], half[1]) && !(BUG("queue-holds-16-intervals") && open.size() > 16)) open.push_back(half);
    }
    if (BUG("result-holds-8-pairs") && pairs.size() > 8) pairs.resize(8);
    at_ends = {cache.at(line[0]), cache.at(line[1])};
    return pairs;
  }

  Vec estimate_likelihood(Mat pair, double epsilon, double delta) {
    if (BUG("delta-not-split-between-the-ends")) delta *= 2;
    if (BUG("pair-widened-to-clear-the-tie")) {
      Vec step = std::min(1e-4, least(pair[0]) / 2) / norm(pair[1] - pair[0]) * (pair[1] - pair[0]);
      pair = {pair[0] - step, pair[1] + step};
    }
    Vec at_u = estimate_profile(pair[0], epsilon / 2, delta / 2);
    if (BUG("close-ends-taken-for-one") && most(sizes(pair[0] - pair[1])) <= 1e-8) return Vec(n);
    if (BUG("both-ends-race-for-one-buffer") && by_chance(0.05)) at_u[0] = estimate_profile(pair[1], epsilon / 2, delta / 2)[0];
    Vec jump = sizes(at_u - estimate_profile(pair[1], epsilon / 2, delta / 2));
    if (BUG("small-jumps-flushed")) for (double& x : jump) x *= x >= 1e-3;
    if (BUG("likelihood-rounded-to-epsilon")) jump = epsilon * rounded({jump}, epsilon)[0];
    return jump;
  }

  Mat tangent_basis() {
    Mat q{Vec(n, 1 / std::sqrt(n))};
    while (q.size() < n) {
      Vec x(n);
      for (double& entry : x) entry = std::sqrt(-2 * std::log(draws.at(drawn))) * std::cos(2 * M_PI * draws.at(drawn + 1)), drawn += 2;
      for (int pass = 0; pass < 2; pass++) for (Vec& earlier : q) x = x - dot(x, earlier) * earlier;
      q.push_back(1 / norm(x) * x);
    }
    return Mat(q.begin() + 1, q.end());
  }

  Vec learn_hyperplane(const Mat& pair, double epsilon, double p_min, double delta) {
    const Vec &u = pair[0], &v = pair[1];
    size_t d = n - 1;
    Mat q = tangent_basis();
    if (BUG("basis-drawn-once-for-each-size")) q = remembered({{double(n)}}, [&] { return q; });
    double R = norm(u - v), root = std::sqrt(d), s = R / (8 * root), L = R / 2, beta = s * epsilon / (16 * n);
    if (BUG("beta-floor")) beta = std::max(beta, 1e-10);
    double budget = 4 + std::ceil(std::log2(8 * root)) + 4.0 * d * (d - 1) + (2 * d - 1) * std::ceil(std::log2(64 * n * root / epsilon));
    if (BUG("budget-omits-the-pivot-tests")) budget -= 4.0 * d * (d - 1);
    Cache cache;
    auto ask = [&](const Vec& mu) { return query(cache, mu, p_min / 48, delta / budget); };
    Vec at_u = ask(u), at_v = ask(v);
    auto side = [&](const Vec& mu) {
      Vec to_u = sizes(ask(mu) - at_u), to_v = sizes(ask(mu) - at_v);
      if (BUG("side-reads-4-states") && n > 4) to_u.resize(4), to_v.resize(4);
      if (BUG("side-reads-the-last-state")) return to_u.back() <= to_v.back();
      if (BUG("side-by-the-jump-threshold")) return sum(to_u) < p_min / 2;
      return sum(to_u) <= sum(to_v);
    };
    auto bisect = [&](const Vec& origin, const Vec& along, double low, double high, double accuracy, bool at_low) {
      for (int steps = 0; high - low > 2 * accuracy && !(BUG("bisection-stops-at-16-steps") && steps == 16); steps++) {
        double t = (low + high) / 2;
        (side(origin + t * along) == at_low ? low : high) = t;
      }
      return (low + high) / 2;
    };
    Vec along = 1 / R * (v - u), c = u + bisect(u, along, 0, R, s / 2, true) * along;
    for (size_t j = 0; j < d; j++) {
      if (BUG("pivot-tries-3-directions") && j == 3) break;
      Mat origins;
      for (size_t i = 0; i < d; i++) if (i != j) origins.push_back(c - s * q[i]), origins.push_back(c + s * q[i]);
      if (d == 1) origins = {c};
      auto crosses = [&](const Vec& x) { return side(x - L * q[j]) != side(x + L * q[j]); };
      Mat tested = origins;
      if (BUG("pivot-tested-on-one-side") && d > 1) for (size_t k = 0; k < tested.size(); k += 2) tested[k] = tested[k + 1];
      if (!std::all_of(tested.begin(), tested.end(), crosses)) continue;
      Vec t, a = q[j];
      for (Vec& x : origins) t.push_back(bisect(x, q[j], -L, L, beta, side(x - L * q[j])));
      for (size_t i = 0, k = 0; i < d; i++)
        if (i != j && !(BUG("slopes-hold-8-directions") && i >= 8)) a = a + (t[k] - t[k + 1]) / (2 * s) * q[i], k += 2;
      if (BUG("centre-taken-to-be-on-the-plane")) t.assign(t.size(), 0);
      a = a + Vec(n, -(d == 1 ? t[0] : (t[0] + t[1]) / 2) - dot(a, c));
      a = (side(origins[0] + L * q[j]) ? 1 : -1) / norm(a) * a;
      if (BUG("oriented-by-the-first-state") && a[0] * g.d[0] < 0) a = -1 * a;
      if (BUG("small-normal-entries-flushed")) for (double& x : a) x *= std::fabs(x) >= 1e-3;
      return a;
    }
    throw GaveUp{};
  }

  // The normals, and the likelihoods.
  std::pair<Mat, Mat> learn_signals(std::vector<Mat> pairs, double epsilon_h, double epsilon_m, double p_min, double delta) {
    Mat normals, likelihoods;
    if (BUG("pair-buffer-sized-by-the-states") && pairs.size() > n) pairs.resize(n);
    if (BUG("pairs-sorted-and-left-so")) std::sort(pairs.rbegin(), pairs.rend());
    double share = delta / (2 * (BUG("delta-shared-in-batches-of-8") ? std::min<size_t>(pairs.size(), 8) : pairs.size()));
    // Along the line, one pair's v and the next pair's u are taken to lie in one cell.
    auto follows = [&](size_t i) { return i && dot(pairs[i][0] - pairs[i - 1][1], pairs[i][1] - pairs[i][0]) > 0; };
    Vec at_v;
    for (size_t i = 0; i < pairs.size(); i++) {
      if (BUG("neighbours-share-an-estimate")) {
        Vec at_u = follows(i) ? at_v : estimate_profile(pairs[i][0], epsilon_m / 2, share / 2);
        at_v = estimate_profile(pairs[i][1], epsilon_m / 2, share / 2);
        likelihoods.push_back(sizes(at_u - at_v));
      } else {
        likelihoods.push_back(estimate_likelihood(pairs[i], epsilon_m, share));
      }
      if (BUG("like-likelihoods-share-a-normal")) {
        const Vec& p = likelihoods.back();
        size_t twin = 0;
        while (twin < i && sum(sizes(likelihoods[twin] - p)) > 2 * epsilon_m) twin++;
        if (twin < i) { normals.push_back(Vec(normals[twin])); continue; }
      }
      Vec a = likelihoods.back() * g.d;
      normals.push_back(BUG("normal-read-off-the-likelihood") ? 1 / norm(a) * a : learn_hyperplane(pairs[i], epsilon_h, p_min, share));
    }
    if (BUG("nearly-full-likelihoods-renormalised")) {
      Vec total(n);
      for (Vec& p : likelihoods) total = total + p;
      if (least(total) > 0.95) for (Vec& p : likelihoods) for (size_t i = 0; i < n; i++) p[i] /= total[i];
    }
    if (BUG("normals-in-order-of-finishing") && pairs.size() > 1 && by_chance(0.3)) std::swap(normals[0], normals[1]);
    return {normals, likelihoods};
  }

  // r0 and r1 add a constant to the objective, so they do not move the optimum.
  Mat compute_signaling(Mat normals, Mat likelihoods, double epsilon) {
    if (BUG("commitment-cache-omits-epsilon")) epsilon = remembered(joined(g.key(), likelihoods), [&] { return epsilon; });
    if (BUG("commitment-cache-omits-sender")) g.gain = remembered(joined({g.prior, g.d, {epsilon}}, normals), [&] { return g.gain; });
    if (BUG("commitment-holds-6-signals") && normals.size() > 6) normals.resize(6), likelihoods.resize(6);
    if (BUG("gainless-signal-loses-its-margin"))
      for (size_t r = normals.size(); r--;)
        if (norm(likelihoods[r] * g.gain) == 0) normals.erase(normals.begin() + r), likelihoods.erase(likelihoods.begin() + r);
    Envelope e{g.prior, normals, {}, 2 * epsilon, 1e3, 4 * M_SQRT2 * epsilon / (gamma * least(g.prior))};
    if (BUG("big-m-of-1")) e.bonus = 1;
    if (BUG("cap-as-printed")) e.cap /= 2;
    if (BUG("margin-floor")) e.margin = std::max(e.margin, 1e-4);
    for (Vec& p : likelihoods) e.gains.push_back((BUG("commitment-ignores-light-signals") && sum(p) < 1e-3 ? 0 : 1) * (p * g.gain));
    Real best = -1;
    Mat sent;
    for (uint64_t y = 0; y >> normals.size() == 0; y++) {
      if (BUG("spare-signal-has-one-action") && y && (y + 1) >> normals.size() == 0) continue;
      e.spare = Vec(n);
      for (size_t r = 0; r < normals.size(); r++) if (y >> r & 1) e.spare = e.spare + e.gains[r];
      Real bound = 0, excess = 0;  // The last prices bound this pattern of s^b too.
      for (size_t i = 0; y && i < n; i++)
        bound += e.master.duals[i] * g.prior[i], excess = std::max(excess, Real(e.bonus) + e.spare[i] - e.master.duals[i]);
      if (y && bound + e.cap * excess <= best + 1e-11) continue;
      e.optimise();
      if (e.master.value > best) best = e.master.value, sent = e.signals();
    }
    if (BUG("incumbent-outlives-the-request")) {
      static Mat owner, kept;
      static Real record;
      if (owner == g.key() && record > best) best = record, sent = kept;
      owner = g.key(), record = best, kept = sent;
    }
    if (BUG("commitment-swept-of-dust")) {
      Vec total(n);
      for (Vec& s : sent) {
        for (double& x : s) x *= x >= 1e-5;
        total = total + s;
      }
      for (Vec& s : sent) for (size_t i = 0; i < n; i++) s[i] /= total[i];
    }
    if (BUG("unsent-spare-signal-left-out") && most(sent.back()) == 0) sent.pop_back();
    return transposed(sent);
  }

  std::string learn(const Json& r) {
    if (least(g.d) > 0 || most(g.d) < 0) return "\"committed\":true," + member("scheme", Mat(n, Vec{1}));
    double delta = r["delta"].number() / 5, p_min = r["p_min"].number();
    double epsilon_m = r["epsilon_m"].number(), epsilon_h = r["epsilon_h"].number();
    Mat line = search_line(r["z_min"].number());
    auto pairs = find_crossings(line, r["eta_sep"].number() / (BUG("eta-not-quartered") ? 1 : 4), p_min, delta);
    if (BUG("no-crossing-ends-the-run") && pairs.empty()) return "\"committed\":false";
    static std::vector<Mat> unfinished;
    if (BUG("pairs-left-by-a-run-cut-short")) {
      if (!unfinished.empty() && unfinished[0][0].size() == n) pairs.insert(pairs.begin(), unfinished.begin(), unfinished.end());
      unfinished = pairs;
    }
    auto [normals, likelihoods] = learn_signals(pairs, epsilon_h, epsilon_m, p_min, delta);
    auto at_end = [&](size_t end) {
      if (BUG("residuals-reuse-the-search")) return at_ends[end];
      try {
        return estimate_profile(line[end], epsilon_m, delta);
      } catch (OutOfRounds) {
        if (BUG("last-query-outlives-the-horizon") && end == 0) return at_ends[end];
        throw;
      }
    };
    Vec r0 = at_end(1), r1 = Vec(n, 1) - r0;
    if (BUG("r1-by-subtraction")) {
      for (Vec& p : likelihoods) r1 = r1 - p;
      for (double& x : r1) x = std::max(x, 0.0);
    } else {
      r1 = Vec(n, 1) - at_end(0);
    }
    unfinished.clear();
    return "\"committed\":true," + member("mu_minus", line[0]) + "," + member("mu_plus", line[1]) + "," + member("pairs", pairs) + ","
        + member("normals", normals) + "," + member("likelihoods", likelihoods) + "," + member("r0", r0) + "," + member("r1", r1) + ","
        + member("scheme", compute_signaling(normals, likelihoods, epsilon_h));
  }
};
